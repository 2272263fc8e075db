"""Reading and writing users' files. Submodules are imported when they are needed."""

from __future__ import annotations

from typing import TYPE_CHECKING

from reconbench.errors import InputError
from reconbench.formats.text import StrPath, check_size, read_utf8, source_name

if TYPE_CHECKING:
    from reconbench.trees.tree import Tree

__all__ = ["parse_trees", "read_species_tree", "read_tree_file"]


def read_tree_file(path: StrPath) -> list[Tree]:
    """Every tree of a file, of which there must be one; `-` is standard input."""
    from reconbench.formats.detect import read_any

    return read_any(read_utf8(path), source_name(path))


def parse_trees(text: str) -> list[Tree]:
    """As `read_trees`, from a string."""
    from reconbench.formats.detect import read_any

    data = text.removeprefix("\ufeff").encode(errors="replace")
    check_size(len(data), "<text>")
    return read_any(data, "<text>")


def read_species_tree(path: StrPath) -> Tree:
    """The one species tree of a file: the embedded one, if the file is a reconciliation.

    Inner names such as `D` or `S` are not taken for events.
    """
    from reconbench.formats.detect import read_any

    source = source_name(path)
    trees = read_any(read_utf8(path), source, events=False)
    if trees[0].species_tree is not None:
        return trees[0].species_tree
    if len(trees) > 1:
        raise InputError(f"holds {len(trees):,} trees.", "Give one species tree.", place=source)
    return trees[0]
