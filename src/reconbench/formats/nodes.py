"""From what a file says of each of its nodes, lost and unary ones too, to a proper Tree."""

from collections.abc import Mapping, Sequence
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from reconbench.errors import InputError, notice
from reconbench.trees.columns import NO_ROUTES, RouteColumn
from reconbench.trees.events import DUPLICATION, NO_EVENT, SPECIATION, TRANSFER, code_events
from reconbench.trees.names import Indices, Names
from reconbench.trees.routes import OUTSIDE, STAYS, Route
from reconbench.trees.shape import branching_nodes, postorder
from reconbench.trees.stack import Stack
from reconbench.trees.tree import Tree


class Node(NamedTuple):
    """`species` may be OUTSIDE."""

    name: str
    event: str = ""
    species: str = ""
    is_loss: bool = False
    route: Route = STAYS


def ordered(parent: Sequence[int], length: ArrayLike) -> tuple[Stack, Indices]:
    """Bare trees, and the place of each of their nodes in the input.

    The nodes may come in any order. The trees keep the order of their roots, whose parent is -1.
    """
    parents = np.array([*parent, -1], np.int32)
    parents[:-1][parents[:-1] < 0] = top = len(parent)  # one node above all the roots
    order, above = (column[:-1] for column in postorder(parents, top))
    ends = np.flatnonzero(above == top) + 1
    start = np.append(0, ends)
    own = np.where(above == top, -1, above - start[:-1].repeat(np.diff(start))).astype(np.int32)
    return Stack.of_shapes(start, own, length=np.array(length, float)[order]), order


def assembled(
    parent: Sequence[int], nodes: Sequence[Node], length: ArrayLike, **fields: Any
) -> Tree:
    """From the nodes of one tree, in any order."""
    raw, order = ordered(parent, length)
    return all_annotated(raw.replace(**fields), nodes, order.astype(np.intp))[0]


def annotated(raw: Tree, nodes: Sequence[Node]) -> Tree:
    """`raw` still has all the nodes of the file, and gives only their shape and lengths."""
    return all_annotated(Stack([raw]), nodes, np.arange(len(nodes)))[0]


def all_annotated(
    raw: Stack,
    nodes: Sequence[Node],
    of_node: NDArray[np.intp],
    by_tree: Mapping[str, Sequence[Any]] | None = None,
    **fields: Any,
) -> list[Tree]:
    """As `annotated`, where node `v` is `nodes[of_node[v]]`. The rest is as for `Stack.replace`."""
    names, labels, species, lost, routes = zip(*nodes, strict=True)
    if OUTSIDE in species:
        nodes = [nodes[number] for number in of_node.tolist()]
        source = raw.each("source")[raw.tree_of[[node.species for node in nodes].index(OUTSIDE)]]
        nodes = _placed_where_they_left(raw.above.tolist(), nodes, source)
        names, labels, species, lost, routes = zip(*nodes, strict=True)
        of_node = np.arange(len(nodes))
    event, event_names = code_events(labels, set(of_node[~raw.is_leaf].tolist()))
    stack = raw.replace(
        by_tree=by_tree,
        routes=_route_column(raw, routes, of_node),
        names=Names.of(names).take(of_node),
        event=event[of_node] * ~raw.is_leaf,
        event_names=event_names,
        species=Names.of(species).take(of_node),
        **fields,
    )
    return list(_all_without_losses(stack, np.array(lost)[of_node] & raw.is_leaf).trees)


def _route_column(raw: Stack, routes: Sequence[Route], of_node: NDArray[np.intp]) -> RouteColumn:
    numbers = {STAYS: 0}
    codes = np.array([numbers.setdefault(route, len(numbers)) for route in routes])[of_node]
    if len(numbers) == 1:
        return NO_ROUTES
    for root in raw.roots[codes[raw.roots] > 0].tolist():  # which has no branch
        codes[root] = numbers.setdefault(
            Route(sends_to=routes[of_node[root]].sends_to), len(numbers)
        )
    nodes = codes.nonzero()[0]
    return RouteColumn(nodes, list(numbers), codes[nodes])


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


def _all_without_losses(stack: Stack, lost: NDArray[np.bool_]) -> Stack:
    """Drop and count the loss tips in a mask over all nodes, and suppress unary nodes."""
    kept = branching_nodes(stack.above, ~lost)
    if kept.all():
        return stack
    if not (survives := stack.any_by_tree(kept)).all():
        raise InputError("no leaf would be left.", place=stack.trees[int(survives.argmin())].place)
    counts = np.add.reduceat(lost, stack.start[:-1], dtype=np.int64)
    for source in dict.fromkeys(compress(stack.each("source"), counts.tolist())):
        notice("loss_tips", "tips that stand for gene losses were dropped.", place=source)
    losses = (counts + stack.each("losses")).tolist()
    return stack.with_nodes(kept).replace(by_tree={"losses": losses})


def without_losses(tree: Tree, lost: NDArray[np.bool_]) -> Tree:
    return _all_without_losses(Stack([tree]), lost).trees[0]
