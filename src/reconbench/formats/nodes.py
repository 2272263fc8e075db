"""Building a Tree from the nodes of a file, which may include loss tips and unary nodes."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from reconbench.base.errors import InputError, notice
from reconbench.base.kernels import kernel
from reconbench.trees.columns import NO_ROUTES, RouteColumn
from reconbench.trees.edit import with_stems_down_to
from reconbench.trees.events import DUPLICATION, NO_EVENT, SPECIATION, TRANSFER, code_events
from reconbench.trees.names import Indices, Names
from reconbench.trees.routes import OUTSIDE, STAYS, Route, stem_between
from reconbench.trees.shape import branching_nodes, postorder
from reconbench.trees.stack import Stack, StackOfOne
from reconbench.trees.supports import looks_like_support
from reconbench.trees.tree import Tree

IMPLIED_SPECIATIONS = "implied_speciations"  # a kind of notice


class Node(NamedTuple):
    """What a file says of one node. `species` may be OUTSIDE."""

    name: str
    event: str = ""
    species: str = ""
    is_loss: bool = False
    route: Route = STAYS
    begins: str = ""  # the species of the first event on its branch, if that is not its own


def node_name(label: str) -> str:
    """The name of an inner node whose label is no support, even if it is a number."""
    return f"node_{label}" if looks_like_support(label) else label


def ordered(parent: Sequence[int], length: ArrayLike) -> tuple[Stack, Indices]:
    """Put nodes in postorder. Return the bare trees, and each node's index in the input.

    The nodes may come in any order. The trees keep the order of their roots, whose parent is -1.
    """
    start, own_parent, order = _in_postorder(np.array([*parent, -1], np.int32))
    return Stack.of_shapes(start, own_parent, length=np.array(length, float)[order]), order


@kernel
def _in_postorder(parent: Indices) -> tuple[NDArray[np.int64], Indices, Indices]:
    """The `start` and `parent` of a stack, and each of its nodes' index in the input.

    The last node is spare. It is put above all the roots, so that one traversal orders every tree.
    """
    top, trees = len(parent) - 1, 0
    for node in range(top):
        if parent[node] < 0:
            parent[node] = top
            trees += 1
    order, above = postorder(parent, top)
    start, tree = np.zeros(trees + 1, np.int64), 0
    for node in range(top):
        if above[node] == top:
            above[node] = -1
            tree += 1
            start[tree] = node + 1
        else:
            above[node] -= start[tree]
    return start, above[:top], order[:top]


def assembled(
    parent: Sequence[int], nodes: Sequence[Node], length: ArrayLike, **fields: Any
) -> Tree:
    """Build one tree from its nodes, which may come in any order."""
    raw, order = ordered(parent, length)
    return all_annotated(raw.replace(**fields), nodes, order.astype(np.intp))[0]


def annotated(raw: Tree, nodes: Sequence[Node]) -> Tree:
    """Finish `raw`, which has the shape and lengths of all the file's nodes, with `nodes`."""
    return all_annotated(StackOfOne(raw), nodes, np.arange(len(nodes)))[0]


def all_annotated(
    raw: Stack,
    nodes: Sequence[Node],
    of_node: NDArray[np.intp],
    by_tree: Mapping[str, Sequence[Any]] | None = None,
    names: Names | None = None,
    **fields: Any,
) -> list[Tree]:
    """Like `annotated`, for many trees whose nodes share a few distinct readings.

    Node `v` of the stack is `nodes[of_node[v]]`. If there are `names`, they give each node of the
    stack its name. `by_tree` and `fields` go to `Stack.replace`.
    """
    own_names, labels, species, lost, _, _ = zip(*nodes, strict=True)
    if names is None:
        names = Names.of(own_names).take(of_node)
    if OUTSIDE in species:  # Where such a node goes depends on its parent, so nothing is shared.
        nodes = [nodes[number] for number in of_node.tolist()]
        first_outside = [node.species for node in nodes].index(OUTSIDE)
        source = raw.each("source")[raw.tree_of[first_outside]]
        nodes = _placed_where_they_left(raw.above.tolist(), nodes, source)
        _, labels, species, lost, _, _ = zip(*nodes, strict=True)
        of_node = np.arange(len(nodes))
    is_inner = ~raw.is_leaf
    event, event_names = code_events(labels, set(of_node[is_inner].tolist()))
    stack = raw.replace(
        by_tree=by_tree,
        routes=_route_column(raw, nodes, of_node),
        names=names,
        event=event[of_node] * is_inner,
        event_names=event_names,
        species=Names.of(species).take(of_node),
        **fields,
    )
    return list(_all_without_losses(stack, np.array(lost)[of_node] & raw.is_leaf).trees)


def _route_of_root(node: Node) -> Route:
    """A root has no branch above it. What its file puts there is the family's stem."""
    stem = stem_between(node.begins or node.species, node.route.hops, node.species)
    return Route(sends_to=node.route.sends_to, stem=stem)


def _route_column(raw: Stack, nodes: Sequence[Node], of_node: NDArray[np.intp]) -> RouteColumn:
    numbers = {STAYS: 0}
    code_of = [numbers.setdefault(node.route, len(numbers)) for node in nodes]
    roots = of_node[raw.roots].tolist()
    code_of_root = {
        root: numbers.setdefault(_route_of_root(nodes[root]), len(numbers))
        for root in dict.fromkeys(roots)
    }
    if len(numbers) == 1:
        return NO_ROUTES
    codes = np.array(code_of)[of_node]
    codes[raw.roots] = [code_of_root[root] for root in roots]
    routed = codes.nonzero()[0]
    return RouteColumn(routed, list(numbers), codes[routed])


def _placed_where_they_left(parent: list[int], nodes: list[Node], source: str) -> list[Node]:
    """Give each node outside the species tree the last species that its lineage was in."""
    for at in reversed(range(len(nodes))):  # Parents come first.
        if nodes[at].species != OUTSIDE:
            continue
        route = nodes[at].route
        if route.hops:
            left = route.hops[-1].donor
        elif parent[at] >= 0:
            left = nodes[parent[at]].species
        else:
            left = ""
        if route == STAYS:
            route = Route(arrival=OUTSIDE)
        nodes[at] = nodes[at]._replace(species=left, route=route)
    notice(
        "outside_species",
        "nodes outside the species tree were placed in the species that their lineage left, if "
        "there is one.",
        place=source,
    )
    return nodes


def with_arrivals(parent: Sequence[int], nodes: list[Node]) -> list[Node]:
    """Mark the last child of each transfer as arriving, as it does in a complete history."""
    last_child = {above: node for node, above in enumerate(parent)}
    for above, node in last_child.items():
        if above >= 0 and nodes[above].event == "transfer":
            nodes[node] = nodes[node]._replace(route=Route(arrival=nodes[node].species))
    return nodes


def with_implied_speciations(tree: Tree, reconciled: bool = False) -> Tree:
    """Take bare inner nodes as speciations, where the file marks only the other events."""
    bare = (tree.event == NO_EVENT) & ~tree.is_leaf
    kinds = set(np.unique(tree.event).tolist())
    implied = SPECIATION not in kinds and not kinds.isdisjoint((DUPLICATION, TRANSFER))
    if not (implied or reconciled) or not bare.any():
        return tree
    notice(
        IMPLIED_SPECIATIONS,
        "inner nodes with no event marked were read as speciations.",
        place=tree.source,
    )
    return tree.replace(event=np.where(bare, np.int32(SPECIATION), tree.event))


def _all_without_losses(stack: Stack, lost: NDArray[np.bool_]) -> Stack:
    """Drop and count the loss tips in a mask over all nodes, and suppress unary nodes."""
    kept = branching_nodes(stack.above, ~lost)
    if kept.all():
        return stack
    survives = stack.any_by_tree(kept).tolist()
    if not all(survives):
        raise InputError(
            "the tree has no gene, since every leaf stands for a loss.",
            place=stack.trees[survives.index(False)].place,
        )
    counts = np.add.reduceat(lost, stack.start[:-1], dtype=np.int64)
    losses = (counts + stack.each("losses")).tolist()
    return with_stems_down_to(stack, kept).with_nodes(kept).replace(by_tree={"losses": losses})


def without_losses(tree: Tree, lost: NDArray[np.bool_]) -> Tree:
    return _all_without_losses(StackOfOne(tree), lost).trees[0]
