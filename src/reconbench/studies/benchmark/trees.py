"""Bringing a reference tree or a method's tree into the form in which it is compared."""

from collections import Counter
from collections.abc import Sequence

from reconbench.errors import InputError, notice, some_of
from reconbench.infer.events import label_by_overlap, label_by_reconciliation
from reconbench.trees.rooting import root_at_midpoint, root_by_duplications
from reconbench.trees.species import species_index, species_map
from reconbench.trees.tree import Tree


def leaf_difference(found: Sequence[str], expected: Sequence[str]) -> str:
    """In words, or "" if both hold the same names equally often."""
    missing, extra = Counter(expected) - Counter(found), Counter(found) - Counter(expected)
    parts = {"lacks": missing, "adds": extra}
    return " and ".join(
        f"{verb} {some_of(sorted(names))}" for verb, names in parts.items() if names
    )


def in_species_tree(tree: Tree, species_tree: Tree) -> Tree:
    """The tree with its nodes' species named as in `species_tree`.

    A file may hold its own copy of the species tree, with other inner names. Inner species that
    cannot be placed give way to the LCA mapping, with a notice.
    """
    lowest = species_map(tree, species_tree, lca_only=True)
    try:
        if tree.species_tree is None:
            mapped = species_map(tree, species_tree)
        else:
            copy = tree.species_tree.replace(species=tree.species_tree.names)
            mapped = species_map(copy, species_tree, lca_only=True)[species_map(tree, copy)]
    except InputError as error:
        cause = str(error).partition(" Check the species tree")[0]
        notice(f"{cause} Its inner nodes were mapped by LCA instead.")
        mapped = lowest
    return tree.replace(species=species_index(species_tree).names.take(mapped), species_tree=None)


def labelled(
    tree: Tree, species_tree: Tree, rooting: str = "auto", labelling: str = "auto"
) -> Tree:
    """Rooted and labelled. `auto` keeps the tree's own root, and its events if none is missing."""
    if rooting != "auto" or not tree.rooted:
        bare = tree.replace(event=None)
        at_midpoint = rooting == "midpoint"
        tree = root_at_midpoint(bare) if at_midpoint else root_by_duplications(bare, species_tree)
    if labelling == "overlap":
        return label_by_overlap(tree, species_tree)
    if labelling == "auto" and tree.has_events:
        if tree.event[~tree.is_leaf].all():
            return tree
        notice(f"{tree.place}: some nodes have no event, so all were labelled by reconciliation.")
    return label_by_reconciliation(tree, species_tree)
