"""Zombi's complete histories: as a bare `recGeneTree`, or as a table of events.

Both have every lineage, so the child of a transfer is in its recipient. The second one arrives.
"""

from collections.abc import Sequence
from xml.etree.ElementTree import Element

from reconbench.errors import InputError
from reconbench.formats.nodes import Node, assembled, with_arrivals
from reconbench.formats.xml import build_tree, clades_of, text_of
from reconbench.trees.tree import Tree

_EVENTS = {"S": "speciation", "D": "duplication", "T": "transfer", "branchingOut": "transfer"}
_GENES, _ENDED = ("leaf", "P", "F"), ("loss", "L", "E")


def _node(name: str, kind: str, species: str) -> Node:
    event = "" if kind in (*_GENES, *_ENDED) else _EVENTS.get(kind, kind)
    return Node(name, event, species, is_loss=kind in _ENDED)


def read(root: Element, source: str) -> list[Tree] | None:
    first = root.find("phylogeny/clade/eventsRec/*")
    if first is None or "ts" not in first.attrib or root.find(".//transferBack") is not None:
        return None
    trees = []
    for phylogeny in root.iterfind("phylogeny[clade]"):
        clades, parent = clades_of(phylogeny)
        events = (next(clade.iterfind("eventsRec/*"), Element("")) for clade in clades)
        nodes = [
            _node(text_of(clade, "name"), event.tag, event.get("speciesLocation", ""))
            for clade, event in zip(clades, events, strict=True)
        ]
        nodes = with_arrivals(parent, nodes)
        trees.append(build_tree(clades, parent, nodes, source, declared_rooted=True, partial=True))
    return trees


def history_in_table(rows: Sequence[Sequence[str]], source: str) -> Tree:
    """From rows of time, event and `species;id` for a node and for each of its children."""
    place: dict[str, int] = {}
    parent: list[int] = []
    nodes: list[Node] = []
    for _, kind, lineages, *_ in (row for row in rows if len(row) > 2):
        fields = lineages.split(";")
        named = [(f"{s}_{n}", s) for s, n in zip(fields[::2], fields[1::2], strict=False)]
        if not named or kind not in (*_EVENTS, *_GENES, *_ENDED):
            continue
        if nodes and named[0][0] not in place:
            raise InputError(f"no earlier event gives rise to {named[0][0]!r}.", place=source)
        for name, species in (entry for entry in named if entry[0] not in place):
            parent.append(place[named[0][0]] if nodes else -1)
            place[name] = len(nodes)
            nodes.append(Node(name, species=species))
        nodes[place[named[0][0]]] = _node(named[0][0], kind, named[0][1])
    if not nodes:
        raise InputError("Zombi's table has no event.", place=source)
    nodes = with_arrivals(parent, nodes)
    return assembled(parent, nodes, [float("nan")] * len(nodes), source=source, partial=True)
