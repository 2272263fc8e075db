"""ASTRAL-Pro names its duplications `D`, and leaves its speciations bare."""

import re
from collections.abc import Collection
from enum import Enum

from reconbench.formats.nodes import with_implied_speciations
from reconbench.trees.tree import Tree

_DUPLICATION, _OTHER_LABEL = re.compile(rb"\)D[:,);]"), re.compile(rb"\)(?!D?[:,);])")


class Labels(Enum):
    """What a file's inner nodes are called."""

    NONE, ONLY_D, OTHER = range(3)


def labels_in(data: bytes) -> Labels:
    if b"<" in data or b"[" in data or _OTHER_LABEL.search(data):
        return Labels.OTHER
    return Labels.ONLY_D if b"D" in data and _DUPLICATION.search(data) else Labels.NONE


def is_its_folder(labels: Collection[Labels]) -> bool:
    """There a file with no label is all speciations, as a tree is in its one file."""
    return Labels.ONLY_D in labels and Labels.OTHER not in labels


def with_single_copy_trees_labelled(trees: list[Tree]) -> list[Tree]:
    """For a file whose only events are so named: there a tree with none is all speciations."""
    labelled = next(tree for tree in trees if tree.has_events)
    if "D" not in labelled.names:
        return trees
    return [with_implied_speciations(tree, reconciled=tree.rooted) for tree in trees]
