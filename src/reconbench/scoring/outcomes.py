"""How a family was read, and how a method fared on it: statuses, messages and guesses."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from reconbench.methods.store import OK

MIN_GENES = 3
INCLUDED, BAD_INPUT, MISSING = "included", "bad_input", "missing"
BETWEEN_GUESSES = " | "

_AFTER_SOURCE = re.compile(r"(, tree '[^']*')?(?![\w./-])")
_SENTENCE_END = re.compile(r"(?<=\.) (?=[A-Z-])")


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


def without_flags(message: str) -> str:
    """A message without its advice to use the options of `compare`, which are not there."""
    first, *others = _SENTENCE_END.split(message)
    kept = [sentence for sentence in others if not re.search(r"(^| )--[a-z]", sentence)]
    if any("--map" in sentence for sentence in others):
        kept.append("Give a map of genes to species.")
    return " ".join([first, *kept])


def as_guesses(notices: Iterable[str], sources: Mapping[str, str]) -> str:
    """Notices as one cell, with a word in place of each file so that they group."""
    guesses = []
    for text in notices:
        for source, word in sources.items():
            first, *others = text.split(source) if source else [text]
            ends = [_AFTER_SOURCE.match(other) for other in others]
            text = first + "".join(
                word + other[end.end() :] if end else source + other
                for other, end in zip(others, ends, strict=True)
            )
        guesses.append(without_flags(text).replace("\n", " "))
    return BETWEEN_GUESSES.join(dict.fromkeys(guesses))
