"""How the package reports bad input, and the guesses that it makes."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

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
    """Give each notice once, however many trees of a file call for it."""
    seen: set[str] = set()

    def is_new(record: logging.LogRecord) -> bool:
        message = record.getMessage()
        new = message not in seen
        seen.add(message)
        return new

    _logger.addFilter(is_new)
    try:
        yield
    finally:
        _logger.removeFilter(is_new)


def some_of(names: Sequence[str], shown: int = 5) -> str:
    """A list for a message: the first few names, and how many more there are."""
    listed = ", ".join(map(repr, names[:shown]))
    return listed if len(names) <= shown else f"{listed} and {len(names) - shown:,} more"


def counted(count: int, one: str, many: str = "") -> str:
    """`1 family`, `2 families`; `many` is needed only where it is not `one` with an s."""
    return f"{count:,} {one if count == 1 else many or one + 's'}"
