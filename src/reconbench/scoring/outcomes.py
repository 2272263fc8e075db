"""How a family was read, and how a method fared on it: statuses, messages and guesses."""

from collections.abc import Iterable
from typing import NamedTuple

from reconbench.errors import Notice
from reconbench.methods.store import OK

MIN_GENES = 3
INCLUDED, BAD_INPUT, MISSING = "included", "bad_input", "missing"
BETWEEN_GUESSES = " | "


class Outcome(NamedTuple):
    """A row of outcomes.tsv, which begins with the family and the method."""

    status: str = OK
    message: str = ""
    log: str = ""
    guesses: str = ""


class FamilyRow(NamedTuple):
    """A row of families.tsv. `message` says why the input is bad."""

    family: str
    folder: str = ""
    genes: int = 0
    rooting: str = ""
    status: str = INCLUDED
    message: str = ""
    guesses: str = ""
    replicate: int = 1  # which species tree
    factor: str = ""  # what a sweep has changed
    level: str = ""


def as_guesses(notices: Iterable[Notice], earlier: str = "") -> str:
    """Notices as one cell. It has no places or examples, so that equal guesses can be counted."""
    texts = [earlier, *(given.text.replace("\n", " ") for given in notices)]
    return BETWEEN_GUESSES.join(dict.fromkeys(filter(None, texts)))
