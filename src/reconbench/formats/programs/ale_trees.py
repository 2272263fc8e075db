"""From the scanned trees of ALE or AleRax, with their labels, to reconciled trees.

A sample repeats most of its labels, so each is read once, and each node only points to its reading.
"""

from collections.abc import Callable, Collection, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from reconbench.errors import InputError
from reconbench.formats.nodes import Node, all_annotated
from reconbench.formats.programs.ale_labels import Item, LabelledBranch, Parser
from reconbench.reconciliation.species_tree import ALE_PREFIX
from reconbench.trees.routes import OUTSIDE, STAYS, Hop, Route
from reconbench.trees.stack import Stack
from reconbench.trees.tree import Tree

_NO_ITEM = Item("", "")
_Numbers = NDArray[np.intp]


class Species(NamedTuple):
    """What a file tells of its species, and how to read its labels."""

    tree: Tree | None
    leaves: Collection[str]
    parse: Parser
    # Of a label, and of the event that it hangs from; the last child of a transfer arrives.
    read_leaf: Callable[[str, Item, bool], LabelledBranch]
    # The names that ALE gave to inner species, where they must be marked as such.
    is_numbered: Callable[[str], bool] | None = None


class _Readings(NamedTuple):
    """Node `v` has `branches[of_node[v]]`. An inner node has no name, and its own event is last."""

    branches: list[LabelledBranch]
    of_node: _Numbers


def _distinct(first: NDArray[Any], second: NDArray[Any]) -> tuple[list[list[int]], _Numbers]:
    """The distinct pairs in two columns of numbers, and each row's place among them."""
    keys, places = np.unique(first.astype(np.int64) << 32 | second, return_inverse=True)
    return np.column_stack((keys >> 32, keys & 0xFFFFFFFF)).tolist(), places


class _Hanging:
    """What each node hangs from: its parent's own event, and whether it is the last child.

    `of_node` has both as one number, which is 0 at a root.
    """

    def __init__(self, raw: Stack, readings: _Readings) -> None:
        numbers = {_NO_ITEM: 0}
        own = [
            0 if name else numbers.setdefault(items[-1], len(numbers))
            for name, items in readings.branches
        ]
        is_last = raw.above == np.arange(1, len(raw.above) + 1)
        self.of_node = (2 * np.array(own)[readings.of_node[raw.above]] + is_last) * (raw.above >= 0)
        self.meanings = [(item, is_last) for item in numbers for is_last in (False, True)]


def _read_labels(raw: Stack, species: Species) -> _Readings:
    """The inner nodes come first, since a leaf's label may have several readings."""
    inner, of_node = np.flatnonzero(~raw.is_leaf), np.zeros(len(raw.parent), np.intp)
    labels, of_node[inner] = raw.names.take(inner).codes()
    branches = []
    for number, label in enumerate(labels):
        if not (items := species.parse(label)):
            raise InputError(
                f"cannot read the label {label!r} as events in its species.",
                "Give the file as the program wrote it.",
                place=raw.trees[raw.tree_of[inner[of_node[inner] == number][0]]].place,
            )
        branches.append(LabelledBranch("", items))
    labels, codes = raw.leaf_names.codes()
    hanging = _Hanging(raw, _Readings(branches or [LabelledBranch("", (_NO_ITEM,))], of_node))
    may_have_events = np.array(["." in label or "@" in label for label in labels])
    pairs, places = _distinct(codes, hanging.of_node[raw.leaves] * may_have_events[codes])
    of_node[raw.leaves] = len(branches) + places
    for code, above in pairs:
        label = labels[code]
        branches.append(
            species.read_leaf(label, *hanging.meanings[above]) if above else LabelledBranch(label)
        )
    return _Readings(branches, of_node)


def _with_numbers_marked(raw: Stack, readings: _Readings, species: Species) -> _Readings:
    """Put ALE_PREFIX before each number of an inner species. A living species may bear it too.

    Each event is where the next one below it is, so they are told apart from the leaves up.
    """
    assert species.is_numbered is not None
    is_numbered, branches = species.is_numbered, list[LabelledBranch]()

    def marked(name: str, below: str) -> str:
        is_inner = name not in species.leaves or below == ALE_PREFIX + name
        return ALE_PREFIX + name if is_inner and is_numbered(name) else name

    @lru_cache(None)
    def marked_branch(reading: int, stays: str, arrives: str) -> tuple[int, str]:
        """Its number among the new branches, and the species at its top."""
        gene, items = readings.branches[reading]
        if gene:
            stays = arrives = gene.partition("_")[0]
        upwards = []
        for event, name, to in reversed(items):
            below = ALE_PREFIX + name if event == "speciation" else stays
            upwards.append(Item(event, marked(name, below), to and marked(to, arrives)))
            stays = arrives = upwards[-1].species
        branches.append(LabelledBranch(gene, tuple(reversed(upwards))))
        return len(branches) - 1, stays

    # The tops of each node's first and last child. The spare entry is for the roots' parent.
    first_tops, last_tops = [""] * (len(raw.above) + 1), [""] * (len(raw.above) + 1)
    of_node = []
    for node, (reading, above) in enumerate(
        zip(readings.of_node.tolist(), raw.above.tolist(), strict=True)
    ):
        number, last_tops[above] = marked_branch(reading, first_tops[node], last_tops[node])
        first_tops[above] = first_tops[above] or last_tops[above]
        of_node.append(number)
    return _Readings(branches, np.array(of_node))


@lru_cache(2**14)
def _route(items: tuple[Item, ...], arrival: str | None) -> Route:
    route = Route(arrival)
    for item in items:
        if item.to and item.species == OUTSIDE and route == STAYS:
            route = Route(item.to)
        elif item.to:
            route = route.then(Hop(item.species, item.to))
    return route


def _node(branch: LabelledBranch, above: Item, is_last: bool, living: Collection[str]) -> Node:
    gene, items = branch
    if OUTSIDE not in above:
        arrival = above.to if above.to and is_last else None
    elif items and items[0].species == OUTSIDE:
        arrival = OUTSIDE
    else:
        arrival = above.to if above.species == OUTSIDE else None
    if gene:
        prefix = gene.partition("_")[0]
        return Node(gene, "", prefix if prefix in living else "", False, _route(items, arrival))
    return Node("", items[-1].event, items[-1].species, False, _route(items[:-1], arrival))


def _losses(branches: Sequence[LabelledBranch]) -> _Numbers:
    """Every event on a branch, other than its node's own, leaves a loss in a sampled species."""
    return np.array(
        [
            sum([item.species != OUTSIDE for item in (items if gene else items[:-1])])
            for gene, items in branches
        ]
    )


def reconciled(raw: Stack, species: Species, **fields: Any) -> list[Tree]:
    """The trees also get these `fields`."""
    readings = _read_labels(raw, species)
    if species.is_numbered:
        readings = _with_numbers_marked(raw, readings, species)
    hanging = _Hanging(raw, readings)
    moves = np.array([OUTSIDE in item or bool(item.to and last) for item, last in hanging.meanings])
    pairs, of_node = _distinct(readings.of_node, hanging.of_node * moves[hanging.of_node])
    nodes = [
        _node(readings.branches[reading], *hanging.meanings[above], species.leaves)
        for reading, above in pairs
    ]
    losses = np.add.reduceat(_losses(readings.branches)[readings.of_node], raw.start[:-1])
    return all_annotated(
        raw,
        nodes,
        of_node,
        by_tree={"losses": losses.tolist()},
        partial=True,  # ALE drops a hop from some labels
        species_tree=species.tree,
        declared_rooted=True,
        **fields,
    )
