"""Which species each gene belongs to, and where the nodes of a gene tree lie in a species tree."""

import re
from collections.abc import Mapping
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from reconbench.errors import InputError, notice, some_of
from reconbench.kernels import kernel
from reconbench.trees.edit import contract
from reconbench.trees.events import DUPLICATION, SPECIATION
from reconbench.trees.lca import lca, lca_table
from reconbench.trees.names import Indices, Names
from reconbench.trees.tree import Tree

_NONE, _UNKNOWN, _AMBIGUOUS = -1, -2, -3
# TreeBeST writes `HUMAN*-9606.comment`; each addition is optional and the star wanders.
_TREEBEST_NAME = re.compile(r"(.*?)\*?(?:-\*?(\d+)(?:\..*)?|(?<=\*)\..*)?", re.DOTALL)
_GIVE_SPECIES = "Give each gene's species with --map or --species-regex."
_USE_LCA = "Check the species tree, or map inner nodes anew with --inner-species lca."


class SpeciesIndex:
    """What reconciliation needs of a species tree."""

    def __init__(self, tree: Tree) -> None:
        if tree.repeated_leaves:
            raise InputError(
                f"{tree.place}: the species tree has {some_of(tree.repeated_leaves)} more than "
                "once. Give each species one leaf."
            )
        self.parent = tree.parent
        self.depth = tree.depth
        self.is_leaf = tree.is_leaf
        self.place = tree.place
        self.start = tree.subtree_start
        self.table = lca_table(tree.parent)
        names = list(tree.names)
        aliases = [list(tree.species), names]
        if any("*" in name for name in names):
            parts = [found for name in names if (found := _TREEBEST_NAME.fullmatch(name))]
            names = [found[1] for found in parts]
            aliases = [[found[2] or "" for found in parts], names, *aliases]
        self.node_of: dict[str, int] = {}
        for column in aliases:  # later columns win
            self.node_of |= self._nodes_by_name(column)
        self.node_of[""] = _NONE
        # A name that does not identify its node is of no use on a gene tree.
        self.names = Names.of(
            name if self.node_of[name] == node else "" for node, name in enumerate(names)
        )

    def _nodes_by_name(self, names: list[str]) -> dict[str, int]:
        nodes: dict[str, int] = {}
        for node, name in enumerate(names):
            nodes[name] = _AMBIGUOUS if name in nodes else node
        # A support value of 1 must not hide a species called 1.
        leaves = np.flatnonzero(self.is_leaf).tolist()
        if len({names[leaf] for leaf in leaves}) == len(leaves):
            nodes |= {names[leaf]: leaf for leaf in leaves}
        return nodes

    @cached_property
    def _extant_by_length(self) -> list[tuple[int, dict[str, int]]]:
        groups: dict[int, dict[str, int]] = {}
        for name, node in self.node_of.items():
            if node >= 0 and self.is_leaf[node]:
                groups.setdefault(len(name), {})[name] = node
        return sorted(groups.items(), reverse=True)

    def guess(self, gene: str) -> int:
        """The extant species with the longest name that begins or ends the gene's name."""
        for length, extant in self._extant_by_length:
            if found := {extant[end] for end in (gene[:length], gene[-length:]) if end in extant}:
                return found.pop() if len(found) == 1 else _AMBIGUOUS
        return _UNKNOWN


_indexes: WeakKeyDictionary[Tree, SpeciesIndex] = WeakKeyDictionary()


def species_index(species_tree: Tree) -> SpeciesIndex:
    if species_tree not in _indexes:
        _indexes[species_tree] = SpeciesIndex(species_tree)
    return _indexes[species_tree]


def assign_species(
    tree: Tree, mapping: Mapping[str, str] | None = None, pattern: str | None = None
) -> Tree:
    """Set the leaves' species from a map of genes, or from a regular expression on their names.

    The species is the pattern's group `species`, else its first group, else the whole match.
    A leaf that neither covers keeps the species that it had.
    """
    if mapping is None and pattern is None:
        return tree
    try:
        regex = None if pattern is None else re.compile(pattern)
    except re.error as error:
        raise InputError(f"the species pattern {pattern!r} is not valid: {error}.") from None
    species = list(tree.species)
    missed = []
    for leaf, gene in zip(tree.leaves.tolist(), tree.leaf_names, strict=True):
        name = mapping.get(gene) if mapping else None
        if not name and regex and (found := regex.search(gene)):
            name = found["species" if "species" in regex.groupindex else min(regex.groups, 1)]
        if name:
            species[leaf] = name
        else:
            missed.append(gene)
    if missed:
        notice(
            f"{tree.source or tree.place}: the map or pattern gives no species for "
            f"{some_of(sorted(missed))}."
        )
    return tree.replace(species=Names.of(species))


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


def _guess_leaf_species(tree: Tree, index: SpeciesIndex, mapped: Indices) -> None:
    bare = tree.leaves[mapped[tree.leaves] == _NONE]
    if not len(bare):
        return
    genes = list(tree.names.take(bare))
    mapped[bare] = guesses = [index.guess(gene) for gene in genes]
    if failed := [gene for gene, guess in zip(genes, guesses, strict=True) if guess < 0]:
        raise InputError(
            f"{tree.place}: cannot tell the species of {some_of(failed)} from the names in the "
            f"species tree ({index.place}). {_GIVE_SPECIES}"
        )
    notice(
        f"{tree.source or tree.place}: genes with no species were given the one with the longest "
        "name that begins or ends theirs."
    )


def _refuse_unmatched(tree: Tree, index: SpeciesIndex, mapped: Indices) -> None:
    unmatched = np.flatnonzero(mapped < _NONE)
    if not len(unmatched):
        return
    node = unmatched[np.argmax(tree.is_leaf[unmatched])]  # a leaf, if there is one
    cause = "is not in" if mapped[node] == _UNKNOWN else "names several nodes of"
    raise InputError(
        f"{tree.place}: the species {tree.species[node]!r} of {tree.describe(node)} {cause} the "
        f"species tree ({index.place}). {_GIVE_SPECIES if tree.is_leaf[node] else _USE_LCA}"
    )


def _check_time_consistency(tree: Tree, index: SpeciesIndex, mapped: Indices) -> None:
    own, above = mapped[:-1], mapped[tree.parent[:-1]]
    outside = np.flatnonzero((own > above) | (own < index.start[above]))
    if len(outside):
        child = outside[0]
        node = tree.parent[child]
        raise InputError(
            f"{tree.place}: {tree.describe(node)} is in species {tree.species[node]!r}, but its "
            f"child is in {index.names[mapped[child]]!r}, which does not descend from it, and the "
            f"tree has no transfers. {_USE_LCA}"
        )
    if ((own == above) & (tree.event[tree.parent[:-1]] == SPECIATION)).any():
        notice(
            f"{tree.source or tree.place}: some speciations are in the same species as one of "
            "their children; taken as they are."
        )


def species_map(tree: Tree, species_tree: Tree, *, lca_only: bool = False) -> Indices:
    """The node of the species tree that each node of the gene tree lies in.

    An inner node with no species, or any under `lca_only`, takes the LCA of its children's.
    Given species are kept, and must be consistent in time unless the tree has transfers.
    """
    index = species_index(species_tree)
    names, codes = tree.species.codes()
    mapped = np.array([index.node_of.get(name, _UNKNOWN) for name in names], np.int32)[codes]
    if lca_only:
        mapped[~tree.is_leaf] = _NONE
    _guess_leaf_species(tree, index, mapped)
    _refuse_unmatched(tree, index, mapped)
    some_given = np.count_nonzero(mapped >= 0) > len(tree.leaves)
    _complete_map(tree.parent, mapped, index.parent, index.table)
    if some_given and not tree.has_transfers:
        _check_time_consistency(tree, index, mapped)
    return mapped


def least_duplication_resolved(tree: Tree, species_tree: Tree, *, lca_only: bool = False) -> Tree:
    """Contract every edge between two duplications in one species."""
    mapped = species_map(tree, species_tree, lca_only=lca_only)
    duplicated = tree.event == DUPLICATION
    return contract(tree, duplicated & duplicated[tree.parent] & (mapped == mapped[tree.parent]))
