"""Whether support can be taken at its word. Each bin is judged apart, so errors cannot cancel."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from reconbench.scoring.intervals import Totals, share_limits
from reconbench.scoring.rows import SupportRow
from reconbench.scoring.tables import CONFIDENCE

MIN_FAMILIES = 10
# Supports are rounded, or counted in a finite sample, so a value of 1 may rightly be false.
_TOLERANCE = 0.02


class Calibration(NamedTuple):
    """Of one method's claims of one kind. A bin is known by its lower end."""

    method: str
    kind: str
    families: int
    claims: int
    support: float  # their mean
    correct: float  # the share of them that are true
    overconfident: list[float]  # the bins whose support is significantly above that share
    underconfident: list[float]


def _judged(method: str, kind: str, rows: Sequence[SupportRow]) -> Calibration:
    bins: dict[float, list[SupportRow]] = defaultdict(list)
    for row in rows:
        bins[row.bin].append(row)
    confidence = 1 - (1 - CONFIDENCE) / len(bins)  # Bonferroni's correction
    over, under = [], []
    for start, own in sorted(bins.items()):
        correct, claims = np.array([(row.correct, row.claims) for row in own], float).T
        limits = share_limits(Totals(correct, claims), len(own), confidence)
        support = sum(row.support for row in own) / claims.sum()
        if support > limits.high + _TOLERANCE:
            over.append(start)
        elif support < limits.low - _TOLERANCE:
            under.append(start)
    total = sum(row.claims for row in rows)
    return Calibration(
        method,
        kind,
        families=len({row.family for row in rows}),
        claims=total,
        support=sum(row.support for row in rows) / total,
        correct=sum(row.correct for row in rows) / total,
        overconfident=over,
        underconfident=under,
    )


def calibrations(support: Iterable[SupportRow]) -> list[Calibration]:
    groups: dict[tuple[str, str], list[SupportRow]] = defaultdict(list)
    for row in support:
        groups[row.method, row.kind].append(row)
    return [_judged(method, kind, rows) for (method, kind), rows in groups.items()]
