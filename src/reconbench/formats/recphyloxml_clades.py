"""The clades of recPhyloXML's gene trees, from a parsed document or straight from its text."""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple
from xml.etree.ElementTree import XML, Element, ParseError

from reconbench.formats.nodes import Node
from reconbench.formats.xml import clades_of, lengths_of, refuse_nameless, text_of
from reconbench.trees.routes import OUTSIDE, STAYS, Hop, Route

NO_NAME = "NULL"
OPENING, CLOSING = b"<clade>", b"</clade>"

_EVENTS = {
    "speciation": "speciation",
    "speciationLoss": "speciation",
    "duplication": "duplication",
    **dict.fromkeys(
        ("branchingOut", "bifurcationOut", "speciationOut", "speciationOutLoss"), "transfer"
    ),
}
KNOWN_TAGS = {*_EVENTS, "transferBack", "leaf", "loss"}

_KEPT = 2**13  # distinct clades, which the files of a sample and the families of a run share
_INDENTATION = re.compile(rb">\s+<")


class _Event(NamedTuple):
    tag: str
    species: str  # the recipient, if it is an arrival
    gene: str


@dataclass(frozen=True, eq=False)
class Clade:
    """What a clade says of itself. An arrival means another thing below a transfer."""

    node: Node
    node_below_transfer: Node
    tags: tuple[str, ...]  # of its events


def _event(element: Element) -> _Event:
    tag = element.tag
    name = element.get("destinationSpecies" if tag == "transferBack" else "speciesLocation", "")
    species = OUTSIDE if name.strip() == "-1" or tag == "bifurcationOut" else name.strip()
    return _Event(tag, species, element.get("geneName", "").strip())


def _node(name: str, events: tuple[_Event, ...], *, below_transfer: bool) -> Node:
    """Its own event is the last that is no arrival. The others happened on the branch above."""
    own, route = None, STAYS
    for event in events:
        own = own if event.tag == "transferBack" else event
    for event in events:
        if event.tag == "transferBack":
            arrives = route == STAYS and below_transfer
            route = Route(event.species) if arrives else route.then(Hop("", event.species))
        elif event.tag == "speciationOutLoss" and event is not own:
            route = route.then(Hop(event.species, OUTSIDE))
    if own is None:
        return Node(name, route=route)
    if own.tag == "leaf":
        name = own.gene or name
    elif name == NO_NAME:
        name = ""
    return Node(name, _EVENTS.get(own.tag, ""), own.species, own.tag == "loss", route)


@lru_cache(_KEPT)
def _clade(name: str, events: tuple[_Event, ...]) -> Clade:
    tags = tuple([event.tag for event in events])
    node = _node(name, events, below_transfer=False)
    arrives = "transferBack" in tags
    return Clade(node, _node(name, events, below_transfer=True) if arrives else node, tags)


def _of_element(element: Element) -> Clade:
    events = [_event(event) for record in element.findall("eventsRec") for event in record]
    return _clade(text_of(element, "name"), tuple(events))


@lru_cache(_KEPT)
def _of_content(content: bytes) -> tuple[Clade, float] | None:
    """With its length. It is None unless this is all that a clade has besides its children."""
    try:
        element = XML(OPENING + content + CLOSING)
    except ParseError:
        return None
    if element.find("clade") is not None:
        return None
    return _of_element(element), lengths_of([element], "")[0]


@lru_cache(_KEPT)
def _of_piece(piece: bytes) -> tuple[Clade, float, int] | None:
    """For the text from one clade's opening tag to the next: also how many clades end in it."""
    content, *ends = piece.split(CLOSING)
    read = _of_content(_INDENTATION.sub(b"><", content.strip()))
    if read is None or b"".join(ends).strip():
        return None
    clade, length = read
    is_nameless_leaf = ends and not (clade.node.name or clade.node.is_loss)
    return None if is_nameless_leaf else (clade, length, len(ends))


@dataclass
class CladeList:
    """Those of some gene trees. A parent comes before its children, and a root's parent is -1."""

    clades: list[Clade] = field(default_factory=list)
    parent: list[int] = field(default_factory=list)
    lengths: list[float] = field(default_factory=list)

    def add_phylogeny(self, phylogeny: Element, source: str) -> None:
        elements, parent = clades_of(phylogeny)
        clades, inner, first = list(map(_of_element, elements)), set(parent), len(self.parent)
        for at, clade in enumerate(clades):
            if not (at in inner or clade.node.name or clade.node.is_loss):
                refuse_nameless(elements[at], source)
        self.clades += clades
        self.parent += [-1, *[first + above for above in parent[1:]]]
        self.lengths += lengths_of(elements, source)

    def add_text(self, text: bytes) -> bool:
        """For one tree, from its first opening tag to its last closing one.

        Only each distinct clade is parsed as XML. Returns False, and is then of no further use, if
        the text is anything but plain clades whose children come last.
        """
        clades, parent, lengths, still_open = self.clades, self.parent, self.lengths, [-1]
        is_first = True
        for read in map(_of_piece, text.split(OPENING)[1:]):
            if read is None or read[2] > len(still_open) or (still_open == [-1] and not is_first):
                return False
            clade, length, ends = read
            parent.append(still_open[-1])
            still_open.append(len(clades))
            clades.append(clade)
            lengths.append(length)
            del still_open[len(still_open) - ends :]
            is_first = False
        return still_open == [-1]
