"""ALE and AleRax, whose labels list the events on each branch.

| label | undated ALE: own event first, then upwards | AleRax and dated ALE: downwards, own last |
| `.7` | a speciation in 7 | the same |
| `.D@7`, `.T@7->b` | a duplication; a transfer, whose second child arrives | AleRax alone |
| `D@slice|7`, `T@slice|7`, `.T@slice|7` | | dated: a duplication; a copy leaves; the gene leaves |
| `@slice|7`, `Tb@slice|7` | | dated: the gene comes back in 7; a copy of it does |
"""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from reconbench.errors import InputError
from reconbench.formats.newick import only_spans, read_newick, scanned_trees
from reconbench.formats.nodes import Node, annotated
from reconbench.trees.edit import children_of
from reconbench.trees.routes import OUTSIDE, STAYS, Hop, Route
from reconbench.trees.tree import Tree

_SPECIES_TREE = re.compile(rb"(?:^|[\r\n])S:[ \t]*(\([^\r\n]*)")
_FAMILY = re.compile(rb"Input ale from:\s*(?:[^\r\n]*/)?([^\r\n/]*?)(?:\.ale)?[\r\n]")
_SAMPLES = re.compile(rb"(?<![\d.])(\d{1,9}) reconciled G-s:")
_GENE_TREE = re.compile(rb"(?:[\r\n]|reconciled G:)[ \t]*([^\s#][^\r\n\t]*;)")
_TOTALS = re.compile(rb"[\r\n]# of")
_MOST_ITEMS_TRIED = 64


class _Item(NamedTuple):
    """An event of a label. A transfer has `to`; either end may be OUTSIDE."""

    event: str
    species: str
    to: str = ""


_Parser = Callable[[str], list[_Item] | None]  # gives the items from the top, or None


def _parser(names: list[str], *, dated: bool, upwards: bool) -> _Parser:
    known = "|".join(map(re.escape, sorted(filter(None, names), key=len, reverse=True)))
    name = f"(?:{known}|-1)" if known else r"(?:(?!->)[^.@])+"
    item = re.compile(
        rf"(\.T|Tb|[TD]|)@-?\d+\|({name})()|\.({name})" if dated else
        rf"\.([DT])@({name})(?:->({name}))?(?=\.|\Z)|\.({name})(?=\.|\Z)"
    )  # fmt: skip

    def parse(label: str) -> list[_Item] | None:
        items, at = [], 0
        while found := item.match(label, at):
            at, (kind, species, to, speciation) = found.end(), found.groups()
            species = OUTSIDE if species == "-1" else species
            if speciation:
                items.append(_Item("speciation", speciation))
            elif kind == "D":
                items.append(_Item("duplication", species))
            elif not dated or kind.endswith("T"):
                items.append(_Item("transfer", species, OUTSIDE if dated else to or ""))
            else:
                items.append(_Item("transfer", OUTSIDE, species))
        return None if at < len(label) else items[::-1] if upwards else items

    return parse


def _split_leaf(
    label: str, parse: _Parser, above: dict[str, str], parent: _Item
) -> tuple[str, list[_Item]]:
    """A gene's name may end in `.1` too, so take the split whose events lead to the parent."""
    species, fitting = label.partition("_")[0], []
    starts = [found.start() for found in re.finditer("[.@]", label)][:_MOST_ITEMS_TRIED]
    for start in (len(label), *reversed(starts)):
        items, at = parse(label[start:]), species if above else ""
        for item in reversed(items or ()):
            arrives = item.to == at if item.to else above.get(at) == item.species
            at = item.species if arrives or not above else None  # type: ignore[assignment]
        if items is None or at is None or not start:
            continue
        fitting.append((label[:start], items))
        stays = above.get(at) if parent.event == "speciation" else at
        if above and "@" not in label[:start] and (stays == parent.species or at == parent.to):
            return fitting[-1]
    return fitting[-1]


def _route(items: list[_Item], arrival: str | None) -> Route:
    route = Route(arrival)
    for item in items:
        if item.to and item.species == OUTSIDE and route == STAYS:
            route = Route(item.to)
        elif item.to:
            route = route.then(Hop(item.species, item.to))
    return route


def _reconciled(raw: Tree, parse: _Parser, species_tree: Tree | None, on_leaves: bool) -> Tree:
    above = {}
    if species_tree is not None:
        names = list(species_tree.names)
        above = {names[n]: names[p] for n, p in enumerate(species_tree.parent[:-1].tolist())}
    labels, children = list(raw.names), children_of(raw)
    nodes = [Node(label) for label in labels]
    own: dict[int, _Item] = {}
    on_branch: dict[int, list[_Item]] = {}
    for node in reversed(range(len(labels))):
        if children[node]:
            if not (items := parse(labels[node])):
                raise InputError(
                    f"cannot read the label {labels[node]!r} as events in its species.",
                    "Give the file as the program wrote it.",
                    place=raw.place,
                )
            *on_branch[node], own[node] = items
            nodes[node] = Node("", own[node].event, own[node].species)
        else:
            parent = own.get(int(raw.parent[node]), _Item("", ""))
            name, on_branch[node] = (
                _split_leaf(labels[node], parse, above, parent) if on_leaves else (labels[node], [])
            )
            species = name.partition("_")[0]
            nodes[node] = Node(name, species=species if species in above else "")

    def is_outside(node: int) -> bool:
        first = on_branch[node][0].species if on_branch[node] else nodes[node].species
        return first == OUTSIDE

    for node, event in own.items():
        for child in children[node]:
            if OUTSIDE in (event.species, event.to):
                came_back = event.to if event.species == OUTSIDE else None
                arrival = OUTSIDE if is_outside(child) else came_back
            else:
                arrival = event.to if event.to and child == children[node][-1] else None
            nodes[child] = nodes[child]._replace(route=_route(on_branch[child], arrival))
    losses = sum(item.species != OUTSIDE for items in on_branch.values() for item in items)
    fields = {"losses": losses, "species_tree": species_tree, "declared_rooted": True}
    # ALE drops a hop from a rare label.
    return annotated(raw.replace(partial=True, **fields), nodes)


def _gene_trees(data: bytes, source: str) -> Iterator[Tree]:
    start, totals = data.find(b"reconciled G"), _TOTALS.search(data)
    if start < 0 or not totals:
        raise InputError("ALE's file ends before its totals.", "Is it cut off?", place=source)
    spans = [found.span(1) for found in _GENE_TREE.finditer(data, start, totals.start())]
    stated = _SAMPLES.search(data[: start + 20])
    if len(spans) != (int(stated[1]) if stated else 1):
        raise InputError(f"holds {len(spans)} gene trees, not as many as it says.", place=source)
    return scanned_trees(only_spans(data, spans), data, source)


def _read(data: bytes, source: str, dated: bool) -> list[Tree]:
    found, family = _SPECIES_TREE.search(data), _FAMILY.search(data)
    if not found:
        raise InputError("ALE's file has no line `S:` with its species tree.", place=source)
    species_tree = read_newick(found[1], f"{source} (its species tree)", events=False)[0]
    parse = _parser(list(species_tree.names), dated=dated, upwards=not dated)
    name = family[1].decode() if family else ""
    return [
        _reconciled(raw.replace(name=name), parse, species_tree, on_leaves=True)
        for raw in _gene_trees(data, source)
    ]


def read_undated(data: bytes, source: str) -> list[Tree]:
    return _read(data, source, dated=False)


def read_dated(data: bytes, source: str) -> list[Tree]:
    return _read(data, source, dated=True)


def read_headless(data: bytes, source: str) -> list[Tree] | None:
    """AleRax's trees. Those cut from ALE's file look alike, but have a length at the root."""
    trees = list(scanned_trees(data, data, source))
    if not all(tree.names[-1].startswith(".") for tree in trees) or not re.search(
        rb"\)\.[^;()']*;", data
    ):
        return None
    if any(tree.length[-1] == 0 for tree in trees):
        raise InputError(
            "holds ALE's reconciled trees without their header, whose species tree tells genes' "
            "names from events.",
            "Give the whole .uml_rec file.",
            place=source,
        )
    parse = _parser([], dated=False, upwards=False)
    return [_reconciled(raw, parse, None, on_leaves=False) for raw in trees]
