"""The Robinson-Foulds distance: the clusters, or splits, that only one of two trees has."""

from functools import partial

import numpy as np
from numpy.typing import NDArray

from reconbench.kernels import kernel, to_int
from reconbench.metrics.clusters import match_clusters
from reconbench.metrics.forest import Forest, Layout, PairFunction
from reconbench.metrics.settings import Settings
from reconbench.trees.names import Indices

# Numbering a tree's clusters costs about as much as this many direct comparisons.
_PAIRS_PER_TREE_FOR_INDEX = 8


@kernel
def _rf(layout: Layout, first: Indices, second: Indices) -> NDArray[np.float64]:
    values = np.empty(len(first))
    twins = np.empty((2, layout.rank.shape[1]), np.int32)
    for pair in range(len(first)):
        a, b = to_int(first[pair]), to_int(second[pair])
        shared = match_clusters(layout, a, b, twins[0], twins[1])
        values[pair] = layout.inner[a] + layout.inner[b] - 2 * shared
    return values


def rf(forest: Forest, settings: Settings) -> PairFunction:
    if forest.pairs < _PAIRS_PER_TREE_FOR_INDEX * len(forest.trees):
        return partial(_rf, forest.layout)
    from reconbench.metrics.distances.rf_index import indexed_rf

    return indexed_rf(forest.layout)


def rf_divisor(forest: Forest, settings: Settings) -> PairFunction:
    edges = np.maximum(forest.layout.inner - 1, 0)
    return lambda first, second: edges[first] + edges[second]


def jaccard(forest: Forest, settings: Settings) -> PairFunction:
    """RF over the number of clusters or splits in either tree, trivial ones included."""
    differing, edges = rf(forest, settings), rf_divisor(forest, settings)
    trivial = forest.leaves + forest.rooted

    def values(first: Indices, second: Indices) -> NDArray[np.float64]:
        distance = differing(first, second)
        return distance / (trivial + (edges(first, second) + distance) / 2)

    return values
