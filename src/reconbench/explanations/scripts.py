"""The islands and the edit script of `elrf_exact` and `elrf_upper`."""

import numpy as np

from reconbench.explanations.islands import Edit, Island
from reconbench.metrics.distances.elrf_exact import Bounds, Region
from reconbench.metrics.edit_paths import CONTRACT, EXTEND, Move, children_in
from reconbench.trees.tree import Tree


def islands_and_edits(bounds: Bounds, a: Tree, b: Tree) -> tuple[list[Island], list[Edit]]:
    """`a` and `b` are the bounds' trees as they were laid out."""
    inner_a, inner_b = np.flatnonzero(~a.is_leaf), np.flatnonzero(~b.is_leaf)
    islands, edits = [], []
    for group, region, moves in bounds.scripts():
        nodes_a = tuple(inner_a[bounds.nodes(group, 0)].tolist())
        nodes_b = tuple(inner_b[bounds.nodes(group, 1)].tolist())
        edges = len(nodes_a) - 1 + len(nodes_b) - 1
        islands.append(Island(nodes_a=nodes_a, nodes_b=nodes_b, relabellings=len(moves) - edges))
        edits += _edits(bounds, region, moves)
    return islands, edits


def _edits(bounds: Bounds, region: Region, moves: list[Move]) -> list[Edit]:
    """Replay the moves on A, to name each edited node by one leaf below each of its children."""
    tree = dict(region.a)
    edits = []
    for action, cluster in moves:
        if action == EXTEND:
            above = min(node for node in tree if node & cluster == cluster)
            tree[cluster] = tree[above]
        children = children_in(tree)[cluster]
        lowest_bits = [(child & -child).bit_length() - 1 for child in children]
        leaves = tuple(bounds.forest.names[region.leaves[bit]] for bit in lowest_bits)
        if action == EXTEND:
            edits.append(Edit("insert", leaves, bounds.events[tree[cluster]]))
        elif action == CONTRACT:
            edits.append(Edit("delete", leaves[:2], bounds.events[tree.pop(cluster)]))
        else:
            tree[cluster] = not tree[cluster]
            edits.append(Edit("relabel", leaves[:2], bounds.events[tree[cluster]]))
    return edits
