"""From what a file says of each of its nodes, lost and unary ones too, to a proper Tree."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from reconbench.errors import notice
from reconbench.trees.edit import keep_leaves
from reconbench.trees.events import DUPLICATION, NO_EVENT, SPECIATION, TRANSFER, code_events
from reconbench.trees.names import Names
from reconbench.trees.routes import OUTSIDE, STAYS, Route
from reconbench.trees.shape import postorder
from reconbench.trees.tree import Tree


class Node(NamedTuple):
    """`species` may be OUTSIDE."""

    name: str
    event: str = ""
    species: str = ""
    is_loss: bool = False
    route: Route = STAYS


def assembled(
    parent: Sequence[int], nodes: Sequence[Node], length: ArrayLike, **fields: Any
) -> Tree:
    """From nodes in any order but with the root first."""
    order, ordered_parent = postorder(np.array(parent, np.int32), 0)
    raw = Tree(
        ordered_parent, Names.blank(len(order)), length=np.array(length, float)[order], **fields
    )
    return annotated(raw, [nodes[node] for node in order.tolist()])


def annotated(raw: Tree, nodes: Sequence[Node]) -> Tree:
    """`raw` still has all the nodes of the file, and gives only their shape and lengths."""
    parent = raw.parent.tolist()
    if OUTSIDE in [node.species for node in nodes]:
        nodes = _placed_where_they_left(parent, list(nodes), raw.source)
    names, labels, species, lost, routes = zip(*nodes, strict=True)
    event, event_names = code_events(labels, set(parent))
    tree = raw.replace(
        names=Names.of(names),
        event=event,
        event_names=event_names,
        species=Names.of(species),
        routes={node: route for node, route in enumerate(routes[:-1]) if route != STAYS}
        | ({len(parent) - 1: Route(sends_to=routes[-1].sends_to)} if routes[-1].sends_to else {}),
    )
    return without_losses(tree, np.array(lost) & tree.is_leaf)


def _placed_where_they_left(parent: list[int], nodes: list[Node], source: str) -> list[Node]:
    for at in reversed(range(len(nodes))):
        if nodes[at].species == OUTSIDE:
            route, left = nodes[at].route, nodes[parent[at]].species if parent[at] >= 0 else ""
            left = route.hops[-1].donor if route.hops else left
            route = route._replace(arrival=OUTSIDE) if route == STAYS else route
            nodes[at] = nodes[at]._replace(species=left, route=route)
    notice(
        "outside_species",
        "nodes outside the species tree were placed in the species that their lineage left, if "
        "any.",
        place=source,
    )
    return nodes


def with_arrivals(parent: Sequence[int], nodes: list[Node]) -> list[Node]:
    """For a complete history, where the last child of a transfer is in the recipient."""
    last_child = {above: node for node, above in enumerate(parent)}
    for above, node in last_child.items():
        if above >= 0 and nodes[above].event == "transfer":
            nodes[node] = nodes[node]._replace(route=Route(nodes[node].species))
    return nodes


def with_implied_speciations(tree: Tree, reconciled: bool = False) -> Tree:
    """Take bare inner nodes as speciations, where the file marks only the other events."""
    bare = (tree.event == NO_EVENT) & ~tree.is_leaf
    kinds = set(np.unique(tree.event).tolist())
    implied = SPECIATION not in kinds and not kinds.isdisjoint((DUPLICATION, TRANSFER))
    if not (implied or reconciled) or not bare.any():
        return tree
    notice(
        "implied_speciations",
        "inner nodes with no event marked were read as speciations.",
        place=tree.source,
    )
    return tree.replace(event=np.where(bare, np.int32(SPECIATION), tree.event))


def without_losses(tree: Tree, lost: NDArray[np.bool_]) -> Tree:
    """Drop and count the loss tips in a mask over all nodes, and suppress unary nodes."""
    if count := int(np.count_nonzero(lost)):
        notice("loss_tips", "tips that stand for gene losses were dropped.", place=tree.source)
        tree = tree.replace(losses=tree.losses + count)
    return keep_leaves(tree, ~lost).replace(optima=tree.optima)  # it is still the same history
