"""How the package reports bad input, and the guesses that it makes."""

import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from reconbench.base.advice import Advice, sentences

_logger = logging.getLogger("reconbench")


def _message(place: str, *parts: str) -> str:
    """Join the parts with spaces, and put the place before them."""
    text = ""
    for part in filter(None, parts):
        if text and not text.endswith("\n"):
            text += " "
        text += part
    message = f"{place}: {text}" if place else text
    return message.encode(errors="backslashreplace").decode()  # A path need not be UTF-8.


class InputError(ValueError):
    """The error that reconbench raises for input that it cannot use. It is a `ValueError`.

    Its text is `<place>: <cause> <advice>`. The wording may change between versions.

    Attributes:
        place: The file, tree or config key that is at fault, or "" if there is none.
        cause: What is wrong.
        advice: A tuple of sentences that say what to do.

    Example:
        >>> (tree,) = rb.parse_trees("((a,b),c);")
        >>> try:
        ...     rb.root_at_midpoint(tree)
        ... except rb.InputError as error:
        ...     print(error.cause)
        midpoint rooting needs a length on every branch.
    """

    def __init__(self, cause: str = "", *advice: Advice, place: object = "") -> None:
        self.place = str(place)
        self.cause = str(cause)
        self.advice = sentences(advice)
        super().__init__(_message(self.place, self.cause, *self.advice))


class NoTreeError(InputError):
    """The file is not a file of trees at all. A broken file of trees is a plain `InputError`."""


BETWEEN_GUESSES = " | "  # in a table's cell that has the texts of several notices


class Notice(NamedTuple):
    """A report of a guess or a repair.

    `text` is true of every case of this `kind`, and `example` describes one case.
    """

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
    repeat(
        Notice(kind=kind, text=text, place=str(place), example=example, advice=sentences(advice))
    )


def remark(text: str, *advice: Advice, place: object = "") -> None:
    """Give a notice that is never merged with different ones, such as a summary."""
    notice(_message(str(place), text), text, *advice, place=place)


def repeat(given: Notice) -> None:
    """Give a notice that was collected earlier."""
    _receiver.get()(given)


@contextmanager
def notices_sent_to(receiver: Callable[[Notice], None]) -> Iterator[None]:
    token = _receiver.set(receiver)
    try:
        yield
    finally:
        _receiver.reset(token)


@contextmanager
def collected_notices() -> Iterator[list[Notice]]:
    """Collect the notices of this block in a list, and print none. Equal ones are kept once."""
    notices: list[Notice] = []
    seen: set[Notice] = set()

    def collect(given: Notice) -> None:
        if given not in seen:
            seen.add(given)
            notices.append(given)

    with notices_sent_to(collect):
        yield notices


@contextmanager
def distinct_notices() -> Iterator[None]:
    """Give each kind of notice once, at the end of this block.

    The message shows the first case, and says in how many places there was one.
    """
    if _receiver.get() is not _log:  # An outer block already receives them.
        yield
        return
    first: dict[str, Notice] = {}
    places: dict[str, set[str]] = {}

    def count(given: Notice) -> None:
        first.setdefault(given.kind, given)
        places.setdefault(given.kind, set()).add(given.place)

    try:
        with notices_sent_to(count):
            yield
    finally:
        for kind, given in first.items():
            _log(given, len(places[kind]))


def some_of(names: Sequence[str], shown: int = 5) -> str:
    """List the first few names for a message, and say how many more there are."""
    listed = ", ".join(map(repr, names[:shown])) or "nothing"
    return listed if len(names) <= shown else f"{listed} and {len(names) - shown:,} more"


def counted(count: int, one: str, many: str = "") -> str:
    """Write `1 family` or `2 families`. The plural `many` is by default `one` with an s."""
    plural = many or f"{one}s"
    return f"{count:,} {one if count == 1 else plural}"
