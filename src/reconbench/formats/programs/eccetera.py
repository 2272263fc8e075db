"""ecceTERA adds a new root, whose children are the species tree and a leaf `UNSAMPLED`."""

from collections.abc import Collection

from reconbench.formats.nodes import Node
from reconbench.trees.edit import prune
from reconbench.trees.routes import OUTSIDE
from reconbench.trees.tree import Tree


def without_unsampled(species_tree: Tree) -> tuple[Tree, set[str]]:
    """The real species tree, and the names of the nodes that ecceTERA added."""
    real = [name for name in species_tree.leaf_names if name != OUTSIDE]
    if not real or len(real) == len(species_tree.leaves):
        return species_tree, set()
    pruned = prune(species_tree, real)
    return pruned, set(species_tree.names).difference(pruned.names, [""])


def as_outside(node: Node, names: Collection[str]) -> Node:
    """Replace the added species by OUTSIDE. A speciation in one of them counts as a transfer."""
    route = node.route.renamed(lambda name: OUTSIDE if name in names else name)
    if node.begins in names:
        node = node._replace(begins=OUTSIDE)
    if node.species not in names:
        return node._replace(route=route)
    event = "transfer" if node.event == "speciation" else node.event
    return node._replace(event=event, species=OUTSIDE, route=route)
