"""An upper bound on `hp`: the moves down from one tree to a tree below both, and up to the other.

Each move changes the rank by one, so the bound is best for a tree of high rank. A *block* is the
intersection of two clusters, one of each tree, that have the same depth. In a tree below both,
each cluster of depth d lies in a block of depth d.

Among the trees that have at most one cluster in each block, this module finds the highest rank. A
block may be equal to its parent, and must then give up a leaf. Which leaves to give up is a
knapsack problem, which is solved from the smallest blocks upwards.
"""

from collections.abc import Iterator
from itertools import count

import numpy as np
from numpy.typing import NDArray

from reconbench.metrics.forest import Forest, PairFunction, pair_by_pair
from reconbench.metrics.settings import Settings

_Ranks = NDArray[np.int64]


def _ancestors_by_depth(forest: Forest, row: int) -> Iterator[NDArray[np.int64]]:
    """For depth 1, 2, ...: each leaf's inner ancestor at that depth, or -1."""
    layout, inner = forest.layout, forest.layout.inner[row]
    depth = forest.trees[row].depth[layout.node[row, :inner]]
    for level in count(1):
        by_rank = np.full(forest.leaves, -1)
        for node in np.flatnonzero(depth == level):
            first = layout.first[row, node]
            by_rank[first : first + layout.size[row, node]] = node
        yield by_rank[layout.rank[row]]


def _blocks(forest: Forest, a: int, b: int) -> tuple[list[int], list[int]]:
    """The size and parent of each block of two or more leaves, parents first."""
    sizes, parents = [forest.leaves], [-1]
    block_of = np.zeros(forest.leaves, np.int64)
    for in_a, in_b in zip(
        _ancestors_by_depth(forest, a), _ancestors_by_depth(forest, b), strict=True
    ):
        leaves = np.flatnonzero((in_a >= 0) & (in_b >= 0))
        _, member, group, size = np.unique(
            in_a[leaves] * forest.leaves + in_b[leaves],
            return_index=True,
            return_inverse=True,
            return_counts=True,
        )
        proper = size > 1
        if not proper.any():
            break
        parents += block_of[leaves[member[proper]]].tolist()
        block_of[leaves] = (len(sizes) + np.cumsum(proper) - 1)[group]
        sizes += size[proper].tolist()
    return sizes, parents


def _shared_out(one: _Ranks, other: _Ranks) -> _Ranks:
    """For each number of leaves, the best sum of ranks if each side gets at least one leaf."""
    one, other = sorted((one, other), key=len)
    best = np.zeros(len(one) + len(other) - 1, np.int64)
    for taken in range(1, len(one)):
        window = best[taken + 1 : taken + len(other)]
        np.maximum(window, one[taken] + other[1:], out=window)
    return best


def _upper_envelope(one: _Ranks, other: _Ranks, length: int) -> _Ranks:
    """For each number of leaves, the better of two ranks with that many leaves or fewer."""
    best = np.zeros(length, np.int64)
    best[: len(one)] = one[:length]
    best[: len(other)] = np.maximum(best[: len(other)], other[:length])
    return np.maximum.accumulate(best)


def _highest_rank(sizes: list[int], parents: list[int]) -> int:
    # For each block, by leaves kept: the best rank below it from one child, and from several.
    nothing = np.zeros(1, np.int64)
    below: dict[int, tuple[_Ranks, _Ranks]] = {}
    for block in reversed(range(len(sizes))):
        single, several = below.pop(block, (nothing, nothing))
        length = sizes[block] + 1
        # A single child must leave one of the block's leaves out.
        rank = _upper_envelope(np.append(0, single), several, length)
        rank[1:] += np.arange(length - 1)
        single, several = below.get(parents[block], (nothing, nothing))
        earlier = _upper_envelope(single, several, max(len(single), len(several)))
        both = _shared_out(earlier, rank)
        below[parents[block]] = (
            _upper_envelope(single, rank, max(len(single), length)),
            _upper_envelope(several, both, len(both)),
        )
    return int(rank[-1])


def hp_bound(forest: Forest, settings: Settings) -> PairFunction:
    def rank(row: int) -> int:
        return int((forest.layout.size[row, : forest.layout.inner[row]] - 1).sum())

    def bound(a: int, b: int) -> int:
        sizes, parents = _blocks(forest, a, b)
        return rank(a) + rank(b) - 2 * _highest_rank(sizes, parents)

    return pair_by_pair(bound)
