"""GeneRax's NHX: `H=Y@donor@recipient` on the node that branches. It leaves out hops."""

import numpy as np
from numpy.typing import NDArray

from reconbench.trees.events import TRANSFER
from reconbench.trees.routes import STAYS
from reconbench.trees.tags import transfer_ends
from reconbench.trees.tree import Tree


def with_transfers(tree: Tree, nodes: NDArray[np.intp]) -> Tree:
    """Mark the nodes with H=Y as transfers.

    GeneRax does not say which child arrives. It is known only if exactly one is in the recipient.
    """
    event = tree.event.copy()
    routes = dict(tree.routes)
    senders = {int(tree.parent[n]) for n, route in routes.items() if route.arrival is not None}
    branching = nodes[~tree.is_leaf[nodes]]
    event[branching] = TRANSFER
    for node in set(branching.tolist()) - senders:
        ends = transfer_ends(tree.tags(node).get("H", ""))
        recipient = ends[1] if len(ends) > 1 else ""
        if not recipient:
            continue
        last_two_children = (node - 1, int(tree.subtree_start[node - 1]) - 1)
        there = [child for child in last_two_children if tree.species[child] == recipient]
        if len(there) == 1 and tree.parent[there[0]] == node:
            routes[there[0]] = routes.get(there[0], STAYS)._replace(arrival=recipient)
        else:
            routes[node] = routes.get(node, STAYS)._replace(sends_to=recipient)
    return tree.replace(event=event, routes=routes, lost_transfers=len(nodes) - len(branching))
