"""Choosing a root. Events and inner species depend on the root, so a rerooted tree has none."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reconbench.errors import InputError, notice, some_of
from reconbench.kernels import kernel
from reconbench.trees.columns import NO_ROUTES
from reconbench.trees.edit import leaves_named, names_without_events
from reconbench.trees.names import Indices
from reconbench.trees.shape import branching_nodes, bypass, postorder
from reconbench.trees.stack import Stack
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


class _Turned(NamedTuple):
    """The columns of `_turned` for a stack, with old nodes numbered as in that stack."""

    start: NDArray[np.int64]
    parent: Indices
    length: _Floats
    origin: Indices
    named: Indices


@kernel
def _all_turned(
    start: NDArray[np.int64],
    parent: Indices,
    length: _Floats,
    nodes: NDArray[np.int64],
    split: bool,
    offsets: _Floats,
) -> _Turned:
    most = len(parent) + len(nodes)
    new_start, new_length = np.zeros(len(start), np.int64), np.empty(most)
    new_parent, origin = np.empty(most, np.int32), np.empty(most, np.int32)
    named, end = np.empty(most, np.int32), 0
    for tree in range(len(nodes)):
        first, last = start[tree], start[tree + 1]
        parents, lengths, origins, names = _turned(
            parent[first:last],
            length[first:last],
            nodes[tree] - first,
            split,
            offsets[tree],
        )
        for at in range(len(parents)):
            new_parent[end], new_length[end] = parents[at], lengths[at]
            origin[end] = first + origins[at] if origins[at] >= 0 else -1
            named[end] = first + names[at] if names[at] >= 0 else -1
            end += 1
        new_start[tree + 1] = end
    return _Turned(new_start, new_parent[:end], new_length[:end], origin[:end], named[:end])


def rerooted(stack: Stack, nodes: NDArray[np.int64], offsets: _Floats | None) -> Stack:
    """Root each tree at a new node, its offset above one of its `nodes`; with None, at that node.

    Each tree must have more than one leaf.
    """
    for tree, _ in stack.firsts_by_tree(stack.event > 0):
        notice(
            "events_dropped", "rerooting drops the events; label the tree anew.", place=tree.place
        )
    split = offsets is not None
    offsets = np.zeros(len(nodes)) if offsets is None else offsets
    turned = _all_turned(stack.start, stack.parent, stack.length, nodes, split, offsets)
    return stack.replace(
        turned.start,
        parent=turned.parent,
        names=names_without_events(stack).picked(turned.named),
        length=turned.length,
        event=np.zeros(len(turned.parent), np.int32),
        routes=NO_ROUTES,
        optima=None,
        species=stack.species.picked(turned.origin),
        comments=stack.comments.picked(turned.origin),
        declared_rooted=True,
    )


def _rerooted(tree: Tree, node: int, offset: float | None) -> Tree:
    offsets = None if offset is None else np.array([offset], np.float64)
    return rerooted(Stack([tree]), np.array([node], np.int64), offsets).trees[0]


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
