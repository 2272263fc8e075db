"""Testing whether support values are calibrated: are 80% of the clades with support 0.8 true?

A claim is a clade, an event, or a family's presence in an ancestor, to which a method gives
support. Claims are put into bins by their support, and each bin is tested separately, so that
errors in different bins cannot cancel.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from reconbench.ranking.frames import CONFIDENCE
from reconbench.ranking.intervals import Totals, share_limits
from reconbench.scoring.rows import SupportRow

MIN_FAMILIES = 10
# Supports are rounded, or counted in a finite sample, so a value of 1 may rightly be false.
_TOLERANCE = 0.02


class Calibration(NamedTuple):
    """The calibration of one method's claims of one kind. A bin is named by its lower end."""

    method: str
    kind: str
    families: int
    claims: int
    support: float  # their mean
    correct: float  # the share of them that are true
    overconfident: list[float]  # the bins whose support is significantly above that share
    underconfident: list[float]


def _calibration(method: str, kind: str, rows: Sequence[SupportRow]) -> Calibration:
    bins: dict[float, list[SupportRow]] = defaultdict(list)
    for row in rows:
        bins[row.bin].append(row)
    confidence = 1 - (1 - CONFIDENCE) / len(bins)  # Bonferroni's correction
    over, under = [], []
    for start, in_bin in sorted(bins.items()):
        correct = np.array([row.correct for row in in_bin], float)
        claims = np.array([row.claims for row in in_bin], float)
        limits = share_limits(Totals(correct, claims), len(in_bin), confidence)
        support = sum(row.support for row in in_bin) / claims.sum()
        if support > limits.high + _TOLERANCE:
            over.append(start)
        elif support < limits.low - _TOLERANCE:
            under.append(start)
    total = sum(row.claims for row in rows)
    return Calibration(
        method=method,
        kind=kind,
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
    return [_calibration(method, kind, rows) for (method, kind), rows in groups.items()]
