"""Choosing a root. Events and inner species depend on the root, so a rerooted tree has none."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from reconbench.errors import InputError, notice, some_of
from reconbench.kernels import kernel
from reconbench.trees.edit import leaves_named, names_without_events
from reconbench.trees.names import Indices
from reconbench.trees.shape import branching_nodes, bypass, postorder
from reconbench.trees.tree import Tree

_Floats = NDArray[np.float64]


@kernel
def _turned(
    old_parent: Indices, old_length: _Floats, node: int, split: bool, offset: float
) -> tuple[Indices, _Floats, Indices, Indices]:
    """Parents and lengths from the new root; each leaf's old number; whose name each node bears.

    The path to the old root turns around. Lengths, and the supports that inner names are, go with
    their branches. -1 is no leaf, or no name.
    """
    count = len(old_parent)
    parent, name = np.full(count + 1, -1, np.int32), np.full(count + 1, -1, np.int32)
    length, is_leaf = np.empty(count + 1), np.zeros(count + 1, np.bool_)
    for old in range(count):
        parent[old], length[old], name[old] = old_parent[old], old_length[old], old
        is_leaf[old] = old == 0 or old_parent[old - 1] != old
    if split:
        parent[count], length[count] = parent[node], length[node] - offset
        name[count] = -1 if is_leaf[node] else node
        parent[node], length[node], node = count, offset, count
    root, below, carried_length, carried_name = node, -1, np.nan, -1
    while node >= 0:
        length[node], carried_length = carried_length, length[node]
        name[node], carried_name = carried_name, name[node]
        parent[node], below, node = below, node, parent[node]

    order, ordered_parent = postorder(parent, root)
    lengths, wanted = np.empty(len(order)), np.ones(len(order), np.bool_)
    for at in range(len(order)):
        lengths[at] = length[order[at]]
    kept = branching_nodes(ordered_parent, wanted)
    new_parent, new_length = bypass(ordered_parent, lengths, kept)
    origin, named, done = np.empty_like(new_parent), np.empty_like(new_parent), 0
    for at in range(len(order)):
        if kept[at]:
            origin[done], named[done] = order[at] if is_leaf[order[at]] else -1, name[order[at]]
            done += 1
    return new_parent, new_length, origin, named


def _rerooted(tree: Tree, node: int, offset: float | None) -> Tree:
    """Root at a new node, `offset` above this one; or with None at this one itself."""
    if tree.has_events:
        notice(
            "events_dropped", "rerooting drops the events; label the tree anew.", place=tree.place
        )
    split = offset is not None
    parent, length, origin, named = _turned(tree.parent, tree.length, node, split, offset or 0.0)
    return tree.replace(
        parent=parent,
        names=names_without_events(tree).picked(named),
        length=length,
        event=None,
        routes=None,
        optima=None,
        species=tree.species.picked(origin),
        comments=tree.comments.picked(origin),
        declared_rooted=True,
    )


def root_at_node(tree: Tree, node: int) -> Tree:
    """Make an inner node the root."""
    is_root = node == len(tree.parent) - 1
    return tree.replace(declared_rooted=True) if is_root else _rerooted(tree, node, None)


def unrooted(tree: Tree) -> Tree:
    """Without a root that has two children, and so is no node. The tree must have no events."""
    if tree.root_is_binary and len(tree.leaves) > 2:
        # Hang it from the half of that branch that lacks the support.
        halves = np.flatnonzero(~tree.is_leaf & (tree.parent == len(tree.parent) - 1)).tolist()
        tree = root_at_node(tree, min(halves, key=tree.names.__getitem__))
    return tree.replace(declared_rooted=False)


def root_above(tree: Tree, node: int, offset: float | None = None) -> Tree:
    """Root on the branch above a node, `offset` away from it, by default half-way."""
    if len(tree.parent) == 1:
        return tree.replace(declared_rooted=True)
    return _rerooted(tree, node, float(tree.length[node]) / 2 if offset is None else offset)


def root_at_midpoint(tree: Tree) -> Tree:
    """Root half-way along the longest path between two leaves. Negative lengths count as 0."""
    if np.isnan(tree.length[:-1]).any():
        raise InputError(
            "midpoint rooting needs a length on every branch.",
            "Root by duplications with a species tree instead.",
            place=tree.place,
        )
    parent, length = tree.parent.tolist(), np.maximum(tree.length, 0).tolist()
    reach = [(0.0, node) if is_leaf else None for node, is_leaf in enumerate(tree.is_leaf)]
    longest, far_leaf, apex = -1.0, 0, 0
    for node, above in enumerate(parent[:-1]):
        height, leaf = reach[node] or (0.0, node)
        arm, other = (height + length[node], leaf), reach[above]
        if other is not None and arm[0] + other[0] > longest:
            longest, far_leaf, apex = arm[0] + other[0], max(arm, other)[1], above
        reach[above] = arm if other is None else max(arm, other)
    node, remaining = far_leaf, longest / 2
    while parent[node] not in (apex, -1) and remaining > length[node]:
        remaining -= length[node]
        node = parent[node]
    return root_above(tree, node, min(remaining, length[node]))


def root_on_outgroup(tree: Tree, names: Iterable[str]) -> Tree:
    """Root on the branch that separates the named leaves from all others."""
    outgroup = set(names)
    inside = leaves_named(tree, outgroup)
    start = tree.subtree_start
    running = np.zeros((2, len(start) + 1), np.int64)
    np.cumsum([inside, tree.is_leaf & ~inside], axis=1, out=running[:, 1:])
    below = (running[:, 1:] - running[:, start])[:, :-1]
    total = running[:, -1:]
    separates = ((below == total) & (below[::-1] == 0)).any(axis=0)
    if not separates.any():
        raise InputError(
            f"no branch separates {some_of(sorted(outgroup))} from the other leaves.",
            "Name a clade, or one leaf.",
            place=tree.place,
        )
    return root_above(tree, int(np.argmax(separates)))
