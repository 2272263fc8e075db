"""Placing a gene tree in a species tree other than the one that it came with."""

from functools import lru_cache

import numpy as np

from reconbench.errors import InputError, notice, some_of
from reconbench.reconciliation.species import given_species, species_map
from reconbench.reconciliation.species_tree import ALE_PREFIX, species_index
from reconbench.trees.edit import keep_leaves
from reconbench.trees.events import NO_EVENT, SPECIATION
from reconbench.trees.tree import Tree


class SeveralCopiesError(InputError):
    """A gene tree is no tree of species."""


def in_species_tree(tree: Tree, species_tree: Tree) -> Tree:
    """The tree with all its species named as in `species_tree`, and no species tree of its own.

    Inner species that cannot be placed give way to the LCA mapping, with a notice.
    """
    index = species_index(species_tree)
    routes = {}
    try:
        if tree.has_transfers:  # then a node with no species need not lie at the LCA
            mapped, find = given_species(tree, index)
            routes = {
                node: route.renamed(lambda name: index.label_names[max(find(name), -1)])
                for node, route in tree.routes.items()
            }
        else:
            mapped = species_map(tree, species_tree)
    except InputError as error:
        mapped = species_map(tree, species_tree, lca_only=True)
        notice(
            "mapped_by_lca",
            "its inner species do not fit the species tree, so its "
            " inner nodes were mapped by LCA.",
            example=f"For example, {error.cause}",
            place=tree.place,
        )
    return tree.replace(species=index.label_names.take(mapped), routes=routes, species_tree=None)


def with_species_tree(tree: Tree, species_tree: Tree) -> Tree:
    """The tree with this species tree as its own."""
    if tree.species_tree is not None and tree.has_events:
        tree = in_species_tree(tree, species_tree)
    return tree.replace(species_tree=species_tree)


def with_portable_species(tree: Tree) -> Tree:
    """For a format that keeps no species tree, where a program's numbers would mean nothing.

    Numbered ancestors are then named after two of their living species.
    """
    own = tree.species_tree
    if own is None or not tree.has_events or not own.names[-1].removeprefix(ALE_PREFIX).isdecimal():
        return tree
    return in_species_tree(tree, _without_inner_names(own))


@lru_cache(8)
def _without_inner_names(species_tree: Tree) -> Tree:
    return species_tree.replace(names=species_tree.names.only(species_tree.is_leaf))


def as_species(tree: Tree, species_tree: Tree) -> tuple[Tree, Tree]:
    """The species tree on a single-copy family's species, and its gene tree with their names."""
    index = species_index(species_tree)
    mapped = species_map(tree, species_tree, lca_only=True)
    copies = np.bincount(mapped[tree.leaves], minlength=len(index.parent))
    if several := [index.labels[species] for species in np.flatnonzero(copies > 1)]:
        raise SeveralCopiesError(
            f"has several genes in {some_of(several)}, so it is no tree of species.",
            "`reconbench events --by family` says how well such a family fits the species tree.",
            place=tree.place,
        )
    if copies[~index.is_leaf].any():
        raise InputError("has a gene in an ancestral species.", "Check its map.", place=tree.place)
    labels = index.label_names.take(np.arange(len(index.parent)))
    events = np.where(index.is_leaf, NO_EVENT, SPECIATION).astype(np.int32)
    whole = species_tree.replace(names=labels, species=labels, event=events, declared_rooted=True)
    species = labels.take(mapped).only(tree.is_leaf)
    renamed = tree.replace(names=species, species=species, routes=None, species_tree=None)
    return keep_leaves(whole, copies > 0), renamed
