"""ASTRAL-Pro names its duplications `D`, and leaves its speciations bare."""

import re
from collections.abc import Collection
from enum import Enum

from reconbench.formats.nodes import with_implied_speciations
from reconbench.trees.tree import Tree

_DUPLICATION = re.compile(rb"\)D[:,);]")
_OTHER_LABEL = re.compile(rb"\)(?!D?[:,);])")


class Labels(Enum):
    """What a file's inner nodes are called."""

    NONE, ONLY_D, OTHER = range(3)


def labels_in(data: bytes) -> Labels:
    if b"<" in data or b"[" in data or _OTHER_LABEL.search(data):
        return Labels.OTHER
    return Labels.ONLY_D if b"D" in data and _DUPLICATION.search(data) else Labels.NONE


def is_its_folder(labels: Collection[Labels]) -> bool:
    """Whether files with these labels are ASTRAL-Pro's, so that a bare tree is all speciations."""
    return Labels.ONLY_D in labels and Labels.OTHER not in labels


def with_single_copy_trees_labelled(trees: list[Tree]) -> list[Tree]:
    """If the file marks its duplications with `D`, read a tree with none as all speciations."""
    labelled = next(tree for tree in trees if tree.has_events)
    if "D" not in labelled.names:
        return trees
    return [with_implied_speciations(tree, reconciled=tree.rooted) for tree in trees]
