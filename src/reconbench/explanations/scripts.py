"""The edit script of `elrf_upper`."""

import numpy as np

from reconbench.explanations.islands import Edit, Island
from reconbench.metrics.distances.elrf_exact import Bounds, Region
from reconbench.metrics.edit_paths import CONTRACT, EXTEND, Move, children_in
from reconbench.trees.tree import Tree


def islands_and_edits(bounds: Bounds, a: Tree, b: Tree) -> tuple[list[Island], list[Edit]]:
    """`a` and `b` are the bounds' trees as they were laid out."""
    inner = [np.flatnonzero(~tree.is_leaf) for tree in (a, b)]
    islands, edits = [], []
    for group, region, moves in bounds.scripts():
        in_a, in_b = (tuple(inner[row][bounds.nodes(group, row)].tolist()) for row in range(2))
        islands.append(Island(in_a, in_b, len(moves) - len(in_a) - len(in_b) + 2))
        edits += _edits(bounds, region, moves)
    return islands, edits


def _edits(bounds: Bounds, region: Region, moves: list[Move]) -> list[Edit]:
    tree, edits = dict(region.a), []
    for action, cluster in moves:
        if action == EXTEND:
            tree[cluster] = tree[min(node for node in tree if node & cluster == cluster)]
        children = children_in(tree)[cluster]
        lowest = (region.leaves[(child & -child).bit_length() - 1] for child in children)
        leaves = tuple(map(bounds.forest.names.__getitem__, lowest))
        if action == EXTEND:
            edits.append(Edit("insert", leaves, bounds.events[tree[cluster]]))
        elif action == CONTRACT:
            edits.append(Edit("delete", leaves[:2], bounds.events[tree.pop(cluster)]))
        else:
            tree[cluster] = not tree[cluster]
            edits.append(Edit("relabel", leaves[:2], bounds.events[tree[cluster]]))
    return edits
