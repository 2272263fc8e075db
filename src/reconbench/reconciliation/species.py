"""Where the nodes of a gene tree lie in a species tree."""

from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reconbench.base.advice import GIVE_SPECIES, Advice, OptionAdvice
from reconbench.base.errors import InputError, notice
from reconbench.base.kernels import kernel, to_int
from reconbench.reconciliation.naming import species_from_names
from reconbench.reconciliation.species_tree import (
    NONE,
    UNKNOWN,
    SpeciesArrays,
    SpeciesIndex,
    daughter_towards,
    found_by,
    species_index,
)
from reconbench.trees.edit import children_of, contract
from reconbench.trees.events import DUPLICATION, SPECIATION
from reconbench.trees.lca import lca
from reconbench.trees.names import Indices
from reconbench.trees.routes import Route
from reconbench.trees.stack import Stack, StackOfOne
from reconbench.trees.tree import Tree

_USE_LCA = (
    "Check the species tree.",
    OptionAdvice(
        "To use the LCA mapping instead, give {}.",
        ("--inner-species lca",),
        otherwise="`reconbench reconcile` maps the inner nodes again.",
        in_python="To use the LCA mapping instead, give inner_species='lca', or call reconcile.",
    ),
)
_TAXON_IDS = (
    "These look like NCBI taxon ids, which the species tree does not use. Name its species by "
    "their ids, or map the genes to its names."
)


_COMPLETE, _UNPLACED = -1, -2

Finder = Callable[[str], int]  # from the name of a species to its node


@kernel
def _complete_map(parent: Indices, given: Indices, species: SpeciesArrays, lca_only: bool) -> int:
    """Put each inner node that has no species at the LCA of its children's, by changing `given`.

    `low` and `high` hold the lowest and highest species among each node's children. The LCA of all
    the children is the LCA of those two.

    It returns _UNPLACED if a leaf has no species or a name was not found. Otherwise it returns the
    first node whose species does not descend from its parent's, or _COMPLETE if there is none.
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
def unseparated(
    subtree_start: Indices, mapped: Indices, species: SpeciesArrays
) -> NDArray[np.bool_]:
    """Mark the nodes that do not send each child into a daughter species of its own.

    `entered_by` holds the last node that sent a child into each species, so it shows when a node
    does so twice. In postorder, a node's last child comes just before it, and each earlier child
    comes just before the subtree of the next.
    """
    found = np.zeros(len(mapped), np.bool_)
    entered_by = np.full(len(species.parent), -1, np.int32)
    for node in range(len(mapped)):
        own = to_int(mapped[node])
        child = node - 1
        while child >= subtree_start[node] and not found[node]:
            found[node] = not species.start[own] <= mapped[child] < own
            if not found[node]:
                daughter = daughter_towards(species, own, to_int(mapped[child]))
                found[node] = entered_by[daughter] == node
                entered_by[daughter] = node
            child = subtree_start[child] - 1
    return found


@kernel
def _complete_maps(
    start: NDArray[np.int64],
    parent: Indices,
    given: Indices,
    species: SpeciesArrays,
    lca_only: bool,
) -> Indices:
    """`_complete_map` for each tree of a stack."""
    outcomes = np.empty(len(start) - 1, np.int32)
    for tree in range(len(outcomes)):
        own = slice(start[tree], start[tree + 1])
        outcomes[tree] = _complete_map(parent[own], given[own], species, lca_only)
    return outcomes


def _refuse_unmatched(stack: Stack, index: SpeciesIndex, mapped: Indices) -> None:
    """Raise an error for the first node whose species is unknown or ambiguous."""
    if mapped.min() >= NONE:
        return
    tree, node = stack.firsts_by_tree(mapped < NONE)[0]
    cause = "is not in" if mapped[mapped < NONE][0] == UNKNOWN else "names several nodes of"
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


def _leaf_species(stack: Stack, index: SpeciesIndex) -> Indices:
    """Each leaf's species, as it is given or else from its name. Inner nodes get NONE."""
    mapped = np.full(len(stack.parent), NONE, np.int32)
    given = index.find_all(stack.species.take(stack.leaves))
    mapped[stack.leaves] = given
    without_species = stack.leaves[given == NONE]
    if len(without_species):
        mapped[without_species] = species_from_names(stack, without_species, index)
    _refuse_unmatched(stack, index, mapped)
    return mapped


class _ByOwnTree(NamedTuple):
    find: Finder
    differs: bool  # whether the two species trees have other clades


@lru_cache(8)
def _by_own_tree(own: SpeciesIndex, index: SpeciesIndex) -> _ByOwnTree | None:
    """Make a finder for the names of a tree's `own` species tree, unless that is the one in use.

    A name stands for the clade that it has in the own tree, whatever it means in the other.
    """
    if own is index:
        return None
    image = index.image(own)
    if image is None:
        return _ByOwnTree(index.find, differs=False)

    @cache
    def find(name: str) -> int:
        node = own.find(name)
        return image[node] if node >= 0 else index.find(name)

    return _ByOwnTree(find, differs=not index.has_clades_of(own))


def _by_speciations(tree: Tree, index: SpeciesIndex, leaves: Indices) -> Finder:
    """Learn a program's own names for species: a speciation is at the LCA of its children."""
    species = list(tree.species)
    known = {species[leaf]: int(leaves[leaf]) for leaf in tree.leaves.tolist() if species[leaf]}
    for node, children in enumerate(children_of(tree)):
        if tree.event[node] == SPECIATION and not any(map(tree.hops, children)):
            below = [known.get(species[child], index.find(species[child])) for child in children]
            is_unknown = index.find(species[node]) < NONE
            if is_unknown and min(below) >= 0:
                known.setdefault(species[node], index.lca(min(below), max(below)))
    notice(
        "species_from_speciations",
        "some ancestral species have names that the species tree lacks. They were identified by "
        "their speciations where possible, and otherwise left unknown.",
        place=tree.place,
    )
    return lambda name: known.get(name, max(index.find(name), NONE))


def _finders(stack: Stack, index: SpeciesIndex, leaves: Indices, named: Indices) -> list[Finder]:
    """Choose how to look up each tree's inner species.

    `leaves` has the leaves' species, and `named` has what `index.find` gives for the inner nodes.
    """
    finders: list[Finder] = [index.find] * len(stack)
    has_unknown = stack.any_by_tree(named < NONE).tolist()
    names_ancestor = named != NONE
    names_ancestor[stack.routes.nodes] = True
    has_inner = (stack.any_by_tree(names_ancestor) | stack.has_transfers).tolist()
    own_trees = stack.each("species_tree")
    lookups = {own: _by_own_tree(species_index(own), index) for own in set(own_trees) if own}
    for at, (own, is_partial) in enumerate(zip(own_trees, stack.each("partial"), strict=True)):
        lookup = lookups.get(own)
        if lookup and has_inner[at]:
            finders[at] = lookup.find
            if lookup.differs:
                notice(
                    "other_species_tree",
                    "the gene tree's own species tree differs from the one in use. Each of its "
                    "ancestors was mapped to the last common ancestor of the species below it.",
                    place=stack.trees[at].place,
                )
        elif is_partial and has_unknown[at]:
            finders[at] = _by_speciations(stack.trees[at], index, leaves[stack.nodes_of(at)])
    return finders


def given_species(stack: Stack, index: SpeciesIndex) -> tuple[Indices, list[Finder]]:
    """Return each node's stated species or NONE, and each tree's finder for its routes' names."""
    leaves = _leaf_species(stack, index)
    inner_species = stack.species.only(~stack.is_leaf)
    named = index.find_all(inner_species)
    finders = _finders(stack, index, leaves, named)
    # Look up again the trees that need another finder. Neighbours that share one go together.
    first = 0
    for find, run in groupby(finders):
        end = first + len(list(run))
        if find != index.find:
            nodes = np.arange(stack.start[first], stack.start[end])
            named[nodes] = found_by(find, inner_species.take(nodes))
        first = end
    mapped = np.where(stack.is_leaf, leaves, named)
    _refuse_unmatched(stack, index, mapped)
    return mapped, finders


def routes_with_finders(
    stack: Stack, finders: Sequence[Finder]
) -> tuple[list[tuple[Route, Finder]], NDArray[np.int64]]:
    """List the distinct pairs of a route and its tree's finder.

    Also return, for each node that has a route, the index of its pair.
    """
    nodes, routes, route_codes = stack.routes
    distinct_finders = list(dict.fromkeys(finders))
    if len(distinct_finders) == 1:
        return [(route, finders[0]) for route in routes], route_codes
    code_of = {find: code for code, find in enumerate(distinct_finders)}
    finder_codes = np.array([code_of[find] for find in finders])[stack.tree_of[nodes]]
    # One number stands for both codes of a pair.
    keys, pair_codes = np.unique(finder_codes * len(routes) + route_codes, return_inverse=True)
    pairs = []
    for key in keys.tolist():
        finder_code, route_code = divmod(key, len(routes))
        pairs.append((routes[route_code], distinct_finders[finder_code]))
    return pairs, pair_codes


def refuse_jump(tree: Tree, index: SpeciesIndex, node: int, own: int, child: int) -> None:
    """Raise an error for a node in species `own` whose child's species is not below that."""
    raise InputError(
        f"{tree.describe(node)} is in species {index.labels[own]!r}, but its child is in "
        f"{index.labels[child]!r}, which does not descend from it, and there is no transfer "
        "between them.",
        *_USE_LCA,
        place=tree.place,
    )


def completed_maps(stack: Stack, index: SpeciesIndex, given: Indices) -> Indices:
    """Put each inner node that has no species at the LCA of its children's.

    Each node's species must descend from its parent's, unless the tree has transfers or its
    program may have left some out.
    """
    mapped = given.copy()
    outcomes = _complete_maps(stack.start, stack.parent, mapped, index.arrays, False)
    for at in np.flatnonzero((outcomes >= 0) & ~stack.has_transfers).tolist():
        tree = stack.trees[at]
        if not tree.partial:
            species = mapped[stack.nodes_of(at)]
            child = outcomes[at]
            parent = tree.parent[child]
            refuse_jump(tree, index, parent, species[parent], species[child])
    return mapped


def species_maps(stack: Stack, species_tree: Tree, *, lca_only: bool = False) -> Indices:
    """The node of the species tree that each node of the gene trees lies in.

    An inner node with no species, or any under `lca_only`, takes the LCA of its children's.
    Given species are kept, and must be consistent in time unless the tree has transfers.
    """
    index = species_index(species_tree)
    if lca_only or set(stack.each("species_tree")) <= {None, species_tree}:
        # Most trees name their species as the species tree does, and need no closer look.
        mapped = index.find_exact(stack.species) if lca_only else index.find_all(stack.species)
        outcomes = _complete_maps(stack.start, stack.parent, mapped, index.arrays, lca_only)
        if set(outcomes.tolist()) <= {_COMPLETE}:
            return mapped
    given = _leaf_species(stack, index) if lca_only else given_species(stack, index)[0]
    return completed_maps(stack, index, given)


def species_map(tree: Tree, species_tree: Tree, *, lca_only: bool = False) -> Indices:
    """As `species_maps`, for one tree."""
    return species_maps(StackOfOne(tree), species_tree, lca_only=lca_only)


def notice_false_speciations(stack: Stack, species_tree: Tree, mapped: Indices) -> None:
    """Give a notice for each tree without transfers in which a speciation separates no species."""
    doubtful = unseparated(stack.subtree_start, mapped, species_index(species_tree).arrays)
    doubtful &= stack.event == SPECIATION
    if not np.count_nonzero(doubtful):
        return
    for tree, _ in stack.firsts_by_tree(doubtful & ~stack.has_transfers[stack.tree_of]):
        notice(
            "false_speciations",
            "some speciations do not separate species: a child is in the same species as its "
            "parent, or two children are in the same daughter species. They were left unchanged.",
            place=tree.place,
        )


def least_duplication_resolved(tree: Tree, species_tree: Tree, *, lca_only: bool = False) -> Tree:
    """Contract every edge between two duplications in one species."""
    mapped = species_map(tree, species_tree, lca_only=lca_only)
    duplicated = tree.event == DUPLICATION
    return contract(tree, duplicated & duplicated[tree.parent] & (mapped == mapped[tree.parent]))
