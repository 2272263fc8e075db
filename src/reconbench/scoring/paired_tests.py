"""Whether two methods differ by more than chance, on the same families."""

from collections.abc import Sequence

import numpy as np

from reconbench.scoring.intervals import Totals

SWAPS = 9999
TIE = 1e-9
_DRAWS_AT_ONCE = 2**22


def permutation_p_values(
    methods: Sequence[Totals], pairs: Sequence[tuple[int, int]], seed: int
) -> list[float]:
    """A two-sided paired permutation test for each pair of methods, by their places in the list.

    It gives what scipy.stats.permutation_test does, but all pairs share one set of random swaps,
    which are applied as one matrix product. That keeps thousands of families quick.
    """
    if not pairs:
        return []
    counts = np.column_stack([column for totals in methods for column in totals])
    rng, total = np.random.default_rng(seed), counts.sum(axis=0)
    blocks = np.array_split(range(SWAPS), 1 + SWAPS * len(counts) // _DRAWS_AT_ONCE)
    swaps = (rng.integers(2, size=(len(block), len(counts)), dtype=bool) for block in blocks)
    # The first row swaps nothing, and so is what was observed.
    swapped = np.vstack([np.zeros(len(total)), *(chosen @ counts for chosen in swaps)])
    found = []
    for one, other in pairs:
        own, theirs = slice(2 * one, 2 * one + 2), slice(2 * other, 2 * other + 2)
        moved = swapped[:, theirs] - swapped[:, own]
        apart = np.abs(
            Totals(*(total[own] + moved).T).each() - Totals(*(total[theirs] - moved).T).each()
        )
        found.append(float(1 - np.mean(apart < apart[0] - TIE)))
    return found


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's step-down adjustment for making all these tests. NaN is a test that was not made."""
    given = np.array(p_values, float)
    order = np.argsort(given, kind="stable")[: np.count_nonzero(~np.isnan(given))]
    given[order] = np.maximum.accumulate(given[order] * np.arange(len(order), 0, -1)).clip(max=1)
    adjusted: list[float] = given.tolist()
    return adjusted
