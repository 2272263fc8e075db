"""Treerecs' Newick and NHX: a line `> family 1 tree 1 (total cost = ...)` above each tree."""

import re

from reconbench.formats.newick import build_trees, headed_trees, scan_or_refuse
from reconbench.trees.tree import Tree

_HEADER = re.compile(r" ?(family \d+)(?: tree 1\b|( tree \d+))?")
_LOSSES = re.compile(r"losses = (\d{1,9})")


def read(data: bytes, source: str) -> list[Tree]:
    """Its numbers for inner species are its own, and are dropped: it maps by LCA."""
    newick, headers = headed_trees(data, source)
    trees = build_trees(scan_or_refuse(newick, data, source), source, events=True)
    return [
        tree.replace(
            name="".join(found.groups("")) if (found := _HEADER.match(header)) else header,
            losses=int(losses[1]) if (losses := _LOSSES.search(header)) else 0,
            species=tree.species.only(tree.is_leaf),
        )
        for tree, header in zip(trees, headers + [""] * len(trees), strict=False)
    ]
