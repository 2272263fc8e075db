"""Rooting a gene tree where its reconciliation is simplest."""

import numpy as np
from numpy.typing import NDArray

from reconbench.advice import GIVE_SPECIES_TREE
from reconbench.errors import InputError
from reconbench.kernels import inline, kernel
from reconbench.reconciliation.species import species_map
from reconbench.reconciliation.species_tree import SpeciesArrays, species_index
from reconbench.trees.lca import lca
from reconbench.trees.names import Indices
from reconbench.trees.rooting import root_above, root_at_midpoint
from reconbench.trees.tree import Tree

ROOTINGS = {"midpoint": "at the midpoint", "duplications": "for the fewest duplications"}

_Table = NDArray[np.int64]
# A *side* is all that lies beyond a branch: its LCA species, duplications and losses.
_Side = tuple[int, int, int]
# A *junction* sums the sides that meet at a node, and keeps the two lowest and highest species, so
# that any one side can be left out in constant time.
_COUNT, _DUPLICATIONS, _STEPS, _LOW, _NEXT_LOW, _HIGH, _NEXT_HIGH = range(7)


@inline
def _clear(junction: _Table, species: SpeciesArrays) -> None:
    junction[:] = 0
    junction[_LOW] = junction[_NEXT_LOW] = len(species.parent)


@inline
def _count(junction: _Table, side: _Side, sign: int, species: SpeciesArrays) -> None:
    junction[_COUNT] += sign
    junction[_DUPLICATIONS] += sign * side[1]
    junction[_STEPS] += sign * (side[2] + species.depth[side[0]])


@inline
def _add(junction: _Table, side: _Side, species: SpeciesArrays) -> None:
    _count(junction, side, 1, species)
    junction[_NEXT_LOW] = min(junction[_NEXT_LOW], max(junction[_LOW], side[0]))
    junction[_NEXT_HIGH] = max(junction[_NEXT_HIGH], min(junction[_HIGH], side[0]))
    junction[_LOW], junction[_HIGH] = min(junction[_LOW], side[0]), max(junction[_HIGH], side[0])


@inline
def _joined(junction: _Table, without: int, species: SpeciesArrays) -> _Side:
    """`without` is the species of a side that has been counted out, or -1."""
    low = junction[_NEXT_LOW if without == junction[_LOW] else _LOW]
    high = junction[_NEXT_HIGH if without == junction[_HIGH] else _HIGH]
    top = lca(species.parent, species.table, low, high)
    losses = junction[_STEPS] - junction[_COUNT] * (species.depth[top] + (top != high))
    # One side alone is the old root, which is no node of the unrooted tree.
    return top, junction[_DUPLICATIONS] + (top == high and junction[_COUNT] > 1), losses


@kernel
def _simplest_branch(parent: Indices, mapped: Indices, species: SpeciesArrays) -> int:
    """The sides below each node come from the leaves up, then those beyond it from the root down.

    Ties go to the branches of the last node in postorder, and there to the first.
    """
    root = len(parent) - 1
    junctions, below = np.empty((root + 2, 7), np.int64), np.empty((root + 1, 3), np.int64)
    for junction in junctions:
        _clear(junction, species)
    for node in range(root):
        below[node, 0], below[node, 1], below[node, 2] = mapped[node], 0, 0
        if junctions[node, _COUNT]:
            below[node, 0], below[node, 1], below[node, 2] = _joined(junctions[node], -1, species)
        _add(junctions[parent[node]], (below[node, 0], below[node, 1], below[node, 2]), species)
    best, new_root = (2**62, 0, 0, 0), junctions[-1]
    for node in range(root - 1, -1, -1):
        own, above = (below[node, 0], below[node, 1], below[node, 2]), junctions[parent[node]]
        _count(above, own, -1, species)
        beyond = _joined(above, own[0], species)
        _count(above, own, 1, species)
        _add(junctions[node], beyond, species)
        _clear(new_root, species)
        _add(new_root, own, species)
        _add(new_root, beyond, species)
        _, duplications, losses = _joined(new_root, -1, species)
        if (duplications, losses, root - parent[node], node) < best:
            best = duplications, losses, root - parent[node], node
    return best[3]


def root_by_duplications(tree: Tree, species_tree: Tree) -> Tree:
    """Root where the LCA reconciliation has the fewest duplications, then the fewest losses."""
    mapped = species_map(tree, species_tree, lca_only=True)
    return root_above(
        tree, _simplest_branch(tree.parent, mapped, species_index(species_tree).arrays)
    )


def root_by(tree: Tree, method: str, species_tree: Tree | None = None) -> Tree:
    """Root anew at the `midpoint`, or by `duplications` in this species tree or the file's own."""
    if method == "midpoint":
        return root_at_midpoint(tree)
    species_tree = species_tree or tree.species_tree
    if species_tree is None:
        raise InputError("rooting by duplications needs a species tree.", GIVE_SPECIES_TREE)
    return root_by_duplications(tree, species_tree)
