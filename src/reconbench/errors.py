"""How the package reports bad input, and the guesses that it makes."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

_PLACES_SHOWN = 3
_logger = logging.getLogger("reconbench")
_collected: ContextVar[list[str] | None] = ContextVar("collected notices", default=None)


class InputError(ValueError):
    """Input that cannot be used. The message gives the place, the cause and the way out."""


class NoTreeError(InputError):
    """The file is of another kind, as opposed to a broken file of trees."""


def notice(message: str) -> None:
    """Tell the user of a guess or a repair, on stderr unless logging is set up otherwise."""
    collected = _collected.get()
    if collected is None:
        _logger.warning("%s", message)
    elif message not in collected:
        collected.append(message)


@contextmanager
def collected_notices() -> Iterator[list[str]]:
    """Gather this thread's notices, each once, in place of giving them."""
    messages: list[str] = []
    token = _collected.set(messages)
    try:
        yield messages
    finally:
        _collected.reset(token)


@contextmanager
def distinct_notices() -> Iterator[None]:
    """Give each notice once, however many trees of a file call for it.

    Where many files call for the same, the first few get theirs, and the rest share one at the end.
    """
    places: dict[str, dict[str, int]] = {}  # by what is said of them, numbered as they come

    def is_new(record: logging.LogRecord) -> bool:
        place, _, said = record.getMessage().partition(": ")
        known = places.setdefault(said or place, {})
        return place not in known and known.setdefault(place, len(known)) < _PLACES_SHOWN

    _logger.addFilter(is_new)
    try:
        yield
    finally:
        _logger.removeFilter(is_new)
        for said, known in places.items():
            if rest := list(known)[_PLACES_SHOWN:]:
                notice(f"{some_of(rest, 1)}: {said}")


def some_of(names: Sequence[str], shown: int = 5) -> str:
    """A list for a message: the first few names, and how many more there are."""
    listed = ", ".join(map(repr, names[:shown])) or "nothing"
    return listed if len(names) <= shown else f"{listed} and {len(names) - shown:,} more"


def counted(count: int, one: str, many: str = "") -> str:
    """`1 family`, `2 families`; `many` is needed only where it is not `one` with an s."""
    return f"{count:,} {one if count == 1 else many or one + 's'}"
