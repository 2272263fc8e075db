"""The clades of recPhyloXML's gene trees, from a parsed document or straight from its text."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import repeat
from typing import NamedTuple
from xml.etree.ElementTree import XML, Element, ParseError

from reconbench.formats.nodes import Node, node_name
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
_ARRIVAL = "transferBack"
KNOWN_TAGS = {*_EVENTS, _ARRIVAL, "leaf", "loss"}

_KEPT = 2**13  # distinct clades, which the files of a sample and the families of a run share
_INDENTATION = re.compile(rb">\s+<")


_Event = tuple[str, str]  # the XML tag, and the species as written. A named tuple is slow to make.


@dataclass(frozen=True, eq=False)
class Clade:
    """The events of a <clade>. Equal clades are cached, so they compare by identity.

    Directly below a transfer, a <transferBack> is that transfer's arrival. Anywhere else it is a
    transfer on the branch, whose copy in the donor was lost.
    """

    node: Node
    tags: tuple[str, ...]  # the XML tags of its events
    below_transfer: "Clade | None" = None  # its other reading, if it has a <transferBack>


class _Piece(NamedTuple):
    """The text between two `<clade>` tags: one clade's content, and then only `</clade>`s."""

    clade: Clade
    name: str
    length: float
    closed: int  # the number of closing tags


def _species(tag: str, written: str) -> str:
    species = written.strip()
    return OUTSIDE if species == "-1" or tag == "bifurcationOut" else species


def _node(events: Sequence[_Event], *, below_transfer: bool) -> Node:
    """The node's own event is the last that is not an arrival. The rest are on its branch."""
    own = max((at for at, (tag, _) in enumerate(events) if tag != _ARRIVAL), default=None)
    route = STAYS
    for at, (tag, written) in enumerate(events):
        species = _species(tag, written)
        if tag == _ARRIVAL:
            if below_transfer and route == STAYS:
                route = Route(arrival=species)
            else:
                route = route.then(Hop("", species))
        elif tag == "speciationOutLoss" and at != own:
            route = route.then(Hop(species, OUTSIDE))
    if own is None:
        return Node("", route=route)
    tag, written = events[own]
    # A branch that begins with an arrival comes from a species that the clade does not name.
    begins = OUTSIDE if events[0][0] == _ARRIVAL else _species(*events[0])
    return Node("", _EVENTS.get(tag, ""), _species(tag, written), tag == "loss", route, begins)


@lru_cache(_KEPT)
def _clade(*events: _Event) -> Clade:
    tags = tuple(tag for tag, _ in events)
    below = Clade(_node(events, below_transfer=True), tags) if _ARRIVAL in tags else None
    return Clade(_node(events, below_transfer=False), tags, below)


def _inner_name(element: Element, name: str, is_ours: bool) -> str:
    """A number in a name is no support. It counts the nodes, or comes from a program's input.

    Our own files have a support as the name. Unless an earlier release wrote them, they repeat it
    as the <confidence>, which survives if another program rewrites the file.
    """
    return name if is_ours or name == text_of(element, "confidence") else node_name(name)


def _of_element(element: Element, is_inner: bool, is_ours: bool) -> tuple[Clade, str]:
    """The clade's events, and its name."""
    events = []
    own = None
    for record in element.findall("eventsRec"):
        for event in record:
            if event.tag == _ARRIVAL:
                events.append((_ARRIVAL, event.get("destinationSpecies", "")))
            else:
                events.append((event.tag, event.get("speciesLocation", "")))
                own = event
    if own is not None and own.tag == "leaf":
        name = own.get("geneName", "").strip() or text_of(element, "name")
    elif own is not None and own.tag == "loss" and not is_inner:
        name = ""  # The tip will be removed.
    else:
        name = text_of(element, "name")
        if name == NO_NAME and own is not None:
            name = ""
    return _clade(*events), _inner_name(element, name, is_ours) if is_inner and name else name


@lru_cache(_KEPT)
def _of_content(content: bytes, is_inner: bool, is_ours: bool) -> _Piece | None:
    """Parse what a clade holds besides its children.

    The result is None if the text is not valid XML, holds another clade, or is a nameless leaf.
    """
    try:
        element = XML(OPENING + content + CLOSING)
    except ParseError:
        return None
    clade, name = _of_element(element, is_inner, is_ours)
    if element.find("clade") is not None or not (is_inner or name or clade.node.is_loss):
        return None
    return _Piece(clade, name, lengths_of([element], "")[0], closed=0)


@lru_cache(_KEPT)
def _of_piece(text: bytes, is_ours: bool) -> _Piece | None:
    content, *ends = text.split(CLOSING)
    piece = _of_content(_INDENTATION.sub(b"><", content.strip()), not ends, is_ours)
    if piece is None or b"".join(ends).strip():
        return None
    return piece._replace(closed=len(ends))


@dataclass
class CladeList:
    """The clades of some gene trees. Parents come before children, and a root's parent is -1."""

    is_ours: bool  # whether reconbench wrote the file
    clades: list[Clade] = field(default_factory=list)
    names: list[str] = field(default_factory=list)
    parent: list[int] = field(default_factory=list)
    lengths: list[float] = field(default_factory=list)

    def readings(self) -> list[Clade]:
        """The clades, each in the reading that its parent calls for."""
        return [
            clade.below_transfer
            if clade.below_transfer and above >= 0 and self.clades[above].node.event == "transfer"
            else clade
            for clade, above in zip(self.clades, self.parent, strict=True)
        ]

    def add_phylogeny(self, phylogeny: Element, source: str) -> None:
        elements, parent = clades_of(phylogeny)
        inner = set(parent)
        for at, element in enumerate(elements):
            clade, name = _of_element(element, at in inner, self.is_ours)
            if not (name or at in inner or clade.node.is_loss):
                refuse_nameless(element, source)
            self.clades.append(clade)
            self.names.append(name)
        first = len(self.parent)
        self.parent += [-1] + [first + above for above in parent[1:]]
        self.lengths += lengths_of(elements, source)

    def add_text(self, text: bytes) -> bool:
        """Add one tree, given as the text from its first `<clade>` to its last `</clade>`.

        The text is split at each `<clade>`, and only the distinct pieces are parsed as XML. That
        works for plain clades whose children come last. For any other text it returns False, and
        the list must then be thrown away.
        """
        clades, names, parent, lengths = self.clades, self.names, self.parent, self.lengths
        root = len(clades)
        still_open = [-1]  # the root's parent, and then the path from the root to this clade
        for piece in map(_of_piece, text.split(OPENING)[1:], repeat(self.is_ours)):
            if piece is None:
                return False
            clade, name, length, closed = piece
            is_second_root = len(still_open) == 1 and len(clades) > root
            if is_second_root or closed > len(still_open):
                return False
            parent.append(still_open[-1])
            still_open.append(len(clades))
            clades.append(clade)
            names.append(name)
            lengths.append(length)
            del still_open[len(still_open) - closed :]
        return still_open == [-1]
