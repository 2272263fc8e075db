"""Advice that fits its reader: it names an option only where that option exists."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

# The options of the running command; none in a workflow's job; None for a caller in Python.
_offered: ContextVar[Collection[str] | None] = ContextVar("offered options", default=None)


class OptionAdvice(NamedTuple):
    """A sentence in which `{}` stands for any of the `options` that the command has.

    `otherwise` is said where there is none of them, and `in_python` to a caller of the library.
    """

    text: str
    options: tuple[str, ...]
    otherwise: str = ""
    in_python: str = ""

    def sentence(self) -> str:
        offered = _offered.get()
        if offered is None:
            return self.in_python or self.otherwise
        usable = [option for option in self.options if option.split()[0] in offered]
        return self.text.format(" or ".join(usable)) if usable else self.otherwise


Advice = str | OptionAdvice

GIVE_SPECIES_TREE = OptionAdvice(
    "Give one with {}.", ("--species-tree",), "Give one.", "Give one as species_tree=."
)
GIVE_SPECIES = OptionAdvice(
    "Give each gene's species with {}.",
    ("--map", "--species-regex"),
    "Give a map of genes to species.",
    "Give each gene's species with assign_species, or as species_map=.",
)


def sentences(advice: Iterable[Advice]) -> tuple[str, ...]:
    """The advice as the present reader should get it."""
    texts = (one if isinstance(one, str) else one.sentence() for one in advice)
    return tuple(filter(None, texts))


@contextmanager
def offering(options: Collection[str]) -> Iterator[None]:
    """Word all advice for a reader who has these options."""
    token = _offered.set(options)
    try:
        yield
    finally:
        _offered.reset(token)
