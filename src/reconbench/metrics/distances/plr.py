"""The path-label reconciliation dissimilarity (López Sánchez et al. 2024).

Each node is matched to the LCA of its leaves in the other tree. `path` sums the species-tree edges
between matched nodes and `label` counts those whose events differ, both in both directions.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reconbench.errors import InputError
from reconbench.kernels import kernel, step, to_int
from reconbench.metrics.clusters import span_clusters
from reconbench.metrics.forest import Forest, Layout, PairFunction
from reconbench.metrics.settings import Settings
from reconbench.reconciliation.species import notice_false_speciations, species_map
from reconbench.reconciliation.species_tree import SpeciesIndex, species_index
from reconbench.trees.lca import fill_range_table, lca, range_max, table_size
from reconbench.trees.names import Indices
from reconbench.trees.tree import Tree

_Floats = NDArray[np.float64]


class Reconciliations(NamedTuple):
    """What PLR needs beside the layout. The first three have one row a tree."""

    meeting: Indices  # by rank: the LCA of that leaf and the next, so a run's LCA is their maximum
    table: Indices  # for those maxima
    species: Indices  # by inner node
    species_parent: Indices
    species_depth: Indices
    species_table: Indices


@kernel
def _find_meetings(layout: Layout, meeting: Indices, table: Indices) -> None:
    for row in range(len(meeting)):
        first = layout.first[row]
        for leaf in range(meeting.shape[1]):
            rank, above = layout.rank[row, leaf], layout.holder[row, leaf]
            if rank > first[above]:
                meeting[row, rank - 1] = above
        for node in range(layout.inner[row] - 1):
            above = layout.parent[row, node]
            if first[node] > first[above]:
                meeting[row, first[node] - 1] = above
        fill_range_table(meeting[row], table[row])


@step
def match_nodes(
    layout: Layout, maps: Reconciliations, own: int, other: int, match: Indices, path: Indices
) -> tuple[int, int]:
    """Set each node's match in `other` and their species' distance. Returns the two sums."""
    low, high = match, path  # each entry is read before the result replaces it
    span_clusters(layout, other, own, low, high)
    meeting, table, depth = maps.meeting[other], maps.table[other], maps.species_depth
    edges = mislabelled = 0
    for node in range(layout.inner[own]):
        match[node] = found = range_max(meeting, table, low[node], high[node])
        here, there = maps.species[own, node], maps.species[other, found]
        top = lca(maps.species_parent, maps.species_table, min(here, there), max(here, there))
        path[node] = depth[here] + depth[there] - 2 * depth[top]
        edges += path[node]
        mislabelled += layout.event[own, node] != layout.event[other, found]
    return edges, mislabelled


@kernel
def _plr(
    layout: Layout, maps: Reconciliations, alpha: float, first: Indices, second: Indices
) -> _Floats:
    values = np.empty(len(first))
    match, path = np.empty(layout.rank.shape[1], np.int32), np.empty(layout.rank.shape[1], np.int32)
    for pair in range(len(first)):
        a, b = to_int(first[pair]), to_int(second[pair])
        forth = match_nodes(layout, maps, a, b, match, path)
        back = match_nodes(layout, maps, b, a, match, path)
        values[pair] = alpha * (forth[0] + back[0]) + (1 - alpha) * (forth[1] + back[1])
    return values


def _require_same_species(forest: Forest, index: SpeciesIndex, extant: Indices) -> None:
    if (extant == extant[0]).all():
        return
    row, leaf = np.argwhere(extant != extant[0])[0]
    raise InputError(
        f"gene {forest.names[leaf]!r} is in species {index.names[extant[0, leaf]]!r} in "
        f"{forest.trees[0].place} but in {index.names[extant[row, leaf]]!r} in "
        f"{forest.trees[row].place}. Give both the same species with --map or --species-regex."
    )


@cache
def _one_species() -> Tree:
    return Tree.from_parents([-1], [""])


def reconciliations(forest: Forest, settings: Settings) -> Reconciliations:
    """Without a species tree, all nodes lie in one species."""
    layout = forest.layout
    meeting, species = np.zeros((2, *layout.rank.shape), np.int32)
    table = np.zeros((len(forest.trees), table_size(forest.leaves)), np.int32)
    _find_meetings(layout, meeting, table)
    index = species_index(settings.species_tree or _one_species())
    if settings.species_tree is not None:
        extant = np.empty_like(species)
        for row, tree in enumerate(forest.trees):
            mapped = species_map(
                tree, settings.species_tree, lca_only=settings.inner_species == "lca"
            )
            notice_false_speciations(tree, index, mapped)
            species[row], extant[row] = (
                mapped[layout.node[row]],
                mapped[tree.leaves[layout.rank[row]]],
            )
        _require_same_species(forest, index, extant)
    return Reconciliations(meeting, table, species, index.parent, index.depth, index.table)


def _weighted(forest: Forest, settings: Settings, alpha: float) -> PairFunction:
    maps = reconciliations(forest, settings)
    return lambda first, second: _plr(forest.layout, maps, alpha, first, second)


def alpha_of(settings: Settings) -> float:
    assert settings.species_tree is not None
    return settings.path_weight(len(settings.species_tree.leaves))


def plr(forest: Forest, settings: Settings) -> PairFunction:
    return _weighted(forest, settings, alpha_of(settings))


def plr_path(forest: Forest, settings: Settings) -> PairFunction:
    return _weighted(forest, settings, 1.0)


def plr_label(forest: Forest, settings: Settings) -> PairFunction:
    return _weighted(forest, Settings(), 0.0)


def _diameter(species_tree: Tree) -> int:
    height, longest = [0] * len(species_tree.parent), 0
    for node, parent in enumerate(species_tree.parent[:-1].tolist()):
        longest = max(longest, height[parent] + height[node] + 1)
        height[parent] = max(height[parent], height[node] + 1)
    return longest


def plr_label_divisor(forest: Forest, settings: Settings) -> PairFunction:
    return lambda first, second: np.full(len(first), 2 * (forest.leaves - 1))


def plr_path_divisor(forest: Forest, settings: Settings) -> PairFunction:
    """Theorem 8's diameter where it holds, else the longest path for each of the matched nodes."""
    species_tree, nodes = settings.species_tree, 2 * (forest.leaves - 1)
    assert species_tree is not None
    species = len(species_tree.leaves)
    if settings.normalize == "parle":
        return lambda first, second: np.full(len(first), nodes * max(species - 2, 0))
    extant = species_map(forest.trees[0], species_tree, lca_only=True)[forest.trees[0].leaves]
    is_binary = len(species_tree.parent) == 2 * species - 1
    if is_binary and np.array_equal(np.sort(extant), species_tree.leaves):
        vertical = 2 * int(species_tree.depth[~species_tree.is_leaf].sum())
    else:  # matched nodes are ancestors of one gene, so they lie on one path to the root
        vertical = nodes * int(species_tree.depth.max())
    transfers = np.array([tree.has_transfers for tree in forest.trees])
    across = nodes * _diameter(species_tree) if transfers.any() else 0
    return lambda first, second: np.where(transfers[first] | transfers[second], across, vertical)


def plr_divisor(forest: Forest, settings: Settings) -> PairFunction:
    alpha = alpha_of(settings)
    path, label = plr_path_divisor(forest, settings), plr_label_divisor(forest, settings)
    return lambda first, second: alpha * path(first, second) + (1 - alpha) * label(first, second)
