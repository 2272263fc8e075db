"""Placing a gene tree in a species tree other than the one that it came with."""

from reconbench.errors import InputError, notice
from reconbench.reconciliation.species import given_species, species_map
from reconbench.reconciliation.species_tree import species_index
from reconbench.trees.names import Names
from reconbench.trees.tree import Tree


def in_species_tree(tree: Tree, species_tree: Tree) -> Tree:
    """The tree with all its species named as in `species_tree`, and no species tree of its own.

    Inner species that cannot be placed give way to the LCA mapping, with a notice.
    """
    index = species_index(species_tree)
    labels = [*index.labels, ""]  # the last is NONE's
    lowest = species_map(tree, species_tree, lca_only=True)
    try:
        mapped, find = given_species(tree, index)
        if not tree.has_transfers:  # else a node with no species need not lie at the LCA
            mapped = species_map(tree, species_tree)
        routes = {
            node: route.renamed(lambda name: labels[max(find(name), -1)])
            for node, route in tree.routes.items()
        }
    except InputError as error:
        cause = str(error).partition(" Check the species tree")[0]
        notice(f"{cause} Its inner nodes were mapped by LCA instead.")
        mapped, routes = lowest, {}
    return tree.replace(species=Names.of(labels).take(mapped), routes=routes, species_tree=None)
