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
    "branchingOut": "transfer",
    "bifurcationOut": "transfer",
    "speciationOut": "transfer",
    "speciationOutLoss": "transfer",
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
    """A <clade> without its children. Equal clades are cached, so they compare by identity.

    It has two readings. Directly below a transfer, a <transferBack> is that transfer's arrival.
    Anywhere else it is a transfer on the branch, whose copy in the donor was lost.
    """

    node: Node
    node_below_transfer: Node
    tags: tuple[str, ...]  # the XML tags of its events


def _event(element: Element) -> _Event:
    tag = element.tag
    attribute = "destinationSpecies" if tag == "transferBack" else "speciesLocation"
    species = element.get(attribute, "").strip()
    if species == "-1" or tag == "bifurcationOut":
        species = OUTSIDE
    return _Event(tag, species, gene=element.get("geneName", "").strip())


def _node(name: str, events: tuple[_Event, ...], *, below_transfer: bool) -> Node:
    """The node's own event is the last that is not an arrival. The rest are on its branch."""
    own = next((event for event in reversed(events) if event.tag != "transferBack"), None)
    route = STAYS
    for event in events:
        if event.tag == "transferBack":
            if below_transfer and route == STAYS:
                route = Route(arrival=event.species)
            else:
                route = route.then(Hop("", event.species))
        elif event.tag == "speciationOutLoss" and event is not own:
            route = route.then(Hop(event.species, OUTSIDE))
    if own is None:
        return Node(name, route=route)
    if own.tag == "leaf":
        name = own.gene or name
    elif name == NO_NAME:
        name = ""
    return Node(
        name,
        event=_EVENTS.get(own.tag, ""),
        species=own.species,
        is_loss=own.tag == "loss",
        route=route,
    )


@lru_cache(_KEPT)
def _clade(name: str, events: tuple[_Event, ...]) -> Clade:
    tags = tuple([event.tag for event in events])
    node = _node(name, events, below_transfer=False)
    below = _node(name, events, below_transfer=True) if "transferBack" in tags else node
    return Clade(node=node, node_below_transfer=below, tags=tags)


def _of_element(element: Element) -> Clade:
    events = [_event(event) for record in element.findall("eventsRec") for event in record]
    return _clade(text_of(element, "name"), tuple(events))


@lru_cache(_KEPT)
def _of_content(content: bytes) -> tuple[Clade, float] | None:
    """Parse what a clade holds besides its children, into the clade and its branch length.

    The result is None if the text is not valid XML, or holds another clade.
    """
    try:
        element = XML(OPENING + content + CLOSING)
    except ParseError:
        return None
    if element.find("clade") is not None:
        return None
    return _of_element(element), lengths_of([element], "")[0]


@lru_cache(_KEPT)
def _of_piece(piece: bytes) -> tuple[Clade, float, int] | None:
    """Parse the text between two `<clade>` tags: one clade's content, and then only `</clade>`s.

    Return the clade, its branch length and the number of closing tags, or None for any other text.
    """
    content, *ends = piece.split(CLOSING)
    read = _of_content(_INDENTATION.sub(b"><", content.strip()))
    if read is None or b"".join(ends).strip():
        return None
    clade, length = read
    is_nameless_leaf = ends and not (clade.node.name or clade.node.is_loss)
    return None if is_nameless_leaf else (clade, length, len(ends))


@dataclass
class CladeList:
    """The clades of some gene trees. Parents come before children, and a root's parent is -1."""

    clades: list[Clade] = field(default_factory=list)
    parent: list[int] = field(default_factory=list)
    lengths: list[float] = field(default_factory=list)

    def add_phylogeny(self, phylogeny: Element, source: str) -> None:
        elements, parent = clades_of(phylogeny)
        clades = [_of_element(element) for element in elements]
        inner = set(parent)
        first = len(self.parent)
        for at, clade in enumerate(clades):
            if not (at in inner or clade.node.name or clade.node.is_loss):
                refuse_nameless(elements[at], source)
        self.clades += clades
        self.parent += [-1] + [first + above for above in parent[1:]]
        self.lengths += lengths_of(elements, source)

    def add_text(self, text: bytes) -> bool:
        """Add one tree, given as the text from its first `<clade>` to its last `</clade>`.

        The text is split at each `<clade>`, and only the distinct pieces are parsed as XML. That
        works for plain clades whose children come last. For any other text it returns False, and
        the list must then be thrown away.
        """
        clades, parent, lengths = self.clades, self.parent, self.lengths
        root = len(clades)
        still_open = [-1]  # the root's parent, and then the path from the root to this clade
        for read in map(_of_piece, text.split(OPENING)[1:]):
            if read is None:
                return False
            clade, length, closed = read
            is_second_root = len(still_open) == 1 and len(clades) > root
            if is_second_root or closed > len(still_open):
                return False
            parent.append(still_open[-1])
            still_open.append(len(clades))
            clades.append(clade)
            lengths.append(length)
            del still_open[len(still_open) - closed :]
        return still_open == [-1]
