"""Which splits, and which events, of two trees were matched."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from reconbench.metrics.clusters import match_clusters
from reconbench.metrics.distances.events import history_of, keyed_events
from reconbench.metrics.distances.matching import costs_of, match_splits
from reconbench.metrics.forest import Forest
from reconbench.metrics.settings import Settings
from reconbench.reconciliation.history import Event, Happening
from reconbench.trees.tree import Tree


@dataclass(frozen=True)
class Match:
    """The branches above an inner node of each tree; None where a split is left without a match."""

    node_a: int | None
    node_b: int | None
    cost: float


@dataclass(frozen=True)
class Finding:
    """An event of both trees is `found`, one of A alone `missed`, and one of B alone `false`."""

    status: Literal["found", "missed", "false"]
    event: Event
    happening: Happening = field(repr=False)  # in B if it is false, else in A


def split_matches(metric: str, forest: Forest, a: Tree, b: Tree) -> Iterator[Match]:
    """The whole matching, the dearest first. `a` and `b` are the trees as they were laid out."""
    nodes, paid = match_splits(forest.layout, costs_of(metric, forest.leaves), 0, 1)
    pairs = list(zip(*nodes.tolist(), paid.tolist(), strict=True))
    twins = np.empty((2, forest.leaves), np.int32)
    match_clusters(forest.layout, 0, 1, twins[0], twins[1])
    set_aside = set(range(forest.layout.inner[0] - 1)).difference(nodes[0].tolist())
    pairs += [(node, twins[0, node], 0.0) for node in sorted(set_aside)]
    in_a, in_b = ([*np.flatnonzero(~tree.is_leaf).tolist(), None] for tree in (a, b))
    for x, y, cost in sorted(pairs, key=lambda pair: -pair[2]):
        yield Match(in_a[x], in_b[y], cost)


def event_findings(kind: str, forest: Forest, settings: Settings) -> Iterator[Finding]:
    sides = keyed_events(kind, forest, settings, 0, 1)
    for row, events in enumerate(sides):
        history, unused = (
            history_of(forest, row, settings)[0],
            Counter(k for k, _ in sides[1 - row]),
        )
        for key, happening in events:
            unused[key] -= 1
            if unused[key] < 0:
                yield Finding("false" if row else "missed", history.named(happening), happening)
            elif not row:
                yield Finding("found", history.named(happening), happening)
