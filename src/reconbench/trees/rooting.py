"""Choosing a root. Events and inner species depend on the root, so a rerooted tree has none."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from reconbench.errors import InputError, notice, some_of
from reconbench.trees.edit import children_of, leaves_named
from reconbench.trees.events import EVENT_WORDS
from reconbench.trees.lca import lca_of
from reconbench.trees.species import SpeciesIndex, species_index, species_map
from reconbench.trees.tree import Tree


def root_above(tree: Tree, node: int, offset: float | None = None) -> Tree:
    """Root on the branch above a node, `offset` away from it, by default half-way."""
    if len(tree.parent) == 1:
        return tree.replace(declared_rooted=True)
    if tree.has_events:
        notice(f"{tree.source or tree.place}: rerooting drops the events; label the tree anew.")
    root = len(tree.parent)
    parent = [*tree.parent.tolist(), -1]
    length = [*tree.length.tolist(), np.nan]
    names = [*tree.names, ""]
    for inner in np.flatnonzero(tree.event).tolist():
        if names[inner].lower() in EVENT_WORDS:
            names[inner] = ""
    if offset is None:
        offset = length[node] / 2
    # Turn the path to the old root around. Lengths and support values go with their branches.
    below, above = root, parent[node]
    carried = length[node] - offset, "" if tree.is_leaf[node] else names[node]
    parent[node], length[node] = root, offset
    while above >= 0:
        (length[above], names[above]), carried = carried, (length[above], names[above])
        parent[above], below, above = below, above, parent[above]
    return tree.rebuilt(
        parent,
        names=names,
        length=length,
        event=None,
        species=[*tree.species.only(tree.is_leaf), ""],
        comments=[*tree.comments.only(tree.is_leaf), ""],
        declared_rooted=True,
    )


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


class _Side(NamedTuple):
    """The LCA reconciliation of all that lies on one side of a branch."""

    species: int
    duplications: int
    losses: int


class _Junction:
    """The sides that meet at a node. Any one can be left out in constant time."""

    def __init__(self, sides: list[_Side], index: SpeciesIndex) -> None:
        self.index = index
        self.sides = sorted(sides)
        self.duplications = sum(side.duplications for side in sides)
        self.steps = sum(map(self._steps, sides))

    def _steps(self, side: _Side) -> int:
        return side.losses + int(self.index.depth[side.species])

    def joined(self, without: _Side | None = None) -> _Side:
        low = self.sides[1 if without is self.sides[0] else 0]
        high = self.sides[-2 if without is self.sides[-1] else -1]
        if low is high:  # the old root, which is no node of the unrooted tree
            return _Side(*low)
        species = lca_of(self.index.parent, self.index.table, low.species, high.species)
        duplicated = species == high.species
        count, duplications, steps = len(self.sides), self.duplications, self.steps
        if without is not None:
            count -= 1
            duplications -= without.duplications
            steps -= self._steps(without)
        losses = steps - count * (int(self.index.depth[species]) + (not duplicated))
        return _Side(species, duplications + duplicated, losses)


def root_by_duplications(tree: Tree, species_tree: Tree) -> Tree:
    """Root where the LCA reconciliation has the fewest duplications, then the fewest losses."""
    index = species_index(species_tree)
    children = children_of(tree)
    below = [_Side(node, 0, 0) for node in species_map(tree, species_tree, lca_only=True).tolist()]
    inner = np.flatnonzero(~tree.is_leaf).tolist()
    for node in inner:
        below[node] = _Junction([below[child] for child in children[node]], index).joined()
    beyond: dict[int, _Side] = {}
    for node in reversed(inner):
        sides = [below[child] for child in children[node]]
        junction = _Junction([*sides, beyond[node]] if node in beyond else sides, index)
        for child in children[node]:
            beyond[child] = junction.joined(without=below[child])

    def cost(node: int) -> tuple[int, ...]:
        return _Junction([below[node], beyond[node]], index).joined()[1:]

    return root_above(tree, min(beyond, key=cost, default=0))
