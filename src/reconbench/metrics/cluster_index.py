"""For many pairs: the forest's distinct clusters, numbered once.

A cluster is known by the sums of two random 64-bit keys over its leaves. Two different clusters
get the same sums with probability 2^-128, so the chance of any error among c clusters is below
c^2 / 2^129: under 10^-20 for a billion of them.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reconbench.kernels import kernel, to_int
from reconbench.metrics.forest import Forest
from reconbench.metrics.layout import Layout
from reconbench.threads import in_threads, shares
from reconbench.trees.names import Indices

# Numbering a tree's clusters costs about as much as this many direct comparisons.
_PAIRS_PER_TREE = 8
# A cluster in more than this share of the trees is cheaper as a column than as a list of trees.
_COMMON = 1 / 16

_Words = NDArray[np.uint64]


class ClusterIndex(NamedTuple):
    cluster: Indices  # by tree and inner node
    column: Indices  # by cluster: its place among the common ones, or -1
    bits: _Words  # by tree: which common clusters it has
    list_start: NDArray[np.int64]  # by cluster: where it is listed, unless it is common or unique
    listed: Indices  # a tree and its inner node


@kernel
def _sum_keys(layout: Layout, rows: tuple[int, int], keys: _Words, sums: _Words) -> None:
    running = np.zeros((len(keys) + 1, 2), np.uint64)
    for tree in range(rows[0], rows[1]):
        for leaf in range(len(keys)):
            after = layout.rank[tree, leaf] + 1
            running[after, 0], running[after, 1] = keys[leaf, 0], keys[leaf, 1]
        for rank in range(len(keys)):
            running[rank + 1, 0] += running[rank, 0]
            running[rank + 1, 1] += running[rank, 1]
        for node in range(layout.inner[tree]):
            start = layout.first[tree, node]
            for half in range(2):
                total = running[start + layout.size[tree, node], half] - running[start, half]
                sums[tree * len(keys) + node, half] = total


@kernel
def _find_firsts(inner: Indices, sums: _Words, part: int, parts: int, first: Indices) -> None:
    """For the nodes whose sums fall to this part: the first node that has the same cluster."""
    leaves, capacity = len(sums) // len(inner), 2
    while capacity * parts < 2 * len(sums):
        capacity *= 2
    slots, own = np.full(capacity, -1, np.int32), np.empty(leaves, np.int32)
    for tree in range(len(inner)):
        count = 0
        for node in range(tree * leaves, tree * leaves + inner[tree]):
            own[count] = node
            count += (
                to_int((sums[node, 1] >> np.uint64(32)) * np.uint64(parts) >> np.uint64(32)) == part
            )
        # Touching the slots in a loop without branches lets their cache misses overlap.
        for node in own[:count]:
            first[node] = slots[to_int(sums[node, 0] >> np.uint64(1)) & (capacity - 1)]
        for node in own[:count]:
            low, high = sums[node, 0], sums[node, 1]
            slot = to_int(low >> np.uint64(1)) & (capacity - 1)
            while slots[slot] >= 0 and (
                sums[slots[slot], 0] != low or sums[slots[slot], 1] != high
            ):
                slot = (slot + 1) & (capacity - 1)
            if slots[slot] < 0:
                slots[slot] = node
            first[node] = slots[slot]


@kernel
def _build_index(inner: Indices, cluster: Indices) -> ClusterIndex:
    """`cluster` comes in with each cluster's first node, and is numbered from 0 on the way."""
    trees, leaves = cluster.shape
    flat, frequency, distinct = cluster.ravel(), np.empty(cluster.size, np.int32), 0
    for tree in range(trees):
        for node in range(tree * leaves, tree * leaves + inner[tree]):
            is_new, frequency[distinct] = flat[node] == node, 0
            flat[node] = distinct if is_new else flat[flat[node]]
            frequency[flat[node]] += 1
            distinct += is_new
    column, list_start = np.full(distinct, -1, np.int32), np.empty(distinct + 1, np.int64)
    common = entries = 0
    for number in range(distinct):
        if frequency[number] > max(1, _COMMON * trees):
            column[number] = common
            common += 1
        elif frequency[number] > 1:
            entries += frequency[number]
        list_start[number] = entries  # the list's end, until it is filled backwards
    list_start[-1] = entries
    bits, listed = (
        np.zeros((trees, (common + 63) // 64), np.uint64),
        np.empty((entries, 2), np.int32),
    )
    for tree in range(trees):
        for node, number in enumerate(cluster[tree, : inner[tree]]):
            if column[number] >= 0:
                bits[tree, column[number] >> 6] |= np.uint64(1) << np.uint64(column[number] & 63)
            elif frequency[number] > 1:
                list_start[number] -= 1
                listed[list_start[number], 0], listed[list_start[number], 1] = tree, node
    return ClusterIndex(cluster, column, bits, list_start, listed)


def index_pays(forest: Forest) -> bool:
    return forest.pairs >= _PAIRS_PER_TREE * len(forest.trees)


def index_clusters(forest: Forest) -> ClusterIndex:
    layout, threads = forest.layout, forest.threads
    keys = np.random.default_rng(0).integers(2**64, size=(forest.leaves, 2), dtype=np.uint64)
    sums, first = np.empty((layout.rank.size, 2), np.uint64), np.zeros(layout.rank.size, np.int32)
    rows = shares(len(forest.trees), threads)
    in_threads(lambda share: _sum_keys(layout, share, keys, sums), rows, threads)
    in_threads(
        lambda part: _find_firsts(layout.inner, sums, part, threads, first), range(threads), threads
    )
    return _build_index(layout.inner, first.reshape(layout.rank.shape))
