"""A distance, taken apart."""

from dataclasses import dataclass
from typing import Unpack

import numpy as np

from reconbench.errors import InputError, distinct_notices
from reconbench.explanations.islands import Edit, Island, differing_islands, edit_script
from reconbench.explanations.shares import Share, node_shares
from reconbench.metrics.api import Options, comparison_for, require_trees
from reconbench.metrics.forest import Forest
from reconbench.metrics.requests import checked_settings
from reconbench.trees.tree import Tree


@dataclass(frozen=True)
class Explanation:
    """The costs of `islands` (for `lrf` and `elrf`) or of `shares` (for `plr`) add up to `value`.

    Node numbers refer to `a` and `b` here, which are the trees as compared: pruned or reduced if
    that was asked for and, if unrooted, both hung from the node next to A's first leaf.
    """

    metric: str
    value: float
    rooted: bool
    a: Tree
    b: Tree
    islands: tuple[Island, ...] = ()
    edits: tuple[Edit, ...] = ()  # for `lrf`: a shortest script from `a` to `b`
    shares: tuple[Share, ...] = ()


def _as_compared(forest: Forest, row: int) -> Tree:
    tree, layout, inner = forest.trees[row], forest.layout, forest.layout.inner[row]
    if forest.rooted or not inner:
        return tree
    # The layout's inner nodes, then its leaves; sorting by first rank keeps siblings in order.
    above = np.concatenate([layout.parent[row, :inner], layout.holder[row]])
    order = np.argsort(np.concatenate([layout.first[row, :inner], layout.rank[row]]))
    parent = np.argsort(order)[above]
    parent[inner - 1] = -1
    event = np.concatenate([tree.event[layout.node[row, :inner]], np.zeros(forest.leaves, int)])
    names = [*[""] * inner, *forest.names]
    return Tree.from_parents(
        parent[order],
        [names[node] for node in order],
        event=event[order],
        event_names=tree.event_names,
        declared_rooted=False,
        name=tree.name,
        source=tree.source,
    )


def explain(
    a: Tree, b: Tree, metric: str = "lrf", rooted: bool | None = None, **options: Unpack[Options]
) -> Explanation:
    """Say where `lrf`, `elrf` or `plr` comes from. The arguments are those of `distance`."""
    if metric not in ("lrf", "elrf", "plr"):
        raise InputError(f"cannot explain {metric!r}. Choose lrf, elrf or plr.")
    if options.get("normalize"):
        raise InputError("an explanation gives the costs themselves. Leave out normalize.")
    comparison = comparison_for(metric, rooted, **options)
    with distinct_notices():
        (values,), forest = comparison.measure_pair(*require_trees((a, b)))
        a, b = _as_compared(forest, 0), _as_compared(forest, 1)
        if metric == "plr":
            shares = node_shares(forest, checked_settings(comparison.requests[0], forest))
            return Explanation(metric, float(values[0]), True, a, b, shares=tuple(shares))
    islands = differing_islands(a, b, metric) if values[0] else []
    edits = edit_script(a, b, islands) if metric == "lrf" else ()
    return Explanation(metric, int(values[0]), forest.rooted, a, b, tuple(islands), tuple(edits))
