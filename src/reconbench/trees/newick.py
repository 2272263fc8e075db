"""A tree's own text form, Newick or NHX, and the tags in its comments."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING
from urllib.parse import unquote

from reconbench.trees.events import DUPLICATION, EVENT_WORDS, NO_EVENT, SPECIATION, TRANSFER

if TYPE_CHECKING:
    from reconbench.trees.tree import Tree

_PLAIN_NAME = re.compile(r"(?!/)[\w.|@/+-]*")
_UNSAFE_IN_TAG = re.compile(r"""[\x00-\x20\x7f%:=,;()\[\]{}'"]""")
_COMMENT = re.compile(r"\[&(&NHX)?([^\]]*)")
_BEAST_TAG = re.compile(r'([^,=]+)=(\{[^}]*\}|"[^"]*"|[^,]*)')
_EVENT_TAGS = {SPECIATION: {"D": "N"}, DUPLICATION: {"D": "Y"}, TRANSFER: {"D": "N", "H": "Y"}}
# The tree's own columns say these, and may have changed since the comment was read.
_SUPERSEDED_TAGS = {"D", "DD", "H", "Ev", "event", "S"}


def parse_tags(comments: str) -> dict[str, str]:
    tags = {}
    for nhx, body in _COMMENT.findall(comments):
        if nhx:
            pairs = (field.partition("=") for field in body.split(":") if "=" in field)
            tags.update({unquote(key.strip()): unquote(value.strip()) for key, _, value in pairs})
        else:
            tags.update({key.strip(): value.strip('" ') for key, value in _BEAST_TAG.findall(body)})
    return tags


def _quoted(name: str, always: bool = False) -> str:
    if not always and _PLAIN_NAME.fullmatch(name):
        return name
    return "'" + name.replace("'", "''") + "'"


def _escaped(text: str) -> str:
    return _UNSAFE_IN_TAG.sub(lambda found: f"%{ord(found[0]):02X}", text)


def _lengths(tree: Tree) -> list[str]:
    return ["" if math.isnan(length) else f":{length!r}" for length in tree.length.tolist()]


def _labels(tree: Tree) -> list[str]:
    # Quotes mark an inner name such as 'D' as a name where the node has no event.
    return [
        _quoted(name, always=not (is_leaf or event) and name.lower() in EVENT_WORDS)
        for name, is_leaf, event in zip(
            tree.names, tree.is_leaf.tolist(), tree.event.tolist(), strict=True
        )
    ]


def _assemble(tree: Tree, texts: Sequence[str]) -> str:
    """Brackets and commas around each node's text."""
    opened = [0] * len(texts)
    for start in tree.subtree_start[~tree.is_leaf].tolist():
        opened[start] += 1
    parts = []
    if tree.rooted != (tree.has_events or tree.root_is_binary):
        parts.append("[&R] " if tree.rooted else "[&U] ")
    for node, is_leaf in enumerate(tree.is_leaf.tolist()):
        if is_leaf:
            parts.append(("," if node else "") + "(" * opened[node] + texts[node])
        else:
            parts.append(")" + texts[node])
    return "".join(parts) + ";"


def write_newick(tree: Tree) -> str:
    events = [_quoted(name) for name in tree.event_names]
    columns = zip(tree.event.tolist(), _labels(tree), _lengths(tree), strict=True)
    return _assemble(tree, [(events[event] or label) + length for event, label, length in columns])


def _nhx_comment(tree: Tree, event: int, species: str, comments: str) -> str:
    tags = {"S": species} if species else {}
    if event:
        tags |= _EVENT_TAGS.get(event) or {"Ev": tree.event_names[event]}
    if comments:
        read = parse_tags(comments)
        if "S" not in read:  # then T= was the species
            read.pop("T", None)
        if event == DUPLICATION and read.get("DD") == "Y":
            tags["DD"] = "Y"
        tags |= {key: value for key, value in read.items() if key not in _SUPERSEDED_TAGS}
    fields = "".join(f":{_escaped(key)}={_escaped(value)}" for key, value in tags.items())
    return f"[&&NHX{fields}]" if fields else ""


def write_nhx(tree: Tree) -> str:
    annotations = zip(tree.event.tolist(), tree.species, tree.comments, strict=True)
    comments = [_nhx_comment(tree, *annotation) for annotation in annotations]
    if tree.has_events and not (tree.event == SPECIATION).any():
        # Unmarked, the bare nodes of such a tree would be read as speciations.
        for node in (~tree.is_leaf & (tree.event == NO_EVENT)).nonzero()[0]:
            comments[node] = (comments[node] or "[&&NHX]")[:-1] + ":D=?]"
    return _assemble(
        tree, list(map("".join, zip(_labels(tree), _lengths(tree), comments, strict=True)))
    )
