"""The gene copies at the end of each species' branch, counted from the lineages.

They are not worked out from the events, because a file may omit events.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reconbench.base.kernels import kernel, to_int
from reconbench.reconciliation import tracing
from reconbench.reconciliation.histories import Histories
from reconbench.reconciliation.species_tree import SpeciesArrays
from reconbench.reconciliation.tracing import KIND, NODE, SPECIES
from reconbench.trees.events import DUPLICATION, SPECIATION
from reconbench.trees.names import Indices

# What a lineage has been through in the species that it is in.
_UNTOUCHED = 0  # nothing since the branch began, or since its origin
_NEW = 1  # it arrived by a transfer, or comes from a duplication
_COUNTED = 2  # a speciation that left it in the same species, as in a polytomy


class Copies(NamedTuple):
    """An entry for each copy at the end of a branch. Those of one tree are next to each other."""

    tree: Indices
    species: Indices
    is_singleton: NDArray[np.bool_]


class Turnover(NamedTuple):
    """An entry for each tree and species in which the family is present, or has just been lost."""

    tree: Indices
    species: Indices
    is_present: NDArray[np.bool_]
    was_present: NDArray[np.bool_]  # in the parent species


class _Nodes(NamedTuple):
    tree_of: Indices
    above: Indices
    event: Indices
    species: Indices
    begins: Indices  # the species in which the node's branch begins


@kernel
def _copies(genes: _Nodes, steps: Indices, tree: SpeciesArrays) -> Copies:
    """Follow the lineages from the roots down. `state` holds how each reached its node.

    A lineage is a copy of a species where it passes that species' speciation, or ends as a gene.
    The copy that stays in the donor of a transfer keeps its state.
    """
    most = len(genes.above) + len(steps)
    owners, places = np.empty(most, np.int32), np.empty(most, np.int32)
    is_singleton = np.empty(most, np.bool_)
    state = np.empty(len(genes.above), np.int32)
    count, end = 0, len(steps)
    for node in range(len(genes.above) - 1, -1, -1):
        above, now = genes.above[node], _UNTOUCHED
        if above >= 0:
            parent_species = genes.species[above]
            if parent_species < 0:
                now = _NEW
            elif genes.event[above] == DUPLICATION:  # It adds one copy, even to a counted one.
                now = _COUNTED if state[above] == _COUNTED and node == above - 1 else _NEW
            elif genes.event[above] != SPECIATION:
                now = to_int(state[above])
            elif tree.start[parent_species] == parent_species:  # A living species does not split.
                now = _NEW
            elif genes.begins[node] == parent_species:
                now = _COUNTED
        first = end
        while first > 0 and steps[first - 1, NODE] == node:
            first -= 1
        for row in range(first, end):
            if steps[row, KIND] != tracing.DESCENDS:
                now = _NEW
                continue
            if now != _COUNTED:
                owners[count], places[count] = genes.tree_of[node], steps[row, SPECIES]
                is_singleton[count] = now == _UNTOUCHED
                count += 1
            now = _UNTOUCHED
        end = first
        state[node] = now
        own = genes.species[node]
        is_gene = node == 0 or genes.above[node - 1] != node
        splits = genes.event[node] == SPECIATION and own >= 0 and tree.start[own] < own
        if is_gene or (splits and now != _COUNTED):
            owners[count], places[count] = genes.tree_of[node], own
            is_singleton[count] = now == _UNTOUCHED
            count += 1
    return Copies(owners[:count], places[:count], is_singleton[:count])


def copies_of(histories: Histories, *, with_stems: bool) -> Copies:
    """Without the stems, these are the copies that the living genes alone can show."""
    stack, steps = histories.stack, histories.steps
    if with_stems and len(histories.stems.steps):
        steps = np.concatenate((histories.stems.steps, steps))
        steps = steps[steps[:, NODE].argsort(kind="stable")]
    genes = _Nodes(stack.tree_of, stack.above, stack.event, histories.species, histories.begins)
    return _copies(genes, steps, histories.index.arrays)


@kernel
def turnover(copies: Copies, tree: SpeciesArrays) -> Turnover:
    """Compare each species with its parent, in each gene tree.

    `had_by` holds the last gene tree with a copy in each species, and its spare entry stands for
    the root's parent. `listed_by` holds the last that has an entry for the species.
    """
    had_by = np.full(len(tree.parent) + 1, -1, np.int32)
    listed_by = np.full(len(tree.parent), -1, np.int32)
    most = len(copies.tree)
    for species in copies.species:
        most += tree.first[species + 1] - tree.first[species]
    owners, places = np.empty(most, np.int32), np.empty(most, np.int32)
    is_present, was_present = np.empty(most, np.bool_), np.empty(most, np.bool_)
    count = end = 0
    while end < len(copies.tree):
        first, owner = end, copies.tree[end]
        while end < len(copies.tree) and copies.tree[end] == owner:
            had_by[copies.species[end]] = owner
            end += 1
        for species in copies.species[first:end]:
            if listed_by[species] == owner:
                continue
            listed_by[species] = owner
            owners[count], places[count] = owner, species
            is_present[count], was_present[count] = True, had_by[tree.parent[species]] == owner
            count += 1
            for daughter in tree.daughters[tree.first[species] : tree.first[species + 1]]:
                if had_by[daughter] != owner:
                    owners[count], places[count] = owner, daughter
                    is_present[count], was_present[count] = False, True
                    count += 1
    return Turnover(owners[:count], places[:count], is_present[:count], was_present[:count])


class AncestralCopies(NamedTuple):
    """An entry for each tree and each ancestor in which it has copies, in the order of both."""

    tree: NDArray[np.int64]
    species: NDArray[np.int64]
    copies: NDArray[np.int64]


def ancestral_copies(histories: Histories) -> AncestralCopies:
    """The history that scores compare: it has no stem, and leaves out the living species."""
    found = copies_of(histories, with_stems=False)
    size = len(histories.index.parent)
    cells = found.tree.astype(np.int64) * size + found.species
    cells, copies = np.unique(cells[~histories.index.is_leaf[found.species]], return_counts=True)
    return AncestralCopies(cells // size, cells % size, copies)
