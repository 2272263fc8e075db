"""JPrIME's GenPhyloData: `[&&PRIME VERTEXTYPE=Duplication ...]`, with spaces between the tags."""

import re

from reconbench.formats.newick import scanned_trees
from reconbench.formats.nodes import Node, annotated
from reconbench.trees.tree import Tree

_TAG = re.compile(r"\s(\w+)=([^\s\]]*)")
_ENDED = ("loss", "unsampledleaf")


def read(data: bytes, source: str) -> list[Tree] | None:
    if b"[&&PRIME" not in data:
        return None
    return [
        annotated(raw, list(map(_node, raw.names, raw.comments)))
        for raw in scanned_trees(data, data, source)
    ]


def _node(name: str, comments: str) -> Node:
    tags = dict(_TAG.findall(comments))
    kind = tags.get("VERTEXTYPE", "").lower()
    return Node(name, event=kind, species=tags.get("S", ""), is_loss=kind in _ENDED)
