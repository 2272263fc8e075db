"""Writing a tree as Newick or NHX."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from reconbench.trees import tags
from reconbench.trees.events import DUPLICATION, EVENT_WORDS, NO_EVENT, SPECIATION, TRANSFER
from reconbench.trees.routes import Routes

_PLAIN_NAME = re.compile(r"(?!/)[\w.|@/+-]*")
# Readers of programs' files take these, unquoted, for events or for lost genes.
_MEANINGFUL = re.compile(r"\.\D|(Lost|R[Tt]ransf|Rgc)-|.*\|\w+\|-?\d+\|-?\d+\Z")
_EVENT_TAGS = {SPECIATION: {"D": "N"}, DUPLICATION: {"D": "Y"}, TRANSFER: {"D": "N", "H": "Y"}}
# These tags are written from the tree's columns, which may have changed since it was read.
_SUPERSEDED_TAGS = {"D", "DD", "H", "Ev", "event", "S", *tags.OWN}


class Columns(NamedTuple):
    """What is written of a tree. The lists have an entry for each node, in postorder."""

    parent: list[int]
    start: list[int]  # the first node of its subtree, which for a leaf is the leaf itself
    names: Iterable[str]
    lengths: list[float]
    events: list[int]
    event_names: Sequence[str]
    rooted: bool


def _quoted(name: str, always: bool = False) -> str:
    if not always and _PLAIN_NAME.fullmatch(name) and not _MEANINGFUL.match(name):
        return name
    return "'" + name.replace("'", "''") + "'"


def _lengths(tree: Columns) -> list[str]:
    return ["" if math.isnan(length) else f":{length!r}" for length in tree.lengths]


def _labels(tree: Columns) -> list[str]:
    # Quotes mark an inner name such as 'D' as a name where the node has no event.
    return [
        _quoted(name, always=start < node and not event and name.lower() in EVENT_WORDS)
        for node, (name, start, event) in enumerate(
            zip(tree.names, tree.start, tree.events, strict=True)
        )
    ]


def _rooting(tree: Columns) -> tuple[str, dict[str, str]]:
    """Return the prefix and the root's tags that make a reader get the rooting right.

    Some programs refuse the prefix, so it is written only where the root's shape would mislead. A
    tree with events counts as rooted, so an unrooted one with a basal polytomy gets a tag.
    """
    looks_rooted = tree.parent.count(len(tree.parent) - 1) <= 2
    if tree.rooted == (looks_rooted or any(tree.events)):
        return "", {}
    if tree.rooted == looks_rooted:
        return "", {tags.ROOTED: "N"}
    return "[&R] " if tree.rooted else "[&U] ", {}


def _assemble(tree: Columns, texts: Sequence[str]) -> str:
    """Put brackets and commas around the nodes' texts."""
    # A bracket opens before a leaf for each inner node whose subtree starts at that leaf.
    opened = [-1] * len(texts)
    for start in tree.start:
        opened[start] += 1
    parts = [
        "," + "(" * opened[node] + texts[node] if start == node else ")" + texts[node]
        for node, start in enumerate(tree.start)
    ]
    return "".join(parts).removeprefix(",") + ";"


def write_newick(tree: Columns, *, with_rooting: bool = True) -> str:
    events = [_quoted(name) for name in tree.event_names]
    columns = zip(tree.events, _labels(tree), _lengths(tree), strict=True)
    texts = [(events[event] or label) + length for event, label, length in columns]
    prefix, root_tags = _rooting(tree) if with_rooting else ("", {})
    texts[-1] += tags.nhx_comment(root_tags)
    return prefix + _assemble(tree, texts)


def _own_tags(tree: Columns, event: int, species: str, comments: str) -> dict[str, str]:
    own = {"S": species} if species else {}
    if event:
        own |= _EVENT_TAGS.get(event) or {"Ev": tree.event_names[event]}
    if comments:
        read = tags.parse_tags(comments)
        if "S" not in read:  # then T= was the species
            read.pop("T", None)
        if event == DUPLICATION and read.get("DD") == "Y":
            own["DD"] = "Y"
        own |= {key: value for key, value in read.items() if key not in _SUPERSEDED_TAGS}
    return own


def write_nhx(
    tree: Columns,
    species: list[str],
    comments: Iterable[str],
    routes: Routes,
    partial: bool,
    about: dict[str, str],
) -> str:
    annotations = zip(tree.events, species, comments, strict=True)
    found = [_own_tags(tree, *annotation) for annotation in annotations]
    for node, route in routes.items():
        found[node] |= tags.route_tags(route)
        for sender, recipient in ((node, route.sends_to), (tree.parent[node], route.arrival)):
            if recipient and tree.events[sender] == TRANSFER:
                found[sender]["H"] = tags.transfer_tag(species[sender], recipient)
    if partial:  # H=N, even on one node, says that the tree's program allows transfers
        found[0]["H"] = "N"
    if any(tree.events) and SPECIATION not in tree.events:
        # Unmarked, the bare nodes of such a tree would be read as speciations.
        for node, start in enumerate(tree.start):
            if start < node and tree.events[node] == NO_EVENT:
                found[node]["D"] = "?"
    prefix, root_tags = _rooting(tree)
    found[-1] |= root_tags | about
    texts = zip(_labels(tree), _lengths(tree), map(tags.nhx_comment, found), strict=True)
    return prefix + _assemble(tree, list(map("".join, texts)))
