"""Rooting a gene tree where its reconciliation is simplest."""

from typing import NamedTuple

import numpy as np

from reconbench.errors import InputError
from reconbench.reconciliation.species import species_map
from reconbench.reconciliation.species_tree import SpeciesIndex, species_index
from reconbench.trees.edit import children_of
from reconbench.trees.lca import lca_of
from reconbench.trees.rooting import root_above, root_at_midpoint
from reconbench.trees.tree import Tree

ROOTINGS = {"midpoint": "at the midpoint", "duplications": "for the fewest duplications"}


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


def root_by(tree: Tree, method: str, species_tree: Tree | None = None) -> Tree:
    """Root anew at the `midpoint`, or by `duplications` in this species tree or the file's own."""
    if method == "midpoint":
        return root_at_midpoint(tree)
    species_tree = species_tree or tree.species_tree
    if species_tree is None:
        raise InputError("rooting by duplications needs a species tree. Give --species-tree.")
    return root_by_duplications(tree, species_tree)
