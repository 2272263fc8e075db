"""Where the nodes of a gene tree lie in a species tree."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from reconbench.errors import InputError, notice
from reconbench.kernels import kernel
from reconbench.reconciliation.naming import GIVE_SPECIES, species_from_names
from reconbench.reconciliation.species_tree import NONE, UNKNOWN, SpeciesIndex, species_index
from reconbench.trees.edit import children_of, contract
from reconbench.trees.events import DUPLICATION, SPECIATION
from reconbench.trees.lca import common_ancestors, lca
from reconbench.trees.names import Indices
from reconbench.trees.tree import Tree

_USE_LCA = "Check the species tree. To map inner nodes anew, give --inner-species lca."
_TAXON_IDS = (
    "These look like NCBI taxon ids, which the species tree does not use. Name its species by "
    "their ids, or map the genes to its names."
)


@kernel
def _complete_map(parent: Indices, given: Indices, species_parent: Indices, table: Indices) -> None:
    """Put each node that has no species at the LCA of its children's."""
    low = np.full(len(parent) + 1, len(species_parent), np.int32)
    high = np.zeros(len(parent) + 1, np.int32)
    for node in range(len(parent)):
        if given[node] < 0:
            given[node] = lca(species_parent, table, low[node], high[node])
        low[parent[node]] = min(low[parent[node]], given[node])  # the root's -1 is the spare slot
        high[parent[node]] = max(high[parent[node]], given[node])


def _looked_up(tree: Tree, find: Callable[[str], int]) -> Indices:
    names, codes = tree.species.codes()
    return np.array(list(map(find, names)), np.int32)[codes]


def _refuse_unmatched(tree: Tree, index: SpeciesIndex, mapped: Indices) -> None:
    unmatched = np.flatnonzero(mapped < NONE)
    if not len(unmatched):
        return
    node = unmatched[0]
    cause = "is not in" if mapped[node] == UNKNOWN else "names several nodes of"
    advice = GIVE_SPECIES if tree.is_leaf[node] else _USE_LCA
    if tree.species[node].isdecimal() and not any(map(str.isdecimal, index.extant)):
        advice = f"{_TAXON_IDS} {advice}" if tree.is_leaf[node] else advice
    raise InputError(
        f"{tree.place}: the species {tree.species[node]!r} of {tree.describe(node)} {cause} the "
        f"species tree ({index.place}). {advice}"
    )


def _leaf_species(tree: Tree, index: SpeciesIndex) -> Indices:
    """NONE at the inner nodes."""
    mapped = np.where(tree.is_leaf, _looked_up(tree, index.find), np.int32(NONE))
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
            f"{tree.source or tree.place}: its own species tree differs from the one in use; each "
            "of its species was taken as the common ancestor of its leaves."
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
        f"{tree.source or tree.place}: species that the species tree does not name were found from "
        "the speciations in them, or else left open."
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
    mapped = np.where(tree.is_leaf, leaves, _looked_up(tree, find))
    _refuse_unmatched(tree, index, mapped)
    return mapped, find


def refuse_jump(tree: Tree, index: SpeciesIndex, node: int, own: int, child: int) -> None:
    raise InputError(
        f"{tree.place}: {tree.describe(node)} is in species {index.labels[own]!r}, but its child "
        f"is in {index.labels[child]!r}, which does not descend from it, and there is no transfer "
        f"between them. {_USE_LCA}"
    )


def species_map(tree: Tree, species_tree: Tree, *, lca_only: bool = False) -> Indices:
    """The node of the species tree that each node of the gene tree lies in.

    An inner node with no species, or any under `lca_only`, takes the LCA of its children's.
    Given species are kept, and must be consistent in time unless the tree has transfers.
    """
    index = species_index(species_tree)
    lca_only = lca_only or not tree.species.given[~tree.is_leaf].any()
    mapped = _leaf_species(tree, index) if lca_only else given_species(tree, index)[0]
    _complete_map(tree.parent, mapped, index.parent, index.table)
    if not (lca_only or tree.has_transfers or tree.partial):
        own, above = mapped[:-1], mapped[tree.parent[:-1]]
        for child in np.flatnonzero((own > above) | (own < index.start[above]))[:1]:
            refuse_jump(tree, index, tree.parent[child], above[child], own[child])
    return mapped


def unseparated(tree: Tree, index: SpeciesIndex, mapped: Indices) -> NDArray[np.int32]:
    """The nodes that do not send each child into a daughter species of its own, perhaps twice."""
    children = np.lexsort((mapped[:-1], tree.parent[:-1]))
    node, species = tree.parent[children], mapped[children]
    # In species order, siblings that share a daughter lineage are neighbours.
    pairs = np.flatnonzero(node[:-1] == node[1:])
    meeting = common_ancestors(index.parent, index.table, species[pairs], species[pairs + 1])
    return node[pairs][(meeting != mapped[node[pairs]]) | (meeting == species[pairs + 1])]


def notice_false_speciations(tree: Tree, index: SpeciesIndex, mapped: Indices) -> None:
    if tree.has_transfers or SPECIATION not in tree.event[unseparated(tree, index, mapped)]:
        return
    notice(
        f"{tree.source or tree.place}: some speciations do not separate species, as a "
        "reconciliation's must: a child is in the same species, or two share a daughter. They "
        "were taken as they are."
    )


def least_duplication_resolved(tree: Tree, species_tree: Tree, *, lca_only: bool = False) -> Tree:
    """Contract every edge between two duplications in one species."""
    mapped = species_map(tree, species_tree, lca_only=lca_only)
    duplicated = tree.event == DUPLICATION
    return contract(tree, duplicated & duplicated[tree.parent] & (mapped == mapped[tree.parent]))
