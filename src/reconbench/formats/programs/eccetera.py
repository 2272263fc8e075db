"""ecceTERA adds a new root, whose children are the species tree and a leaf `UNSAMPLED`."""

from collections.abc import Collection, Sequence

from reconbench.formats.nodes import Node
from reconbench.formats.recphyloxml_clades import Clade
from reconbench.trees.edit import prune
from reconbench.trees.routes import OUTSIDE, STAYS
from reconbench.trees.tree import Tree


def without_unsampled(species_tree: Tree) -> tuple[Tree, set[str]]:
    """The real species tree, and the names of the nodes that ecceTERA added."""
    real = [name for name in species_tree.leaf_names if name != OUTSIDE]
    if not real or len(real) == len(species_tree.leaves):
        return species_tree, set()
    pruned = prune(species_tree, real)
    return pruned, set(species_tree.names).difference(pruned.names, [""])


def without_false_arrivals(clades: Sequence[Clade], parent: Sequence[int]) -> list[Clade]:
    """ecceTERA also writes a <transferBack> for a gene that only leaves for UNSAMPLED.

    Its cost has no such transfer. A real arrival is below a transfer from another species.
    """
    found = list(clades)
    for at, (clade, above) in enumerate(zip(clades, parent, strict=True)):
        if clade.tags != ("transferBack", "branchingOut") or above < 0:
            continue
        node, upper = clade.node, clades[above].node
        if upper.event != "transfer" or upper.species == node.species:
            found[at] = Clade(node._replace(route=STAYS, begins=node.species), clade.tags[1:])
    return found


def as_outside(node: Node, names: Collection[str]) -> Node:
    """Replace the added species by OUTSIDE.

    A speciation or a duplication there counts as a transfer, since its genes survive only by one.
    """
    route = node.route.renamed(lambda name: OUTSIDE if name in names else name)
    if node.begins in names:
        node = node._replace(begins=OUTSIDE)
    if node.species not in names:
        return node._replace(route=route)
    event = "transfer" if node.event in ("speciation", "duplication") else node.event
    return node._replace(event=event, species=OUTSIDE, route=route)
