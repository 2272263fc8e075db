"""The cluster matching distance: the cheapest perfect matching of the proper clusters."""

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment

from reconbench.errors import InputError
from reconbench.kernels import kernel
from reconbench.metrics.clusters import (
    align_ranks,
    count_inside,
    match_clusters,
    symmetric_difference,
)
from reconbench.metrics.forest import Forest, Layout, PairFunction, pair_by_pair
from reconbench.metrics.settings import Settings

MAX_DIFFERING_CLUSTERS = 20_000  # a matrix of 3.2 GB


@kernel
def _costs(layout: Layout, a: int, b: int) -> tuple[int, NDArray[np.float64]]:
    """The number of clusters to match and, unless they are too many, the cost of each match.

    The cost is a metric, so some cheapest matching pairs all the shared clusters; they are left
    out. The side with fewer clusters is padded with empty ones.
    """
    leaves = layout.rank.shape[1]
    twin_of_a, twin_of_b = np.empty(leaves, np.int32), np.empty(leaves, np.int32)
    side = max(layout.inner[a], layout.inner[b]) - match_clusters(
        layout, a, b, twin_of_a, twin_of_b
    )
    if side > MAX_DIFFERING_CLUSTERS:
        return side, np.empty((0, 0))
    first, size = np.zeros((2, side), np.int32), np.zeros((2, side), np.int32)
    for which, (row, twin) in enumerate(((a, twin_of_a), (b, twin_of_b))):
        found = 0
        for node in range(layout.inner[row]):
            if twin[node] < 0:
                first[which, found] = layout.first[row, node]
                size[which, found] = layout.size[row, node]
                found += 1
    ranks, running = np.empty(leaves, np.int32), np.empty(leaves + 1, np.int32)
    align_ranks(layout, a, b, ranks)
    costs = np.empty((side, side))
    for x in range(side):
        count_inside(ranks, first[0, x], size[0, x], running)
        for y in range(side):
            costs[x, y] = symmetric_difference(running, size[0, x], first[1, y], size[1, y])
    return side, costs


def cm(forest: Forest, settings: Settings) -> PairFunction:
    def distance(a: int, b: int) -> float:
        side, costs = _costs(forest.layout, a, b)
        if side > MAX_DIFFERING_CLUSTERS:
            raise InputError(
                f"{forest.trees[a].place} and {forest.trees[b].place} differ in {side:,} clusters, "
                f"and cm matches at most {MAX_DIFFERING_CLUSTERS:,}. Use cd or grf."
            )
        return float(costs[linear_sum_assignment(costs)].sum())

    return pair_by_pair(distance)
