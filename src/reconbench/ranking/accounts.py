"""The failures, the guesses and the running costs that are reported beside a leaderboard."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from statistics import fmean
from typing import NamedTuple

from reconbench.base.errors import BETWEEN_GUESSES
from reconbench.methods.store import OK
from reconbench.scoring.rows import Results, UsageRow

REFERENCES = "(references)"  # stands in the column for the method's name


class Gap(NamedTuple):
    """The number of families on which a method has no value, for one cause."""

    method: str
    cause: str
    families: int


class Guess(NamedTuple):
    method: str
    text: str
    families: list[str]


class Cost(NamedTuple):
    """Mean times for one family, and the highest peak of memory."""

    method: str
    seconds: float
    cpu_seconds: float
    peak_mb: float


def _counted(causes: Iterable[tuple[str, str, str]]) -> list[Gap]:
    """Count the families of each method and cause."""
    counts = Counter((method, cause) for method, cause, _ in dict.fromkeys(causes))
    return [
        Gap(method=method, cause=cause, families=count) for (method, cause), count in counts.items()
    ]


def failures(results: Results) -> list[Gap]:
    return _counted(
        (row.method, row.status, row.family) for row in results.outcomes if row.status != OK
    )


def undefined_values(results: Results) -> list[Gap]:
    """The method gave a usable tree, but a metric has no value for it."""
    return _counted(
        (row.method, f"{row.metric} is not defined", row.family)
        for row in results.distances
        if math.isnan(row.value) and math.isnan(row.out_of)
    )


def gaps(results: Results) -> list[Gap]:
    return [*failures(results), *undefined_values(results)]


def guesses(results: Results) -> list[Guess]:
    """Each guess once, with the families that it concerns, the most common first."""
    cells = [(REFERENCES, row.family, row.guesses) for row in results.families]
    cells += [(row.method, row.family, row.guesses) for row in results.outcomes]
    families: dict[tuple[str, str], list[str]] = defaultdict(list)
    for method, family, cell in cells:
        for text in filter(None, cell.split(BETWEEN_GUESSES)):
            families[method, text].append(family)
    found = [Guess(method, text, own) for (method, text), own in families.items()]
    return sorted(found, key=lambda guess: -len(guess.families))


def costs(results: Results) -> list[Cost]:
    """The cost of each method that reconbench ran. Failed families count, since they took time."""
    by_method: dict[str, list[UsageRow]] = defaultdict(list)
    for row in results.usage:
        by_method[row.method].append(row)
    return [
        Cost(
            method,
            seconds=fmean(row.seconds for row in rows),
            cpu_seconds=fmean(row.cpu_seconds for row in rows),
            peak_mb=max(row.peak_mb for row in rows),
        )
        for method, rows in by_method.items()
    ]


def programs(results: Results) -> dict[str, str]:
    """What each method ran, with the versions."""
    chains: dict[str, dict[str, None]] = defaultdict(dict)
    for row in results.usage:
        chains[row.method][row.programs] = None
    return {method: "; or ".join(own) for method, own in chains.items()}


def discordance(results: Results) -> float:
    """The mean normalised RF between gene trees and locus trees, which measures lineage sorting.

    It is NaN if no family has both trees.
    """
    values = [row.discordance for row in results.families if not math.isnan(row.discordance)]
    return fmean(values) if values else math.nan
