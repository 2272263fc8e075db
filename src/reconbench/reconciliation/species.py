"""Where the nodes of a gene tree lie in a species tree."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from reconbench.advice import GIVE_SPECIES, Advice, OptionAdvice
from reconbench.errors import InputError, notice
from reconbench.kernels import kernel
from reconbench.reconciliation.naming import species_from_names
from reconbench.reconciliation.species_tree import (
    NONE,
    UNKNOWN,
    SpeciesArrays,
    SpeciesIndex,
    found_by,
    species_index,
)
from reconbench.trees.edit import children_of, contract
from reconbench.trees.events import DUPLICATION, SPECIATION
from reconbench.trees.lca import lca
from reconbench.trees.names import Indices
from reconbench.trees.shape import subtree_starts
from reconbench.trees.stack import Stack
from reconbench.trees.tree import Tree

_USE_LCA = (
    "Check the species tree.",
    OptionAdvice(
        "To map inner nodes anew, give {}.",
        ("--inner-species lca",),
        "`reconbench reconcile` maps the inner nodes anew.",
        "To map inner nodes anew, give inner_species='lca', or call reconcile.",
    ),
)
_TAXON_IDS = (
    "These look like NCBI taxon ids, which the species tree does not use. Name its species by "
    "their ids, or map the genes to its names."
)


_COMPLETE, _UNPLACED = -1, -2


@kernel
def _complete_map(parent: Indices, given: Indices, species: SpeciesArrays, lca_only: bool) -> int:
    """Put each inner node that has no species at the LCA of its children's.

    Returns _UNPLACED at a leaf with no species or a name that was not found; else the first node
    that does not descend from its parent's species, or _COMPLETE.
    """
    low = np.full(len(parent) + 1, len(species.parent), np.int32)
    high = np.full(len(parent) + 1, -1, np.int32)
    for node in range(len(parent)):
        if high[node] >= 0 and (lca_only or given[node] == NONE):
            given[node] = lca(species.parent, species.table, low[node], high[node])
        if given[node] < 0:
            return _UNPLACED
        low[parent[node]] = min(low[parent[node]], given[node])  # the root's -1 is the spare slot
        high[parent[node]] = max(high[parent[node]], given[node])
    for node in range(len(parent) - 1):
        if not species.start[given[parent[node]]] <= given[node] <= given[parent[node]]:
            return node
    return _COMPLETE


@kernel
def unseparated(parent: Indices, mapped: Indices, species: SpeciesArrays) -> NDArray[np.bool_]:
    """A mask of the nodes that do not send each child into a daughter species of its own."""
    start, found = subtree_starts(parent), np.zeros(len(parent), np.bool_)
    entered_by = np.full(len(species.parent), -1, np.int32)
    for node in range(len(parent)):
        own, child = mapped[node], node - 1
        while child >= start[node] and not found[node]:
            found[node] = not species.start[own] <= mapped[child] < own
            if not found[node]:
                low, high = species.first[own], species.first[own + 1] - 1
                while low < high:  # the daughter above the child is the first that is not before it
                    middle = (low + high) >> 1
                    if species.daughters[middle] < mapped[child]:
                        low = middle + 1
                    else:
                        high = middle
                found[node], entered_by[low] = entered_by[low] == node, node
            child = start[child] - 1
    return found


@kernel
def _complete_maps(
    start: NDArray[np.int64],
    parent: Indices,
    event: Indices,
    given: Indices,
    species: SpeciesArrays,
    lca_only: bool,
) -> NDArray[np.bool_]:
    """For a stack. Returns which trees need a closer look, for an error, a guess or a notice."""
    unusual = np.zeros(len(start) - 1, np.bool_)
    for tree in range(len(unusual)):
        own, mapped = parent[start[tree] : start[tree + 1]], given[start[tree] : start[tree + 1]]
        unusual[tree] = _complete_map(own, mapped, species, lca_only) != _COMPLETE
        if not unusual[tree]:
            for node, is_unseparated in enumerate(unseparated(own, mapped, species)):
                unusual[tree] |= is_unseparated & (event[start[tree] + node] == SPECIATION)
    return unusual


def _refuse_unmatched(tree: Tree, index: SpeciesIndex, mapped: Indices) -> None:
    unmatched = np.flatnonzero(mapped < NONE)
    if not len(unmatched):
        return
    node = unmatched[0]
    cause = "is not in" if mapped[node] == UNKNOWN else "names several nodes of"
    advice: tuple[Advice, ...] = (GIVE_SPECIES,)
    if not tree.is_leaf[node]:
        advice = _USE_LCA
    elif tree.species[node].isdecimal() and not any(map(str.isdecimal, index.extant)):
        advice = (_TAXON_IDS, GIVE_SPECIES)
    raise InputError(
        f"the species {tree.species[node]!r} of {tree.describe(node)} {cause} the "
        f"species tree ({index.place}).",
        *advice,
        place=tree.place,
    )


def _leaf_species(tree: Tree, index: SpeciesIndex) -> Indices:
    """NONE at the inner nodes."""
    mapped = np.where(tree.is_leaf, index.find_all(tree.species), np.int32(NONE))
    if len(bare := tree.leaves[mapped[tree.leaves] == NONE]):
        mapped[bare] = species_from_names(tree, list(tree.names.take(bare)), index)
    _refuse_unmatched(tree, index, mapped)
    return mapped


def _by_own_tree(tree: Tree, own: SpeciesIndex, index: SpeciesIndex) -> Callable[[str], int]:
    image = index.image(own)
    if image is None:
        return index.find
    if not index.has_clades_of(own):
        notice(
            "other_species_tree",
            "its own species tree differs from the one in use; each of its species was taken as "
            "the common ancestor of its leaves.",
            place=tree.place,
        )
    return lambda name: image[node] if (node := own.find(name)) >= 0 else index.find(name)


def _by_speciations(tree: Tree, index: SpeciesIndex, leaves: Indices) -> Callable[[str], int]:
    """Learn a program's own names for species: a speciation is at the LCA of its children."""
    species = list(tree.species)
    known = {species[leaf]: int(leaves[leaf]) for leaf in tree.leaves.tolist() if species[leaf]}
    if all(index.find(name) >= NONE for name in set(species)):
        return index.find
    for node, children in enumerate(children_of(tree)):
        if tree.event[node] == SPECIATION and not any(map(tree.hops, children)):
            below = [known.get(species[child], index.find(species[child])) for child in children]
            if index.find(species[node]) < NONE <= min(below) - 1:
                known.setdefault(species[node], index.lca(min(below), max(below)))
    notice(
        "species_from_speciations",
        "species that the species tree does not name were found from the speciations in them, or "
        "else left open.",
        place=tree.place,
    )
    return lambda name: known.get(name, max(index.find(name), NONE))


def given_species(tree: Tree, index: SpeciesIndex) -> tuple[Indices, Callable[[str], int]]:
    """Each node's species, or NONE; and the look-up for the names on its routes."""
    leaves = _leaf_species(tree, index)
    find: Callable[[str], int] = index.find
    if tree.species_tree is not None and species_index(tree.species_tree) is not index:
        find = _by_own_tree(tree, species_index(tree.species_tree), index)
    elif tree.partial:
        find = _by_speciations(tree, index, leaves)
    mapped = np.where(tree.is_leaf, leaves, found_by(find, tree.species))
    _refuse_unmatched(tree, index, mapped)
    return mapped, find


def refuse_jump(tree: Tree, index: SpeciesIndex, node: int, own: int, child: int) -> None:
    raise InputError(
        f"{tree.describe(node)} is in species {index.labels[own]!r}, but its child is in "
        f"{index.labels[child]!r}, which does not descend from it, and there is no transfer "
        "between them.",
        *_USE_LCA,
        place=tree.place,
    )


def species_map(tree: Tree, species_tree: Tree, *, lca_only: bool = False) -> Indices:
    """The node of the species tree that each node of the gene tree lies in.

    An inner node with no species, or any under `lca_only`, takes the LCA of its children's.
    Given species are kept, and must be consistent in time unless the tree has transfers.
    """
    index = species_index(species_tree)
    if lca_only or not _has_own_names(tree, species_tree):
        mapped = index.find_all(tree.species)
        if _complete_map(tree.parent, mapped, index.arrays, lca_only) == _COMPLETE:
            return mapped
    lca_only = lca_only or not tree.species.given[~tree.is_leaf].any()
    mapped = _leaf_species(tree, index) if lca_only else given_species(tree, index)[0]
    child = _complete_map(tree.parent, mapped, index.arrays, lca_only)
    if child >= 0 and not (tree.has_transfers or tree.partial):
        refuse_jump(tree, index, tree.parent[child], mapped[tree.parent[child]], mapped[child])
    return mapped


def _has_own_names(tree: Tree, species_tree: Tree) -> bool:
    return tree.partial or tree.species_tree not in (None, species_tree)


def species_maps(stack: Stack, species_tree: Tree, *, lca_only: bool = False) -> Indices:
    """The `species_map` of each tree, with a notice where speciations separate no species."""
    index = species_index(species_tree)
    mapped = index.find_all(stack.species)
    unusual = _complete_maps(stack.start, stack.parent, stack.event, mapped, index.arrays, lca_only)
    unusual |= [_has_own_names(tree, species_tree) for tree in stack.trees]
    for at in np.flatnonzero(unusual).tolist():
        own = species_map(stack.trees[at], species_tree, lca_only=lca_only)
        mapped[stack.start[at] : stack.start[at + 1]] = own
        _notice_false_speciations(stack.trees[at], index, own)
    return mapped


def _notice_false_speciations(tree: Tree, index: SpeciesIndex, mapped: Indices) -> None:
    doubtful = tree.event[unseparated(tree.parent, mapped, index.arrays)]
    if SPECIATION not in doubtful or tree.has_transfers:
        return
    notice(
        "false_speciations",
        "some speciations do not separate species, as a reconciliation's must: a child is in the "
        "same species, or two share a daughter. They were taken as they are.",
        place=tree.place,
    )


def least_duplication_resolved(tree: Tree, species_tree: Tree, *, lca_only: bool = False) -> Tree:
    """Contract every edge between two duplications in one species."""
    mapped = species_map(tree, species_tree, lca_only=lca_only)
    duplicated = tree.event == DUPLICATION
    return contract(tree, duplicated & duplicated[tree.parent] & (mapped == mapped[tree.parent]))
