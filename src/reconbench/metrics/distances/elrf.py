"""The edge-based labelled Robinson-Foulds distance, by Methodology 2 of Briand et al. (2020).

Each island shrinks to a star. Edges between equal labels contract freely; flipping the centre of
what is left takes 2 off its diameter, so a diameter d costs ceil(d / 2) flips. An even d forces
the star's label, that of the diameter's ends; an odd d leaves a choice.
"""

import numpy as np
from numpy.typing import NDArray

from reconbench.errors import InputError, some_of
from reconbench.kernels import inline, kernel, step, to_int
from reconbench.metrics.clusters import match_clusters
from reconbench.metrics.forest import Forest, PairFunction
from reconbench.metrics.layout import Layout
from reconbench.metrics.settings import Settings
from reconbench.trees.names import Indices


@inline
def _measure_islands(
    layout: Layout, row: int, twin: Indices, height: Indices, diameter: Indices
) -> None:
    """Height and diameter of the island below each node, counting only changes of label."""
    parent, event = layout.parent[row], layout.event[row]
    height[:] = 0
    diameter[:] = 0
    for node in range(layout.inner[row]):
        if twin[node] < 0:
            above = np.uint32(parent[node])
            arm = height[node] + (event[node] != event[above])
            diameter[above] = max(diameter[above], diameter[node], height[above] + arm)
            height[above] = max(height[above], arm)


@step
def island_flips(layout: Layout, a: int, b: int, scratch: Indices, flips: Indices) -> int:
    """Set the flips of each island pair at its top node in `b`, 0 elsewhere. Returns RF."""
    twin_of_a, twin_of_b = scratch[0], scratch[1]
    height_a, height_b, diameter_a, diameter_b = scratch[2], scratch[3], scratch[4], scratch[5]
    shared = match_clusters(layout, a, b, twin_of_a, twin_of_b)
    _measure_islands(layout, a, twin_of_a, height_a, diameter_a)
    _measure_islands(layout, b, twin_of_b, height_b, diameter_b)
    for top_b in range(layout.inner[b]):
        top_a = twin_of_b[top_b]
        flips[top_b] = 0
        if top_a >= 0:
            flips[top_b] = (diameter_a[top_a] + 1) // 2 + (diameter_b[top_b] + 1) // 2
            if diameter_a[top_a] % 2 == 0 and diameter_b[top_b] % 2 == 0:
                # The node farthest from the top ends a diameter, and labels alternate on the way.
                tops_differ = layout.event[a, top_a] != layout.event[b, top_b]
                flips[top_b] += (tops_differ + height_a[top_a] + height_b[top_b]) % 2
    return layout.inner[a] + layout.inner[b] - 2 * shared


def flip_scratch(forest: Forest) -> tuple[Indices, Indices]:
    """The last two arguments of `island_flips`."""
    return np.empty((6, forest.leaves), np.int32), np.empty(forest.leaves, np.int32)


@kernel
def _elrf(
    layout: Layout, first: Indices, second: Indices, scratch: Indices, flips: Indices
) -> NDArray[np.float64]:
    values = np.empty(len(first))
    for pair in range(len(first)):
        total = island_flips(layout, to_int(first[pair]), to_int(second[pair]), scratch, flips)
        for node in range(layout.inner[second[pair]]):
            total += flips[node]
        values[pair] = total
    return values


def require_two_kinds(forest: Forest) -> None:
    kinds = np.flatnonzero(np.bincount(forest.layout.event.ravel())[1:]) + 1
    if len(kinds) > 2:
        tree = forest.trees[(forest.layout.event == kinds[2]).any(axis=1).argmax()]
        raise InputError(
            "elrf is defined for two kinds of event, and these trees have "
            f"{some_of([forest.stack.event_names[kind] for kind in kinds])}.",
            "Use lrf, which takes any number.",
            place=tree.place,
        )


def elrf(forest: Forest, settings: Settings) -> PairFunction:
    require_two_kinds(forest)
    return lambda first, second: _elrf(forest.layout, first, second, *flip_scratch(forest))


def elrf_divisor(forest: Forest, settings: Settings) -> PairFunction:
    return lambda first, second: np.full(len(first), 3 * (forest.leaves + forest.rooted) - 8)
