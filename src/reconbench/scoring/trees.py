"""Bringing a reference tree or a method's tree into the form in which it is compared."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from reconbench.errors import InputError, notice, some_of
from reconbench.families.family import Family
from reconbench.families.splitting import TAKE_AS_FAMILIES
from reconbench.formats import read_species_tree
from reconbench.methods.sequences import WrongLeavesError
from reconbench.reconciliation.labelling import rooted_for_events
from reconbench.reconciliation.placing import in_species_tree
from reconbench.reconciliation.reconcile import rooted_and_labelled
from reconbench.reconciliation.rooting import root_by
from reconbench.reconciliation.species_tree import species_index
from reconbench.scoring.measures import Needs
from reconbench.trees.names import Names
from reconbench.trees.tree import Tree


class Reference(NamedTuple):
    """`rooted` is what its file said; `tree` has been given a root if its events need one."""

    tree: Tree
    species_tree: Tree | None
    rooted: bool
    shown_species_tree: Tree | None = None  # what methods got, if that is another
    gene_tree: Tree | None = None  # for metrics that see no events, where `tree` is a locus tree


def leaf_difference(found: Sequence[str], expected: Sequence[str]) -> str:
    """In words, or "" if both hold the same names equally often."""
    missing, extra = Counter(expected) - Counter(found), Counter(found) - Counter(expected)
    parts = {"lacks": missing, "adds": extra}
    return " and ".join(
        f"{verb} {some_of(sorted(names))}" for verb, names in parts.items() if names
    )


def load_species_tree(path: str) -> Tree:
    tree = read_species_tree(path)
    if not tree.rooted:
        notice(
            "unrooted_species_tree",
            "the species tree looks unrooted; its root was taken as written.",
            place=path,
        )
    return with_inner_names(tree)


@lru_cache(8)
def with_inner_names(species_tree: Tree) -> Tree:
    """Every node gets a name of its own, by which a method can place a gene there."""
    usable = species_index(species_tree).names
    names = [
        name if usable[node] else f"node_{node}" for node, name in enumerate(species_tree.names)
    ]
    return species_tree.replace(names=Names.of(names), event=None, declared_rooted=True)


def only_tree(family: Family) -> Tree:
    """A reference is one tree, in which each gene has a name of its own."""
    tree, *others = family.trees
    if others:
        raise InputError(
            f"holds {len(others) + 1} trees.",
            "Give one reference.",
            TAKE_AS_FAMILIES,
            place=tree.source,
        )
    if tree.repeated_leaves:
        raise InputError(
            f"has {some_of(tree.repeated_leaves)} more than once.",
            "Give each gene one leaf.",
            place=tree.place,
        )
    return tree


def as_reference(
    tree: Tree, species_tree: Tree | None, needs: Needs, gene_tree: Tree | None = None
) -> Reference:
    """Without a species tree, the one in the reference's own file serves."""
    if species_tree is None and tree.species_tree is not None:
        species_tree = with_inner_names(tree.species_tree)
    if species_tree is None and needs.species_tree:
        raise InputError(f"{needs.species_tree} needs a species tree, and none is given.")
    if species_tree is None and needs.species and not tree.species.given[tree.leaves].all():
        raise InputError(
            f"{needs.species} needs each gene's species.", "Give a map or a species tree."
        )
    return Reference(
        _readied(tree, species_tree, needs), species_tree, tree.rooted, gene_tree=gene_tree
    )


def as_inferred(
    tree: Tree, reference: Reference, needs: Needs, settings: Mapping[str, Any]
) -> Tree:
    """A method's tree. `settings` are keywords of `rooted_and_labelled`."""
    truth = reference.tree
    leaf_of = dict(zip(truth.leaf_names, truth.leaves.tolist(), strict=True))
    if len(tree.leaves) != len(leaf_of) or leaf_of.keys() != set(tree.leaf_names):
        raise WrongLeavesError(f"the tree {leaf_difference(tree.leaf_names, truth.leaf_names)}")
    if truth.species.given[truth.leaves].all():
        nodes = np.arange(len(tree.parent))
        nodes[tree.leaves] = [len(nodes) + leaf_of[gene] for gene in tree.leaf_names]
        tree = tree.replace(species=Names.joined([tree.species, truth.species]).take(nodes))
    if reference.shown_species_tree is None:
        return _readied(tree, reference.species_tree, needs, **settings)
    # It was reconciled with a wrong species tree, so in the true one its lineages may jump.
    assert reference.species_tree is not None
    tree = _readied(tree, reference.shown_species_tree, needs, **settings)
    tree = tree.replace(species_tree=reference.shown_species_tree, partial=True)
    return in_species_tree(tree, reference.species_tree).replace(lost_transfers=1)


def _readied(tree: Tree, species_tree: Tree | None, needs: Needs, **settings: Any) -> Tree:
    if species_tree is not None:
        tree = in_species_tree(tree, species_tree)
    elif not needs.events and settings.get("labelling", "auto") == "auto":
        rooting = settings.get("rooting", "auto")
        if rooting != "auto":
            return root_by(tree.replace(event=None), rooting)
        return rooted_for_events(tree, None) if needs.root else tree
    return rooted_and_labelled(tree, species_tree, **settings)
