"""Placing a gene tree in a species tree other than the one that it came with."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from reconbench.base.errors import InputError, notice, some_of
from reconbench.reconciliation.species import (
    Finder,
    completed_maps,
    given_species,
    routes_with_finders,
    species_map,
    species_maps,
)
from reconbench.reconciliation.species_tree import ALE_PREFIX, NONE, SpeciesIndex, species_index
from reconbench.trees.columns import NO_ROUTES, RouteColumn
from reconbench.trees.edit import keep_leaves
from reconbench.trees.events import NO_EVENT, SPECIATION
from reconbench.trees.routes import Route
from reconbench.trees.stack import Stack, StackOfOne
from reconbench.trees.tree import Tree

MAPPED_BY_LCA = "mapped_by_lca"  # a kind of notice


class SeveralCopiesError(InputError):
    """A gene tree has several genes in one species, so it cannot be read as a species tree."""


def _keeps_names_of_routes(stack: Stack, species_tree: Tree) -> bool:
    return not len(stack.routes.nodes) or set(stack.each("species_tree")) <= {None, species_tree}


def _with_given_species(stack: Stack, species_tree: Tree) -> Stack:
    index = species_index(species_tree)
    if not stack.has_transfers.any() and _keeps_names_of_routes(stack, species_tree):
        mapped = species_maps(stack, species_tree)
        return stack.replace(species=index.label_names.take(mapped), species_tree=None)
    # Under transfers, a node with no species need not lie at the LCA, and is left open.
    given, finders = given_species(stack, index)
    mapped = np.where(
        stack.has_transfers[stack.tree_of], given, completed_maps(stack, index, given)
    )
    pairs, codes = routes_with_finders(stack, finders)
    renamed = [_in_index(route, find, index) for route, find in pairs]
    return stack.replace(
        species=index.label_names.take(mapped),
        routes=RouteColumn(stack.routes.nodes, renamed, codes),
        species_tree=None,
    )


@lru_cache(2**14)
def _in_index(route: Route, find: Finder, index: SpeciesIndex) -> Route:
    """Rename a route's species as the index does. One that is not found becomes unstated."""
    return route.renamed(lambda name: index.label_names[max(find(name), NONE)])


def all_in_species_tree(stack: Stack, species_tree: Tree) -> Stack:
    """Name all the trees' species as `species_tree` does, and drop their own species trees.

    Inner species that cannot be placed are replaced by the LCA mapping, with a notice.
    """
    try:
        return _with_given_species(stack, species_tree)
    except InputError as error:
        if len(stack) > 1:  # Go tree by tree, so that only those at fault lose their inner species.
            return Stack([in_species_tree(tree, species_tree) for tree in stack.trees])
        mapped = species_maps(stack, species_tree, lca_only=True)
        notice(
            MAPPED_BY_LCA,
            "the gene tree's inner species do not fit the species tree, so they were replaced by "
            "the LCA mapping.",
            example=f"For example, {error.cause}",
            place=stack.trees[0].place,
        )
    species = species_index(species_tree).label_names.take(mapped)
    return stack.replace(species=species, routes=NO_ROUTES, species_tree=None)


def in_species_tree(tree: Tree, species_tree: Tree) -> Tree:
    """As `all_in_species_tree`, for one tree."""
    return all_in_species_tree(StackOfOne(tree), species_tree).trees[0]


def with_species_tree(tree: Tree, species_tree: Tree) -> Tree:
    """The tree with this species tree as its own."""
    if tree.species_tree is not None and tree.has_events:
        tree = in_species_tree(tree, species_tree)
    return tree.replace(species_tree=species_tree)


def with_portable_species(tree: Tree) -> Tree:
    """Rename the ancestral species that a program only numbered, each after two living species.

    The numbers would mean nothing in a format that does not keep the species tree.
    """
    species_tree = tree.species_tree
    if species_tree is None or not tree.has_events:
        return tree
    root_name = species_tree.names[-1]
    if not root_name.removeprefix(ALE_PREFIX).isdecimal():
        return tree
    return in_species_tree(tree, _without_inner_names(species_tree))


@lru_cache(8)
def _without_inner_names(species_tree: Tree) -> Tree:
    return species_tree.replace(names=species_tree.names.only(species_tree.is_leaf))


class OnSpecies(NamedTuple):
    """Two trees whose leaves are the species of one family."""

    species_tree: Tree  # pruned to those species
    gene_tree: Tree  # with each gene renamed after its species


def as_species(tree: Tree, species_tree: Tree) -> OnSpecies:
    """Make a single-copy gene tree comparable with the species tree."""
    index = species_index(species_tree)
    mapped = species_map(tree, species_tree, lca_only=True)
    copies = np.bincount(mapped[tree.leaves], minlength=len(index.parent))
    if several := [index.labels[species] for species in np.flatnonzero(copies > 1)]:
        raise SeveralCopiesError(
            f"the tree has several genes in {some_of(several)}, so it cannot be read as a species "
            "tree.",
            "`reconbench events --by family` says how well such a family fits the species tree.",
            place=tree.place,
        )
    if copies[~index.is_leaf].any():
        raise InputError(
            "the tree has a gene in an ancestral species.",
            "Check the map of genes to species.",
            place=tree.place,
        )
    labels = index.label_names.take(np.arange(len(index.parent)))
    events = np.where(index.is_leaf, NO_EVENT, SPECIATION).astype(np.int32)
    whole = species_tree.replace(names=labels, species=labels, event=events, declared_rooted=True)
    species = labels.take(mapped).only(tree.is_leaf)
    renamed = tree.replace(names=species, species=species, routes=None, species_tree=None)
    return OnSpecies(species_tree=keep_leaves(whole, copies > 0), gene_tree=renamed)
