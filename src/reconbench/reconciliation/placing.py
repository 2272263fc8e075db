"""Placing a gene tree in a species tree other than the one that it came with."""

from reconbench.errors import InputError, notice
from reconbench.reconciliation.species import species_index, species_map
from reconbench.trees.tree import Tree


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
