"""How the package reports bad input, and the guesses that it makes."""

import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from reconbench.advice import Advice, sentences

_logger = logging.getLogger("reconbench")


def _message(place: str, *parts: str) -> str:
    text = ""
    for part in filter(None, parts):
        text += part if text[-1:] in ("", "\n") else f" {part}"
    message = f"{place}: {text}" if place else text
    return message.encode(errors="backslashreplace").decode()  # a path need not be UTF-8


class InputError(ValueError):
    """Input that cannot be used.

    Attributes:
        place: the file, tree or config key at fault, or "".
        cause: what is wrong.
        advice: sentences that say how to go on.
    """

    def __init__(self, cause: str = "", *advice: Advice, place: object = "") -> None:
        self.place, self.cause, self.advice = str(place), str(cause), sentences(advice)
        super().__init__(_message(self.place, self.cause, *self.advice))


class NoTreeError(InputError):
    """The file is of another kind, as opposed to a broken file of trees."""


class Notice(NamedTuple):
    """A guess or a repair. `text` holds for all cases of its `kind`, and `example` for one."""

    kind: str
    text: str
    place: str = ""
    example: str = ""
    advice: tuple[str, ...] = ()

    def message(self, cases: int = 1) -> str:
        count = f"This is one of {cases:,} such cases." if cases > 1 else ""
        return _message(self.place, self.text, self.example, *self.advice, count)


def _log(given: Notice, cases: int = 1) -> None:
    _logger.warning("%s", given.message(cases), extra={"kind": given.kind, "cases": cases})


_receiver: ContextVar[Callable[[Notice], None]] = ContextVar("notices", default=_log)


def notice(kind: str, text: str, *advice: Advice, place: object = "", example: str = "") -> None:
    """Tell the user of a guess or a repair, on stderr unless logging is set up otherwise."""
    repeat(Notice(kind, text, str(place), example, sentences(advice)))


def remark(text: str, *advice: Advice, place: object = "") -> None:
    """A notice that is the only one of its kind, such as a summary."""
    notice(_message(str(place), text), text, *advice, place=place)


def repeat(given: Notice) -> None:
    """Give a notice that was collected earlier."""
    _receiver.get()(given)


@contextmanager
def _sent_to(receiver: Callable[[Notice], None]) -> Iterator[None]:
    token = _receiver.set(receiver)
    try:
        yield
    finally:
        _receiver.reset(token)


@contextmanager
def collected_notices() -> Iterator[list[Notice]]:
    """Gather the notices in place of giving them. Equal ones are kept once."""
    notices: list[Notice] = []
    seen: set[Notice] = set()

    def collect(given: Notice) -> None:
        if given not in seen:
            seen.add(given)
            notices.append(given)

    with _sent_to(collect):
        yield notices


@contextmanager
def distinct_notices() -> Iterator[None]:
    """Give each kind of notice once, at the end: its first case, and how many places had one."""
    if _receiver.get() is not _log:  # an outer block already takes them
        yield
        return
    first: dict[str, Notice] = {}
    places: dict[str, set[str]] = {}

    def count(given: Notice) -> None:
        first.setdefault(given.kind, given)
        places.setdefault(given.kind, set()).add(given.place)

    try:
        with _sent_to(count):
            yield
    finally:
        for kind, given in first.items():
            _log(given, len(places[kind]))


def some_of(names: Sequence[str], shown: int = 5) -> str:
    """A list for a message: the first few names, and how many more there are."""
    listed = ", ".join(map(repr, names[:shown])) or "nothing"
    return listed if len(names) <= shown else f"{listed} and {len(names) - shown:,} more"


def counted(count: int, one: str, many: str = "") -> str:
    """`1 family`, `2 families`; `many` is needed only where it is not `one` with an s."""
    return f"{count:,} {one if count == 1 else many or one + 's'}"
