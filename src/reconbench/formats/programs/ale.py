"""The reconciled trees of ALE and AleRax. `ale_labels` has the syntax of their labels."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from reconbench.errors import InputError, notice
from reconbench.formats.newick import only_spans, read_newick, scanned_trees
from reconbench.formats.nodes import Node, annotated
from reconbench.formats.programs.ale_labels import (
    Item,
    Leaf,
    Parser,
    ale_parser,
    alerax_parser,
    leaf_by_numbers,
    leaf_in_tree,
)
from reconbench.reconciliation.species_tree import ALE_PREFIX
from reconbench.trees.edit import children_of
from reconbench.trees.events import DUPLICATION, TRANSFER
from reconbench.trees.names import Names
from reconbench.trees.routes import OUTSIDE, STAYS, Hop, Route
from reconbench.trees.tree import Tree

_SPECIES_TREE = re.compile(rb"(?:^|[\r\n])S:[ \t]*(\([^\r\n]*)")
_FAMILY = re.compile(rb"Input ale from:\s*(?:[^\r\n]*/)?([^\r\n/]*?)(?:\.ale)?[\r\n]")
_SAMPLES = re.compile(rb"(?<![\d.])(\d{1,9}) reconciled G-s:")
_GENE_TREE = re.compile(rb"(?:[\r\n]|reconciled G:)[ \t]*([^\s#][^\r\n\t]*;)")
_TOTALS = re.compile(rb"[\r\n]# of")
_STATED = re.compile(rb"[\r\n]Total\s+(\d{1,9}(?:\.\d+)?)\s+(\d{1,9}(?:\.\d+)?)\s")
_EVENT = re.compile(rb"\.[DT]@")
_DOTTED = re.compile(rb"\.[DT]@([^@>:,;()]{1,200}?)(?:->|[:,;)])")
_INNER_NUMBER = re.compile(rb"\)\.(\d{1,9})")


class _Species(NamedTuple):
    """What a file tells of its species, and how to read a leaf's label."""

    tree: Tree | None
    leaves: Collection[str]
    # Of a label, and of the event that it hangs from; the last child of a transfer arrives.
    read_leaf: Callable[[str, Item, bool], Leaf]
    # The names that ALE gave to inner species, where they must be marked as such.
    is_numbered: Callable[[str], bool] | None = None


def _route(items: list[Item], arrival: str | None) -> Route:
    route = Route(arrival)
    for item in items:
        if item.to and item.species == OUTSIDE and route == STAYS:
            route = Route(item.to)
        elif item.to:
            route = route.then(Hop(item.species, item.to))
    return route


def _mark_numbers(
    events: list[list[Item]], children: list[list[int]], genes: list[str], species: _Species
) -> None:
    """Put ALE_PREFIX before each number of an inner species. A living species may bear it too.

    Each event is where the next one below it is, so they are told apart from the leaves up.
    """
    assert species.is_numbered is not None
    is_numbered, top = species.is_numbered, [gene.partition("_")[0] for gene in genes]

    def marked(name: str, below: str) -> str:
        is_inner = name not in species.leaves or below == ALE_PREFIX + name
        return ALE_PREFIX + name if is_inner and is_numbered(name) else name

    for node, items in enumerate(events):
        stays, arrives = top[node], top[node]
        if children[node]:
            stays, arrives = top[children[node][0]], top[children[node][-1]]
        for at in reversed(range(len(items))):
            event, name, to = items[at]
            below = ALE_PREFIX + name if event == "speciation" else stays
            items[at] = Item(event, marked(name, below), to and marked(to, arrives))
            top[node] = stays = arrives = items[at].species


def _reconciled(raw: Tree, parse: Parser, species: _Species) -> Tree:
    labels, children, parent = list(raw.names), children_of(raw), raw.parent.tolist()
    events: list[list[Item]] = [[] for _ in labels]  # of each branch from the top, then its node's
    for node in reversed(range(len(labels))):
        if children[node]:
            events[node] = parse(labels[node]) or []
            if not events[node]:
                raise InputError(
                    f"cannot read the label {labels[node]!r} as events in its species.",
                    "Give the file as the program wrote it.",
                    place=raw.place,
                )
        elif parent[node] >= 0:
            above, is_last = events[parent[node]][-1], node == children[parent[node]][-1]
            labels[node], events[node] = species.read_leaf(labels[node], above, is_last)
    if species.is_numbered:
        _mark_numbers(events, children, labels, species)
    own = {node: items.pop() for node, items in enumerate(events) if children[node]}
    nodes = []
    for node, label in enumerate(labels):
        if node in own:
            nodes.append(Node("", own[node].event, own[node].species))
        else:
            name = label.partition("_")[0]
            nodes.append(Node(label, species=name if name in species.leaves else ""))

    def is_outside(node: int) -> bool:
        first = events[node][0].species if events[node] else nodes[node].species
        return first == OUTSIDE

    for node, event in own.items():
        for child in children[node]:
            if OUTSIDE in (event.species, event.to):
                came_back = event.to if event.species == OUTSIDE else None
                arrival = OUTSIDE if is_outside(child) else came_back
            else:
                arrival = event.to if event.to and child == children[node][-1] else None
            nodes[child] = nodes[child]._replace(route=_route(events[child], arrival))
    losses = sum(item.species != OUTSIDE for items in events for item in items)
    # It is partial, since ALE drops a hop from some labels.
    tree = raw.replace(partial=True, losses=losses, species_tree=species.tree, declared_rooted=True)
    return annotated(tree, nodes)


def _gene_trees(data: bytes, source: str) -> Iterator[Tree]:
    start, totals = data.find(b"reconciled G"), _TOTALS.search(data)
    if start < 0 or not totals:
        raise InputError("ALE's file ends before its totals.", "Is it cut off?", place=source)
    spans = [found.span(1) for found in _GENE_TREE.finditer(data, start, totals.start())]
    stated = _SAMPLES.search(data[: start + 20])
    if len(spans) != (int(stated[1]) if stated else 1):
        raise InputError(f"holds {len(spans)} gene trees, not as many as it says.", place=source)
    return scanned_trees(only_spans(data, spans), data, source)


def _species_of_header(tree: Tree, parse: Parser, dated: bool) -> _Species:
    names, leaves = list(tree.names), set(tree.leaf_names)
    daughters = {
        names[node]: {names[child] for child in children}
        for node, children in enumerate(children_of(tree))
        if children
    }

    def read_leaf(label: str, above: Item, is_last: bool) -> Leaf:
        if above.event == "speciation":
            entered = daughters.get(above.species, set())
        elif dated:
            entered = {above.species, above.to}
        else:
            entered = {above.to if above.to and is_last else above.species}
        return leaf_in_tree(label, parse, daughters, entered)

    if not (shared := leaves & daughters.keys()):
        return _Species(tree, leaves, read_leaf)
    marked = (
        ALE_PREFIX + name if name in shared and not is_leaf else name
        for name, is_leaf in zip(names, tree.is_leaf, strict=True)
    )
    return _Species(tree.replace(names=Names.of(marked)), leaves, read_leaf, shared.__contains__)


def _compare_totals(trees: Sequence[Tree], data: bytes, source: str) -> None:
    if not trees or not (found := _STATED.search(data)):
        return
    counts = Counter(np.concatenate([tree.event for tree in trees]).tolist())
    hops = sum(len(route.hops) for tree in trees for route in tree.routes.values())
    ours = counts[DUPLICATION] / len(trees), (counts[TRANSFER] + hops) / len(trees)
    stated = float(found[1]), float(found[2])
    if not np.allclose(ours, stated, rtol=1e-4):
        notice(
            "ale_totals",
            "ALE's own totals differ from the events in its trees, since its labels leave out "
            "some transfers and their losses.",
            example=f"It states {stated[0]:g} duplications and {stated[1]:g} transfers, and its "
            f"trees have {ours[0]:.4g} and {ours[1]:.4g}.",
            place=source,
        )


def _read(data: bytes, source: str, dated: bool) -> list[Tree]:
    found, family = _SPECIES_TREE.search(data), _FAMILY.search(data)
    if not found:
        raise InputError("ALE's file has no line `S:` with its species tree.", place=source)
    species_tree = read_newick(found[1], f"{source} (its species tree)", events=False)[0]
    parse = ale_parser(species_tree.names, dated=dated)
    species = _species_of_header(species_tree, parse, dated)
    name = family[1].decode() if family else ""
    return [
        _reconciled(raw.replace(name=name), parse, species) for raw in _gene_trees(data, source)
    ]


def read_undated(data: bytes, source: str) -> list[Tree]:
    trees = _read(data, source, dated=False)
    _compare_totals(trees, data, source)
    return trees


def read_dated(data: bytes, source: str) -> list[Tree]:
    return _read(data, source, dated=True)


def _inner_labels(tree: Tree) -> list[str]:
    return list(tree.names.take(np.flatnonzero(~tree.is_leaf)))


def read_alerax(data: bytes, source: str) -> list[Tree] | None:
    """Trees cut from ALE's file look alike, but have a length at the root."""
    trees = list(scanned_trees(data, data, source))
    labels = (label for tree in trees for label in _inner_labels(tree))
    if not all(label.startswith(".") for label in labels) or not re.search(
        rb"\)\.[^;()':]*;", data
    ):
        return None
    if any(".T@" in gene for tree in trees for gene in tree.leaf_names):
        return None
    notice(
        "alerax_leaf_hops",
        "this form of AleRax's trees leaves out the transfers on the branches to leaves, if the "
        "donor lost the gene.",
        "Its XML files have them.",
        place=source,
    )
    parse = alerax_parser({name.decode() for name in _DOTTED.findall(data) if b"." in name})
    species = _Species(None, (), lambda label, *_: Leaf(label, []))
    return [_reconciled(raw, parse, species) for raw in trees]


def read_cut_out(data: bytes, source: str) -> list[Tree] | None:
    """ALE's undated trees without the rest of their file, and perhaps without some labels."""
    if b"'" in data or b"[" in data:  # ALE writes neither quotes nor comments
        return None
    trees, parse = list(scanned_trees(data, data, source)), ale_parser()
    is_whole = all(parse(label) for tree in trees for label in _inner_labels(tree))
    if not (_EVENT.search(data) or (is_whole and re.search(rb"\)\.\d+:0;", data))):
        return None
    leaves = {gene.partition("_")[0] for tree in trees for gene in tree.leaf_names}
    # With n species, ALE numbers the inner ones from n to 2n - 2.
    highest = max(map(int, _INNER_NUMBER.findall(data)), default=0)
    lowest = max(len(leaves), (highest + 3) // 2)
    species = _Species(
        None, leaves, lambda label, *_: leaf_by_numbers(label, parse, lowest), str.isdecimal
    )
    if is_whole:
        return [_reconciled(raw, parse, species) for raw in trees]
    notice(
        "ale_without_labels",
        "these are ALE's trees with some labels taken out, so only their duplications were read.",
        place=source,
    )
    return [_with_duplications(raw, species) for raw in trees]


def _with_duplications(raw: Tree, species: _Species) -> Tree:
    nodes = [
        Node(species.read_leaf(label, Item("", ""), False).name)
        if is_leaf
        else Node("", "duplication" if label.startswith(".D@") else "")
        for label, is_leaf in zip(raw.names, raw.is_leaf.tolist(), strict=True)
    ]
    return annotated(raw.replace(partial=True, declared_rooted=True), nodes)
