"""From the scanned trees of ALE or AleRax, with their labels, to reconciled trees.

A sample repeats most of its labels, so each is read once, and each node only points to its reading.
"""

from collections.abc import Callable, Collection, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from reconbench.base.errors import InputError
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
    of_gene: Callable[[str], str]  # the species that a gene's name gives, or ""
    parse: Parser
    # It takes a leaf's label, its parent's event, and whether it is its parent's last child.
    read_leaf: Callable[[str, Item, bool], LabelledBranch]
    # Whether a name may be ALE's number for an inner species. None if no name needs marking.
    is_numbered: Callable[[str], bool] | None = None


class _Readings(NamedTuple):
    """Node `v` has `branches[of_node[v]]`. An inner node has no name, and its own event is last."""

    branches: list[LabelledBranch]
    of_node: _Numbers


def _distinct(first: NDArray[Any], second: NDArray[Any]) -> tuple[list[list[int]], _Numbers]:
    """The distinct pairs in two columns of numbers, and each row's index among them."""
    # Packing each pair into one integer is much faster than np.unique on rows.
    keys, places = np.unique(first.astype(np.int64) << 32 | second, return_inverse=True)
    return np.column_stack((keys >> 32, keys & 0xFFFFFFFF)).tolist(), places


class _Contexts:
    """Each node's context: its parent's own event, and whether it is its parent's last child.

    That decides where its branch begins, since the last child of a transfer arrives. Node `v` has
    the context `meanings[of_node[v]]`. The number 0 stands for no context, as at a root.
    """

    def __init__(self, raw: Stack, readings: _Readings) -> None:
        numbers = {_NO_ITEM: 0}
        own_event = [
            0 if name else numbers.setdefault(items[-1], len(numbers))
            for name, items in readings.branches
        ]
        parent_event = np.array(own_event)[readings.of_node[raw.above]]
        # In postorder, a last child comes directly before its parent.
        is_last = raw.above == np.arange(1, len(raw.above) + 1)
        self.of_node = np.where(raw.above >= 0, 2 * parent_event + is_last, 0)
        self.meanings = [(item, is_last) for item in numbers for is_last in (False, True)]


def _read_labels(raw: Stack, species: Species) -> _Readings:
    """Read each distinct label. Leaves come last, as their reading depends on their parent's."""
    inner = np.flatnonzero(~raw.is_leaf)
    of_node = np.zeros(len(raw.parent), np.intp)
    labels, codes = raw.names.take(inner).codes()
    of_node[inner] = codes
    branches = []
    for number, label in enumerate(labels):
        items = species.parse(label)
        if not items:
            first_node = inner[codes == number][0]
            raise InputError(
                f"the label {label!r} cannot be read as events in the species tree.",
                "Give the file as the program wrote it.",
                place=raw.trees[raw.tree_of[first_node]].place,
            )
        branches.append(LabelledBranch("", items))

    # Trees of one leaf have no inner node, but the contexts need a branch to point to.
    contexts = _Contexts(raw, _Readings(branches or [LabelledBranch("", (_NO_ITEM,))], of_node))
    labels, codes = raw.leaf_names.codes()
    may_have_events = np.array(["." in label or "@" in label for label in labels])
    context_of = np.where(may_have_events[codes], contexts.of_node[raw.leaves], 0)
    pairs, places = _distinct(codes, context_of)
    of_node[raw.leaves] = len(branches) + places
    for code, context in pairs:
        if context:
            above, is_last = contexts.meanings[context]
            branches.append(species.read_leaf(labels[code], above, is_last))
        else:
            branches.append(LabelledBranch(labels[code]))
    return _Readings(branches, of_node)


def _with_numbers_marked(raw: Stack, readings: _Readings, species: Species) -> _Readings:
    """Put ALE_PREFIX before each number of an inner species.

    A living species may have the same number as its name. An event happens in the species where
    the branch below it begins, so the two can be told apart by working from the leaves up.
    """
    assert species.is_numbered is not None
    is_numbered = species.is_numbered
    branches: list[LabelledBranch] = []

    def marked(name: str, below: str) -> str:
        is_inner = name not in species.leaves or below == ALE_PREFIX + name
        return ALE_PREFIX + name if is_inner and is_numbered(name) else name

    @lru_cache(None)
    def marked_branch(reading: int, stays: str, arrives: str) -> tuple[int, str]:
        """Add a marked copy of a branch. Return its number, and the species at its top.

        `stays` and `arrives` are the species at the tops of its node's first and last child.
        """
        gene, items = readings.branches[reading]
        if gene:
            stays = arrives = species.of_gene(gene)
        upwards = []
        for event, name, to in reversed(items):
            below = ALE_PREFIX + name if event == "speciation" else stays
            recipient = marked(to, arrives) if to else ""
            upwards.append(Item(event, marked(name, below), recipient))
            stays = arrives = upwards[-1].species
        branches.append(LabelledBranch(gene, tuple(reversed(upwards))))
        return len(branches) - 1, stays

    # The tops of each node's first and last child. The spare entry is for the roots' parent.
    first_tops, last_tops = [""] * (len(raw.above) + 1), [""] * (len(raw.above) + 1)
    of_node = []
    for node, (reading, above) in enumerate(
        zip(readings.of_node.tolist(), raw.above.tolist(), strict=True)
    ):
        number, top = marked_branch(reading, first_tops[node], last_tops[node])
        last_tops[above] = top
        if not first_tops[above]:
            first_tops[above] = top
        of_node.append(number)
    return _Readings(branches, np.array(of_node))


@lru_cache(2**14)
def _route(items: tuple[Item, ...], arrival: str | None) -> Route:
    """The route of a branch that has these events, and begins with this arrival."""
    route = Route(arrival)
    for item in items:
        if item.to and item.species == OUTSIDE and route == STAYS:
            route = Route(item.to)
        elif item.to:
            route = route.then(Hop(item.species, item.to))
    return route


def _node(branch: LabelledBranch, above: Item, is_last: bool, species: Species) -> Node:
    gene, items = branch
    if OUTSIDE not in (above.species, above.to):
        arrival = above.to if above.to and is_last else None
    elif items and items[0].species == OUTSIDE:
        arrival = OUTSIDE
    else:
        arrival = above.to if above.species == OUTSIDE else None
    if gene:
        return Node(gene, species=species.of_gene(gene), route=_route(items, arrival))
    own = items[-1]
    route = _route(items[:-1], arrival)
    return Node("", event=own.event, species=own.species, route=route, begins=items[0].species)


def _losses(branches: Sequence[LabelledBranch]) -> _Numbers:
    """Every event on a branch, other than its node's own, leaves a loss in a sampled species."""
    return np.array(
        [
            sum([item.species != OUTSIDE for item in (items if gene else items[:-1])])
            for gene, items in branches
        ]
    )


def reconciled(raw: Stack, species: Species, **fields: Any) -> list[Tree]:
    """The trees with the events that their labels give. Every tree also gets the `fields`."""
    readings = _read_labels(raw, species)
    if species.is_numbered:
        readings = _with_numbers_marked(raw, readings, species)
    contexts = _Contexts(raw, readings)
    # A context matters only below a transfer. Dropping the others leaves fewer distinct nodes.
    matters = np.array(
        [OUTSIDE in item or bool(item.to and is_last) for item, is_last in contexts.meanings]
    )
    context_of = np.where(matters[contexts.of_node], contexts.of_node, 0)
    pairs, of_node = _distinct(readings.of_node, context_of)
    nodes = []
    for reading, context in pairs:
        above, is_last = contexts.meanings[context]
        nodes.append(_node(readings.branches[reading], above, is_last, species))
    losses = np.add.reduceat(_losses(readings.branches)[readings.of_node], raw.start[:-1])
    return all_annotated(
        raw,
        nodes,
        of_node,
        by_tree={"losses": losses.tolist()},
        partial=True,  # ALE leaves some transfers out of its labels.
        species_tree=species.tree,
        declared_rooted=True,
        **fields,
    )
