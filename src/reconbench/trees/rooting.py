"""Choosing a root. Events and inner species depend on the root, so a rerooted tree has none."""

from collections.abc import Iterable

import numpy as np

from reconbench.errors import InputError, notice, some_of
from reconbench.trees.edit import leaves_named
from reconbench.trees.events import EVENT_WORDS
from reconbench.trees.tree import Tree


def _rerooted(tree: Tree, node: int, offset: float | None) -> Tree:
    """Root at a new node, `offset` above this one; or with None at this one itself."""
    if tree.has_events:
        notice(f"{tree.source or tree.place}: rerooting drops the events; label the tree anew.")
    parent, length, names = tree.parent.tolist(), tree.length.tolist(), [*tree.names]
    species, comments = [*tree.species.only(tree.is_leaf)], [*tree.comments.only(tree.is_leaf)]
    for inner in np.flatnonzero(tree.event).tolist():
        if names[inner].lower() in EVENT_WORDS:
            names[inner] = ""
    if offset is not None:
        support = "" if tree.is_leaf[node] else names[node]
        entries = parent[node], length[node] - offset, support, "", ""
        for column, entry in zip((parent, length, names, species, comments), entries, strict=True):
            column.append(entry)
        parent[node], length[node], node = len(parent) - 1, offset, len(parent) - 1
    # Turn the path to the old root around. Lengths and support values go with their branches.
    below, carried = -1, (np.nan, "")
    while node >= 0:
        (length[node], names[node]), carried = carried, (length[node], names[node])
        parent[node], below, node = below, node, parent[node]
    return tree.rebuilt(
        parent,
        names=names,
        length=length,
        event=None,
        routes=None,
        species=species,
        comments=comments,
        declared_rooted=True,
    )


def root_at_node(tree: Tree, node: int) -> Tree:
    """Make an inner node the root."""
    is_root = node == len(tree.parent) - 1
    return tree.replace(declared_rooted=True) if is_root else _rerooted(tree, node, None)


def root_above(tree: Tree, node: int, offset: float | None = None) -> Tree:
    """Root on the branch above a node, `offset` away from it, by default half-way."""
    if len(tree.parent) == 1:
        return tree.replace(declared_rooted=True)
    return _rerooted(tree, node, float(tree.length[node]) / 2 if offset is None else offset)


def root_at_midpoint(tree: Tree) -> Tree:
    """Root half-way along the longest path between two leaves. Negative lengths count as 0."""
    if np.isnan(tree.length[:-1]).any():
        raise InputError(
            f"{tree.place}: midpoint rooting needs a length on every branch. Root by duplications "
            "with a species tree instead."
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
            f"{tree.place}: no branch separates {some_of(sorted(outgroup))} from the other "
            "leaves. Name a clade, or one leaf."
        )
    return root_above(tree, int(np.argmax(separates)))
