"""The Kendall-Colijn distance: Euclidean, over the depths of all pairs' common ancestors."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from reconbench.errors import InputError
from reconbench.kernels import kernel, to_int
from reconbench.metrics.clusters import paint_ancestors
from reconbench.metrics.forest import Forest, PairFunction, pair_by_pair
from reconbench.metrics.layout import Layout
from reconbench.metrics.settings import Settings
from reconbench.trees.names import Indices
from reconbench.trees.rooting import root_above, unrooted
from reconbench.trees.tree import Tree

_Floats = NDArray[np.float64]


@kernel
def _kc(
    layout: Layout, edge: _Floats, pendant: _Floats, first: Indices, second: Indices
) -> _Floats:
    values = np.empty(len(first))
    leaves = layout.rank.shape[1]
    depth, painted = np.zeros((2, leaves)), np.empty((2, leaves))
    for pair in range(len(first)):
        a, b = to_int(first[pair]), to_int(second[pair])
        for which, row in enumerate((a, b)):
            depth[which, max(layout.inner[row] - 1, 0)] = 0
            for node in range(layout.inner[row] - 2, -1, -1):
                depth[which, node] = depth[which, layout.parent[row, node]] + edge[row, node]
        rank_a, rank_b = layout.rank[a], layout.rank[b]
        total = 0.0
        for leaf in range(leaves):
            paint_ancestors(layout, a, leaf, depth[0], painted[0])
            paint_ancestors(layout, b, leaf, depth[1], painted[1])
            squares = (pendant[a, leaf] - pendant[b, leaf]) ** 2
            for other in range(leaf):
                squares += (painted[0, rank_a[other]] - painted[1, rank_b[other]]) ** 2
            total += squares
        values[pair] = np.sqrt(total)
    return values


def kc(forest: Forest, settings: Settings) -> PairFunction:
    lam, layout = settings.length_weight(), forest.layout
    edge, pendant = np.ones((2, *layout.rank.shape))
    for row, tree in enumerate(forest.trees if lam > 0 else ()):
        if len(missing := np.flatnonzero(~np.isfinite(tree.length[:-1]))):
            raise InputError(
                f"kc with lambda above 0 needs branch lengths, and {tree.describe(missing[0])} "
                "has none.",
                "Set lambda to 0.",
                place=tree.place,
            )
        weight = np.append(1 - lam + lam * tree.length[:-1], 0)  # the root has no branch
        edge[row], pendant[row] = weight[layout.node[row]], weight[tree.leaves[layout.rank[row]]]
    return lambda first, second: _kc(layout, edge, pendant, first, second)


def kc_unrooted(forest: Forest, settings: Settings) -> PairFunction:
    """The root goes half-way along that leaf's branch."""

    @cache
    def rooted(row: int) -> Tree:
        tree = unrooted(forest.trees[row].replace(event=None))
        return root_above(tree, int(tree.leaves[tree.leaf_names.index(min(tree.leaf_names))]))

    def distance(a: int, b: int) -> float:
        pair = np.arange(2, dtype=np.int32).reshape(2, 1)
        return kc(Forest([rooted(a), rooted(b)], rooted=True), settings)(*pair)[0]

    return pair_by_pair(distance)
