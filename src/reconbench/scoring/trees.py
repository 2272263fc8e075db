"""Bringing a reference tree or a method's tree into the form in which it is compared."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from reconbench.errors import InputError, notice, some_of
from reconbench.formats import read_species_tree, read_trees
from reconbench.formats.maps import SpeciesMap
from reconbench.methods.sequences import WrongLeavesError
from reconbench.reconciliation.labelling import rooted_for_events
from reconbench.reconciliation.naming import assign_species
from reconbench.reconciliation.placing import in_species_tree
from reconbench.reconciliation.reconcile import rooted_and_labelled
from reconbench.reconciliation.rooting import root_by
from reconbench.reconciliation.species_tree import species_index
from reconbench.scoring.measures import Needs
from reconbench.trees.edit import rename_leaves
from reconbench.trees.names import Names
from reconbench.trees.tree import Tree


class Reference(NamedTuple):
    """`rooted` is what its file said; `tree` has been given a root if its events need one."""

    tree: Tree
    species_tree: Tree | None
    rooted: bool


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
        notice(f"{path}: the species tree looks unrooted; its root was taken as written.")
    return with_inner_names(tree)


def with_inner_names(species_tree: Tree) -> Tree:
    """Every node gets a name of its own, by which a method can place a gene there."""
    usable = species_index(species_tree).names
    names = [
        name if usable[node] else f"node_{node}" for node, name in enumerate(species_tree.names)
    ]
    return species_tree.replace(names=Names.of(names), event=None, declared_rooted=True)


def read_reference_tree(path: str, species_map: str | None = None) -> Tree:
    tree, *others = read_trees(path)
    if others:
        raise InputError(f"{tree.source}: holds {len(others) + 1} trees. Give one reference.")
    if tree.repeated_leaves:
        raise InputError(
            f"{tree.place}: has {some_of(tree.repeated_leaves)} more than once. Give each gene "
            "one leaf."
        )
    return (
        assign_species(tree, SpeciesMap(species_map).species_of(tree.leaf_names))
        if species_map
        else tree
    )


def as_reference(tree: Tree, species_tree: Tree | None, needs: Needs) -> Reference:
    """Without a species tree, the one in the reference's own file serves."""
    if species_tree is None and tree.species_tree is not None:
        species_tree = with_inner_names(tree.species_tree)
    if species_tree is None and needs.species_tree:
        raise InputError(f"{needs.species_tree} needs a species tree, and none is given.")
    if species_tree is None and needs.species and not tree.species.given[tree.leaves].all():
        raise InputError(
            f"{needs.species} needs each gene's species. Give a map or a species tree."
        )
    return Reference(_readied(tree, species_tree, needs), species_tree, tree.rooted)


def read_inferred(
    path: str,
    reference: Reference,
    needs: Needs,
    settings: Mapping[str, Any],
    real_name: Mapping[str, str],
) -> Tree:
    """A method's tree. `settings` are keywords of `rooted_and_labelled`."""
    tree, *others = read_trees(path)
    if others:
        raise InputError(f"{path}: holds {len(others) + 1} trees, and one is wanted.")
    tree, truth = rename_leaves(tree, real_name), reference.tree
    if difference := leaf_difference(tree.leaf_names, truth.leaf_names):
        raise WrongLeavesError(f"the tree {difference}")
    species = truth.species.take(truth.leaves)
    if species.given.all():
        tree = assign_species(tree, dict(zip(truth.leaf_names, species, strict=True)))
    return _readied(tree, reference.species_tree, needs, **settings)


def _readied(tree: Tree, species_tree: Tree | None, needs: Needs, **settings: Any) -> Tree:
    if species_tree is not None:
        tree = in_species_tree(tree, species_tree)
    elif not needs.events and settings.get("labelling", "auto") == "auto":
        rooting = settings.get("rooting", "auto")
        if rooting != "auto":
            return root_by(tree.replace(event=None), rooting)
        return rooted_for_events(tree, None) if needs.root else tree
    return rooted_and_labelled(tree, species_tree, **settings)
