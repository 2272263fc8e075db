"""Precision, recall and F1 of duplications, transfers and losses, whatever the two topologies."""

import math
from collections import Counter
from collections.abc import Hashable
from functools import partial

import numpy as np

from reconbench.metrics.clusters import match_clusters
from reconbench.metrics.forest import Forest, PairFunction
from reconbench.metrics.settings import Settings
from reconbench.reconciliation.history import Happening, History

Keyed = list[tuple[Hashable, Happening]]


def history_of(forest: Forest, row: int, settings: Settings) -> tuple[History, list[Happening]]:
    tree, memo = forest.trees[row], forest.stack.memo
    if (key := (tree, settings.species_tree, settings.inner_species)) not in memo:
        if settings.inner_species == "lca":
            tree = tree.replace(species=tree.species.only(tree.is_leaf), routes=None)
        history = History(tree, settings.species_tree)
        memo[key] = history, history.happenings()
    return memo[key]


def _nodes_of_b_in_a(forest: Forest, a: int, b: int) -> dict[int, int]:
    """Those with the same genes below them."""
    layout = forest.layout
    twin_of_a, twin_of_b = np.empty((2, forest.leaves), np.int32)
    match_clusters(layout, a, b, twin_of_a, twin_of_b)
    shared = np.flatnonzero(twin_of_b[: layout.inner[b]] >= 0)
    in_a = np.concatenate([layout.leaf_node[a], layout.node[a, twin_of_b[shared]]])
    in_b = np.concatenate([layout.leaf_node[b], layout.node[b, shared]])
    return dict(zip(in_b.tolist(), in_a.tolist(), strict=True))


def keyed_events(kind: str, forest: Forest, settings: Settings, a: int, b: int) -> list[Keyed]:
    """Each tree's events of one kind, under keys that are equal exactly if the events match."""
    by_place, by_genes = settings.match != "genes", settings.match != "place"
    in_a = _nodes_of_b_in_a(forest, a, b) if by_genes else {}

    def key(event: Happening, is_second: bool) -> Hashable:
        place = (event.species, event.recipient) if by_place else ()
        genes = (in_a.get(event.node, -1) if is_second else event.node) if by_genes else 0
        is_unplaced = event.species < 0 or (kind == "transfer" and event.recipient < 0)
        return is_second if by_place and is_unplaced else (place, genes)

    return [
        [(key(e, is_second), e) for e in history_of(forest, row, settings)[1] if e.kind == kind]
        for row, is_second in ((a, False), (b, True))
    ]


def _counts(kind: str, forest: Forest, settings: Settings) -> PairFunction:
    def count(a: int, b: int) -> tuple[float, float, float]:
        if kind == "loss" and not all(history_of(forest, row, settings)[0].fits for row in (a, b)):
            return math.nan, math.nan, math.nan
        sides = keyed_events(kind, forest, settings, a, b)
        true, inferred = (Counter(key for key, _ in side) for side in sides)
        return (true & inferred).total(), true.total(), inferred.total()

    return lambda first, second: np.array(list(map(count, first.tolist(), second.tolist())), float)


duplication, transfer, loss = (partial(_counts, k) for k in ("duplication", "transfer", "loss"))
