"""Reading NHX that `Tree.to_nhx` wrote, by its tags alone.

The general reader must guess what a program meant by a name or by a missing tag. This one guesses
nothing, so a stored tree stays the same when those guesses are improved.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from reconbench.base.errors import InputError
from reconbench.formats import scanner
from reconbench.trees.columns import RouteColumn
from reconbench.trees.events import code_events, event_in_tags
from reconbench.trees.names import Indices, Names
from reconbench.trees.routes import STAYS, Route
from reconbench.trees.stack import Stack
from reconbench.trees.tags import parse_tags, route_in_tags, transfer_ends


class _Node(NamedTuple):
    species: str
    event: str
    route: Route


@lru_cache(2**12)
def _node(comment: str) -> _Node:
    tags = parse_tags(comment)
    _, recipient, *_ = *transfer_ends(tags.get("H", "")), "", ""
    route = route_in_tags(tags)._replace(sends_to=recipient)
    return _Node(tags.get("S", ""), event_in_tags(tags, name=""), route)


def _routes(distinct: Sequence[_Node], codes: Indices, above: Indices) -> RouteColumn:
    """A transfer's tag repeats the recipient that its child's `Arrival=` gives."""
    nodes = np.flatnonzero(np.array([node.route != STAYS for node in distinct])[codes])
    own = zip(nodes.tolist(), codes[nodes].tolist(), strict=True)
    routes = {node: distinct[code].route for node, code in own}
    for sender in [int(above[node]) for node, route in routes.items() if route.arrival]:
        if sender in routes:
            routes[sender] = routes[sender]._replace(sends_to="")
    return RouteColumn.of_nodes({node: route for node, route in routes.items() if route != STAYS})


def literal_stack(texts: Sequence[str], source: str) -> Stack:
    """The trees, with all that their nodes have. What belongs to a whole tree is not read."""
    scan, outcome, _ = scanner.scan("\n".join(texts).encode())
    if outcome != scanner.DONE or len(scan.trees) - 1 != len(texts):
        raise InputError("a tree is not valid NHX.", "Copy the folder again.", place=source)
    start = np.append(0, scan.trees[:-1, scanner.END_NODE]).astype(np.int64)
    nodes = slice(start[-1])
    comments = Names(scan.comments, scan.comment_spans[nodes])
    stack = Stack.of_shapes(
        start,
        scan.parent[nodes],
        names=Names(scan.names, scan.name_spans[nodes]),
        length=Names(scan.lengths, scan.length_spans[nodes]),
        comments=comments,
        source=source,
    )
    different, codes = comments.codes()
    distinct = list(map(_node, different))
    event, event_names = code_events([node.event for node in distinct], range(len(distinct)))
    return stack.replace(
        event=event[codes],
        event_names=event_names,
        species=Names.of(node.species for node in distinct).take(codes),
        routes=_routes(distinct, codes, stack.above),
    )
