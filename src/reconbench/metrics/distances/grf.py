"""The generalised Robinson-Foulds distance (Llabrés, Rosselló and Valiente 2021).

With A and B the two sets of clusters, leaves and root included, and D(X, Y) the sum of |x ^ y|
over x in X and y in Y:  GRF = (D(A, B - A) / |A| + D(A - B, B) / |B|) / |A union B|.
Kernels give integer terms, so the value is an exact fraction, rounded once.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from reconbench.kernels import inline, kernel, to_int
from reconbench.metrics.clusters import align_ranks, count_inside, match_clusters
from reconbench.metrics.forest import Forest, PairFunction
from reconbench.metrics.layout import Layout
from reconbench.metrics.settings import Settings
from reconbench.trees.names import Indices

_Integers = NDArray[np.int64]
# Up to here a numerator, at most 16 n^4, is exact as a float; beyond, Python's integers take over.
_MAX_LEAVES_IN_64_BITS = 4000
# Terms of one tree against the other. OVERLAP is the sum of |x & y| for x in all its clusters and
# y in the other's unshared ones, in two halves since it grows as n^3.
_CLUSTERS, _UNSHARED, _SIZES, _UNSHARED_SIZES, _OVERLAP_HIGH, _OVERLAP_LOW = range(6)


@inline
def _count_above(
    layout: Layout, row: int, twin: Indices, every: Indices, unshared: Indices
) -> None:
    """How many inner nodes lie on the path from each to the root, and how many are unshared."""
    every[-1] = unshared[-1] = 0
    for node in range(layout.inner[row] - 1, -1, -1):
        every[node] = every[layout.parent[row, node]] + 1
        unshared[node] = unshared[layout.parent[row, node]] + (twin[node] < 0)


@kernel
def _rooted_terms(layout: Layout, first: Indices, second: Indices) -> _Integers:
    terms = np.zeros((6, 2, len(first)), np.int64)
    leaves = layout.rank.shape[1]
    scratch = np.empty((3, 2, leaves), np.int32)
    twin, every, unshared = scratch[0], scratch[1], scratch[2]
    for pair in range(len(first)):
        rows = to_int(first[pair]), to_int(second[pair])
        shared = match_clusters(layout, rows[0], rows[1], twin[0], twin[1])
        for side in range(2):
            _count_above(layout, rows[side], twin[side], every[side], unshared[side])
        for side in range(2):
            own, other = rows[side], rows[1 - side]
            present = alone = sizes = unshared_sizes = high = low = 0
            # Summing over leaves the clusters that hold each gives the sum of the clusters' sizes.
            for leaf in range(leaves):
                if layout.rank[own, leaf] < 0:
                    continue
                holding = to_int(every[side, layout.holder[own, leaf]]) + 1
                is_alone = layout.rank[other, leaf] < 0
                present += 1
                alone += is_alone
                sizes += holding
                unshared_sizes += unshared[side, layout.holder[own, leaf]] + is_alone
                overlap = holding * unshared[1 - side, layout.holder[other, leaf]]
                high += overlap >> 32
                low += overlap & 0xFFFFFFFF
            terms[_CLUSTERS, side, pair] = layout.inner[own] + present
            terms[_UNSHARED, side, pair] = layout.inner[own] - shared + alone
            terms[_SIZES, side, pair], terms[_UNSHARED_SIZES, side, pair] = sizes, unshared_sizes
            terms[_OVERLAP_HIGH, side, pair], terms[_OVERLAP_LOW, side, pair] = high, low
    return terms


@inline
def _list_splits(layout: Layout, row: int, first: Indices, size: Indices) -> tuple[int, int]:
    """One side of each split, as a run of ranks. Returns the numbers of splits and of leaves."""
    leaves = 0
    for rank in layout.rank[row]:
        leaves += rank >= 0
    splits = leaves if leaves > 2 else 1
    for rank in range(splits):
        first[rank], size[rank] = rank, 1
    for node in range(layout.inner[row] - 1):
        first[splits], size[splits] = layout.first[row, node], layout.size[row, node]
        splits += 1
    return splits, leaves


@kernel
def _unrooted_terms(layout: Layout, first: Indices, second: Indices) -> _Integers:
    """By tree: its splits, its unshared ones, and D from all to the other's unshared."""
    terms = np.zeros((3, 2, len(first)), np.int64)
    width = layout.rank.shape[1]
    start, size = np.empty((2, 2 * width), np.int32), np.empty((2, 2 * width), np.int32)
    ranks = np.empty(width, np.int32)
    running, common = np.empty(width + 1, np.int32), np.empty(width + 1, np.int32)
    summed, nearest = np.empty((2, 2 * width), np.int64), np.empty((2, 2 * width), np.int64)
    for pair in range(len(first)):
        splits_a, leaves_a = _list_splits(layout, first[pair], start[0], size[0])
        splits_b, leaves_b = _list_splits(layout, second[pair], start[1], size[1])
        align_ranks(layout, first[pair], second[pair], ranks)
        count_inside(ranks[:leaves_b], 0, leaves_a, common)
        summed[:], nearest[:] = 0, 1
        for x in range(splits_a):
            count_inside(ranks[:leaves_b], start[0, x], size[0, x], running)
            for y in range(splits_b):
                begin, end = start[1, y], start[1, y] + size[1, y]
                # Common leaves that the two listed sides separate; swapping sides gives the rest.
                crossing = running[leaves_b] + common[end] - common[begin]
                crossing -= 2 * (running[end] - running[begin])
                apart = leaves_a + leaves_b - 2 * max(crossing, common[leaves_b] - crossing)
                summed[0, x] += apart
                summed[1, y] += apart
                nearest[0, x], nearest[1, y] = min(nearest[0, x], apart), min(nearest[1, y], apart)
        for side, splits in enumerate((splits_a, splits_b)):
            terms[0, side, pair] = splits
            for split in range(splits):
                if nearest[side, split] > 0:
                    terms[1, side, pair] += 1
                    terms[2, 1 - side, pair] += summed[side, split]
    return terms


def grf_fractions(
    forest: Forest, first: Indices, second: Indices
) -> tuple[NDArray[Any], NDArray[Any]]:
    """Exact numerators and denominators."""
    exact = np.int64 if forest.leaves <= _MAX_LEAVES_IN_64_BITS else object
    if forest.rooted:
        terms = _rooted_terms(forest.layout, first, second).astype(exact)
        clusters, unshared, sizes, unshared_sizes, high, low = terms
        apart = clusters * unshared_sizes[::-1] + unshared[::-1] * sizes - 2 * ((high << 32) + low)
    else:
        clusters, unshared, apart = _unrooted_terms(forest.layout, first, second).astype(exact)
    union = clusters[0] + unshared[1]
    return apart[0] * clusters[1] + apart[1] * clusters[0], union * clusters[0] * clusters[1]


def cluster_counts(forest: Forest, first: Indices, second: Indices) -> _Integers:
    """Two rows: the clusters or splits of both trees, trivial ones included, and the unshared."""
    terms = (_rooted_terms if forest.rooted else _unrooted_terms)(forest.layout, first, second)
    return terms[:2].sum(axis=1)


def grf(forest: Forest, settings: Settings) -> PairFunction:
    return lambda first, second: np.divide(*grf_fractions(forest, first, second)).astype(np.float64)
