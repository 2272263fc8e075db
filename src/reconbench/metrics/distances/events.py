"""Precision, recall and F1 of duplications, transfers and losses, whatever the two topologies."""

import math
from collections import Counter
from collections.abc import Hashable
from functools import partial
from typing import NamedTuple

import numpy as np

from reconbench.metrics.clusters import match_clusters
from reconbench.metrics.forest import Forest, PairFunction
from reconbench.metrics.settings import Settings
from reconbench.reconciliation.event_list import Happening, History
from reconbench.reconciliation.species_tree import NONE
from reconbench.trees.tree import Tree

Keyed = list[tuple[Hashable, Happening]]


class TreeEvents(NamedTuple):
    history: History
    happenings: list[Happening]


def with_inner_species(tree: Tree, settings: Settings) -> Tree:
    """Drop the places that the tree states, if the settings ask for the LCA mapping."""
    if settings.inner_species == "lca":
        return tree.replace(species=tree.species.only(tree.is_leaf), routes=None)
    return tree


def events_of(forest: Forest, row: int, settings: Settings) -> TreeEvents:
    """The events of one tree. They are kept, because other pairs and scores need them too."""
    tree = forest.trees[row]
    memo = forest.stack.memo
    key = tree, settings.species_tree, settings.inner_species
    if key not in memo:
        history = History(with_inner_species(tree, settings), settings.species_tree)
        memo[key] = TreeEvents(history=history, happenings=history.happenings())
    return memo[key]


def _nodes_of_b_in_a(forest: Forest, a: int, b: int) -> dict[int, int]:
    """Map each node of B to the node of A that has the same genes below it, if there is one."""
    layout = forest.layout
    twin_of_a, twin_of_b = np.empty((2, forest.leaves), np.int32)
    match_clusters(layout, a, b, twin_of_a, twin_of_b)
    shared = np.flatnonzero(twin_of_b[: layout.inner[b]] >= 0)
    in_a = np.concatenate([layout.leaf_node[a], layout.node[a, twin_of_b[shared]]])
    in_b = np.concatenate([layout.leaf_node[b], layout.node[b, shared]])
    return dict(zip(in_b.tolist(), in_a.tolist(), strict=True))


def _place(event: Happening, match: str) -> tuple[int, ...]:
    """The species that an event must share with another."""
    if match == "genes":
        return ()
    if event.kind != "transfer" or match == "donor":
        return (event.species,)
    return (event.recipient,) if match == "recipient" else (event.species, event.recipient)


def keyed_events(kind: str, forest: Forest, settings: Settings, a: int, b: int) -> list[Keyed]:
    """Each tree's events of one kind, under keys that are equal exactly if the events match."""
    by_genes = settings.matches_genes
    in_a = _nodes_of_b_in_a(forest, a, b) if by_genes else {}

    def key(event: Happening, row_is_b: bool) -> Hashable:
        place = _place(event, settings.match)
        if NONE in place:
            # An event with no known place matches nothing, so it gets its tree's own key.
            return "B" if row_is_b else "A"
        node = None
        if by_genes:
            node = in_a.get(event.node, -1) if row_is_b else event.node
        return place, node

    def keyed(row: int, row_is_b: bool) -> Keyed:
        events = events_of(forest, row, settings).happenings
        return [(key(event, row_is_b), event) for event in events if event.kind == kind]

    return [keyed(a, row_is_b=False), keyed(b, row_is_b=True)]


def _counts(kind: str, forest: Forest, settings: Settings) -> PairFunction:
    def has_known_losses(row: int) -> bool:
        return events_of(forest, row, settings).history.fits

    def count(a: int, b: int) -> tuple[float, float, float]:
        if kind == "loss" and not (has_known_losses(a) and has_known_losses(b)):
            return math.nan, math.nan, math.nan
        in_a, in_b = keyed_events(kind, forest, settings, a, b)
        true = Counter(key for key, _ in in_a)
        inferred = Counter(key for key, _ in in_b)
        return (true & inferred).total(), true.total(), inferred.total()

    return lambda first, second: np.array(list(map(count, first.tolist(), second.tolist())), float)


duplication = partial(_counts, "duplication")
transfer = partial(_counts, "transfer")
loss = partial(_counts, "loss")
