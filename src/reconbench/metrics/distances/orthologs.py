"""Precision and recall of ortholog pairs: genes whose LCA is a speciation.

The first tree is the reference. A share of no pairs is not defined, and comes out as NaN.
"""

import numpy as np
from numpy.typing import NDArray

from reconbench.kernels import kernel, to_int
from reconbench.metrics.clusters import paint_ancestors
from reconbench.metrics.forest import Forest, Layout, PairFunction
from reconbench.metrics.settings import Settings
from reconbench.trees.events import SPECIATION
from reconbench.trees.names import Indices

_Floats = NDArray[np.float64]


@kernel
def _share_found(layout: Layout, speciation: _Floats, first: Indices, second: Indices) -> _Floats:
    """The share of the first tree's ortholog pairs that the second has too."""
    values = np.empty(len(first))
    leaves = layout.rank.shape[1]
    in_a, in_b = np.empty(leaves), np.empty(leaves)
    for pair in range(len(first)):
        a, b = to_int(first[pair]), to_int(second[pair])
        rank_a, rank_b = layout.rank[a], layout.rank[b]
        sought = found = 0.0
        for leaf in range(leaves):
            paint_ancestors(layout, a, leaf, speciation[a], in_a)
            paint_ancestors(layout, b, leaf, speciation[b], in_b)
            for other in range(leaf):
                sought += in_a[rank_a[other]]
                found += in_a[rank_a[other]] * in_b[rank_b[other]]
        values[pair] = found / sought if sought else np.nan
    return values


def recall(forest: Forest, settings: Settings) -> PairFunction:
    speciation = (forest.layout.event == SPECIATION).astype(np.float64)
    return lambda first, second: _share_found(forest.layout, speciation, first, second)


def precision(forest: Forest, settings: Settings) -> PairFunction:
    share = recall(forest, settings)
    return lambda first, second: share(second, first)
