"""RF for many pairs: number the forest's distinct clusters once, then count shared numbers.

A cluster is known by the sums of two random 64-bit keys over its leaves. Two different clusters
get the same sums with probability 2^-128, so the chance of any error among c clusters is below
c^2 / 2^129: under 10^-20 for a billion of them.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from reconbench.kernels import kernel, to_int
from reconbench.metrics.forest import Layout, PairFunction
from reconbench.trees.names import Indices

# A cluster in more than this share of the trees is cheaper as a bit than as a list of trees.
_COMMON = 1 / 16


class _Index(NamedTuple):
    inner: Indices
    cluster: Indices  # by tree and inner node
    bits: NDArray[np.uint64]  # by tree: which common clusters it has
    list_start: NDArray[np.int64]  # by cluster: where its trees are, unless it is common or unique
    listed_trees: Indices


@intrinsic
def _popcount(context, word):  # type: ignore[no-untyped-def]
    return types.int64(types.uint64), lambda _, builder, __, arguments: builder.ctpop(arguments[0])


@kernel
def _number_clusters(layout: Layout, keys: NDArray[np.uint64]) -> tuple[Indices, Indices]:
    """Each inner node's cluster number, and how many trees have each cluster."""
    trees, leaves = layout.rank.shape
    capacity = 2
    while capacity < 2 * trees * leaves:
        capacity *= 2
    slots = np.full(capacity, -1, np.int32)
    sums = np.empty((trees * leaves, 2), np.uint64)
    frequency = np.empty(trees * leaves, np.int32)
    cluster = np.empty((trees, leaves), np.int32)
    running = np.zeros((leaves + 1, 2), np.uint64)
    own = np.empty((leaves, 2), np.uint64)
    distinct = 0
    for tree in range(trees):
        for half in range(2):
            for leaf in range(leaves):
                running[layout.rank[tree, leaf] + 1, half] = keys[leaf, half]
            for rank in range(leaves):
                running[rank + 1, half] += running[rank, half]
        for node in range(layout.inner[tree]):
            start = layout.first[tree, node]
            end = start + layout.size[tree, node]
            for half in range(2):
                own[node, half] = running[end, half] - running[start, half]
            # Touching the slots in a loop without branches lets their cache misses overlap.
            cluster[tree, node] = slots[to_int(own[node, 0]) & (capacity - 1)]
        for node in range(layout.inner[tree]):
            low, high = own[node, 0], own[node, 1]
            slot = to_int(low) & (capacity - 1)
            while slots[slot] >= 0 and (
                sums[slots[slot], 0] != low or sums[slots[slot], 1] != high
            ):
                slot = (slot + 1) & (capacity - 1)
            if slots[slot] < 0:
                slots[slot] = distinct
                sums[distinct, 0], sums[distinct, 1], frequency[distinct] = low, high, 0
                distinct += 1
            cluster[tree, node] = slots[slot]
            frequency[slots[slot]] += 1
    return cluster, frequency[:distinct]


@kernel
def _build_index(inner: Indices, cluster: Indices, frequency: Indices) -> _Index:
    bit = np.full(len(frequency), -1, np.int32)
    list_start = np.empty(len(frequency) + 1, np.int64)
    common = listed = 0
    for number in range(len(frequency)):
        if frequency[number] > max(1, _COMMON * len(inner)):
            bit[number] = common
            common += 1
        elif frequency[number] > 1:
            listed += frequency[number]
        list_start[number] = listed  # the list's end, until it is filled backwards
    list_start[-1] = listed
    bits = np.zeros((len(inner), (common + 63) // 64), np.uint64)
    listed_trees = np.empty(listed, np.int32)
    for tree in range(len(inner)):
        for number in cluster[tree, : inner[tree]]:
            if bit[number] >= 0:
                bits[tree, bit[number] >> 6] |= np.uint64(1) << np.uint64(bit[number] & 63)
            elif frequency[number] > 1:
                list_start[number] -= 1
                listed_trees[list_start[number]] = tree
    return _Index(inner, cluster, bits, list_start, listed_trees)


@kernel
def _rf(index: _Index, first: Indices, second: Indices) -> NDArray[np.float64]:
    inner, cluster, bits, list_start, listed_trees = index
    values = np.empty(len(first))
    shared_rare = np.empty(len(inner), np.int32)
    a = -1
    for pair in range(len(first)):
        if first[pair] != a:
            a = first[pair]
            shared_rare[:] = 0
            for node in range(inner[a]):
                for entry in range(list_start[cluster[a, node]], list_start[cluster[a, node] + 1]):
                    shared_rare[listed_trees[entry]] += 1
        b = np.uint32(second[pair])
        shared = to_int(shared_rare[b])
        for word in range(bits.shape[1]):
            shared += _popcount(bits[a, word] & bits[b, word])  # type: ignore[call-arg]
        values[pair] = inner[a] + inner[b] - 2 * shared if a != b else 0
    return values


def indexed_rf(layout: Layout) -> PairFunction:
    keys = np.random.default_rng(0).integers(2**64, size=(layout.rank.shape[1], 2), dtype=np.uint64)
    return partial(_rf, _build_index(layout.inner, *_number_clusters(layout, keys)))
