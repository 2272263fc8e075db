"""How well two reconciliations agree on the ancestors that had the family, and in how many copies.

They compare the recoverable history: neither tree's stem counts, and nor do the living species.
"""

import numpy as np
from numpy.typing import NDArray

from reconbench.base.kernels import kernel
from reconbench.metrics.distances.events import with_inner_species
from reconbench.metrics.forest import Forest, PairFunction
from reconbench.metrics.settings import Settings
from reconbench.reconciliation.copies import ancestral_copies
from reconbench.reconciliation.histories import Histories
from reconbench.trees.names import Indices

_Longs = NDArray[np.int64]


@kernel
def _overlaps(
    start: _Longs, species: _Longs, amounts: _Longs, first: Indices, second: Indices
) -> NDArray[np.float64]:
    """For each pair: the amount that both trees have, that of the first, and that of the second.

    Tree `t` has the entries from `start[t]` up to `start[t + 1]`, in the order of their species.
    """
    counts = np.zeros((len(first), 3))
    for pair in range(len(first)):
        a, end_of_a = start[first[pair]], start[first[pair] + 1]
        b, end_of_b = start[second[pair]], start[second[pair] + 1]
        counts[pair, 1], counts[pair, 2] = amounts[a:end_of_a].sum(), amounts[b:end_of_b].sum()
        while a < end_of_a and b < end_of_b:
            if species[a] == species[b]:
                counts[pair, 0] += min(amounts[a], amounts[b])
            if species[a] <= species[b]:
                a += 1
            else:
                b += 1
    return counts


def _counts(forest: Forest, settings: Settings, *, of_copies: bool) -> PairFunction:
    """The copies are kept, because the other metrics of this module need them too."""
    memo = forest.stack.memo
    key = tuple(forest.trees), settings.species_tree, settings.inner_species
    if key not in memo:
        trees = [with_inner_species(tree, settings) for tree in forest.trees]
        memo[key] = ancestral_copies(Histories(trees, settings.species_tree))
    tree, species, copies = memo[key]
    start = tree.searchsorted(np.arange(len(forest.trees) + 1))
    amounts = copies if of_copies else np.ones_like(copies)
    return lambda first, second: _overlaps(start, species, amounts, first, second)


def presence(forest: Forest, settings: Settings) -> PairFunction:
    return _counts(forest, settings, of_copies=False)


def copy_error(forest: Forest, settings: Settings) -> PairFunction:
    """In each ancestor, |a - b| is a + b - 2 min(a, b)."""
    counts = _counts(forest, settings, of_copies=True)
    return lambda first, second: (counts(first, second) * (-2, 1, 1)).sum(axis=1)


def copy_error_divisor(forest: Forest, settings: Settings) -> PairFunction:
    counts = _counts(forest, settings, of_copies=True)
    return lambda first, second: counts(first, second)[:, 1:].sum(axis=1)
