"""A distance, taken apart."""

from dataclasses import dataclass, replace
from typing import Unpack

import numpy as np

from reconbench.errors import InputError, distinct_notices
from reconbench.explanations.islands import Edit, Island, differing_islands, edit_script
from reconbench.explanations.matches import Finding, Match, event_findings, split_matches
from reconbench.explanations.scripts import islands_and_edits
from reconbench.explanations.shares import Share, node_shares
from reconbench.metrics.api import Options, comparison_for, require_trees
from reconbench.metrics.distances.elrf_exact import Bounds
from reconbench.metrics.distances.matching import KINDS as MATCHING
from reconbench.metrics.forest import Forest
from reconbench.metrics.requests import checked_settings
from reconbench.metrics.table import METRICS
from reconbench.trees.events import NO_EVENT
from reconbench.trees.tree import Tree

_SCRIPTED = ("elrf_exact", "elrf_upper")
_EVENT_SCORES = [name for name, row in METRICS.items() if row.parameter == "match"]
EXPLAINED = ("lrf", "elrf", *_SCRIPTED, "plr", *MATCHING, *_EVENT_SCORES)


@dataclass(frozen=True)
class Explanation:
    """The costs of `islands`, `shares` or `matching` add up to `value`; `events` give a score.

    Node numbers refer to `a` and `b` here, which are the trees as compared: pruned or reduced if
    that was asked for and, if unrooted, both hung from the node next to one leaf.
    """

    metric: str
    value: float
    rooted: bool
    a: Tree
    b: Tree
    islands: tuple[Island, ...] = ()
    edits: tuple[Edit, ...] = ()  # from `a` to `b`, as many as `value`
    shares: tuple[Share, ...] = ()  # for `plr`
    matching: tuple[Match, ...] = ()  # for the distances that match splits
    events: tuple[Finding, ...] = ()  # for event scores
    species_tree: Tree | None = None  # in which those events lie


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
    """Say where a distance or a score comes from. The arguments are those of `distance`.

    `lrf` and `elrf` give islands; `lrf`, `elrf_exact` and `elrf_upper` an edit script too; `plr`
    each node's share; the distances that match splits their matching; and event scores each event.
    """
    if metric not in EXPLAINED:
        raise InputError(f"cannot explain {metric!r}.", f"Choose from {', '.join(EXPLAINED)}.")
    if options.get("normalize"):
        raise InputError("an explanation gives the costs themselves.", "Leave out normalize.")
    comparison = comparison_for(metric, rooted, **options)
    with distinct_notices():
        (values,), forest = comparison.measure_pair(*require_trees((a, b)))
        (request,) = comparison.requests
        forest = forest.unrooted if request.metric.ignores_root else forest
        if metric in _SCRIPTED:
            forest = (bounds := Bounds(forest.trees[0], forest.trees[1], forest.rooted)).forest
        a, b = _as_compared(forest, 0), _as_compared(forest, 1)
        value = int(values[0]) if request.metric.integer else float(values[0])
        found, settings = (
            Explanation(metric, value, forest.rooted, a, b),
            checked_settings(request, forest),
        )
        if metric == "plr":
            return replace(found, shares=tuple(node_shares(forest, settings)))
        if request.metric.parameter == "match":
            events = event_findings(metric.partition("_")[0], forest, settings)
            return replace(found, events=tuple(events), species_tree=settings.species_tree)
    if metric in MATCHING:
        return replace(found, matching=tuple(split_matches(metric, forest, a, b)))
    if metric in _SCRIPTED:
        islands, edits = islands_and_edits(bounds, a, b)
    else:
        islands = differing_islands(a, b, metric) if value else []
        edits = list(edit_script(a, b, islands)) if metric == "lrf" else []
    return replace(found, islands=tuple(islands), edits=tuple(edits))


def with_bare_nodes_as_a_kind(tree: Tree) -> Tree:
    """So that LRF can show where two trees differ, whatever events they lack."""
    bare = ~tree.is_leaf & (tree.event == NO_EVENT)
    event = np.where(bare, np.int32(len(tree.event_names)), tree.event)
    return tree.replace(event=event, event_names=(*tree.event_names, "no event"))
