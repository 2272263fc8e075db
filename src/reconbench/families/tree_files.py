"""Reading files of trees, so that one with many families is read once."""

from typing import NamedTuple

from reconbench.errors import Notice, collected_notices, repeat
from reconbench.families.sources import Source
from reconbench.formats import read_tree_file
from reconbench.formats.detect import read_all
from reconbench.formats.text import read_utf8, source_name
from reconbench.trees.tree import Tree


class _Kept(NamedTuple):
    trees: list[Tree]
    notices: list[Notice]


class TreeFiles:
    def __init__(self) -> None:
        self._kept: dict[str, _Kept] = {}

    def kept(self, path: str) -> list[Tree]:
        """Read a file once and keep its trees, but repeat its notices for each family."""
        if path not in self._kept:
            with collected_notices() as notices:
                trees = read_tree_file(path)
            first_of_kind = {given.kind: given for given in reversed(notices)}
            self._kept[path] = _Kept(trees, list(reversed(first_of_kind.values())))
        for given in self._kept[path].notices:
            repeat(given)
        return self._kept[path].trees

    def by_file(self, source: Source) -> list[list[Tree]]:
        """The source's trees, in a list for each of its files."""
        if source.positions:
            trees = self.kept(source.files[0])
            return [[trees[at] for at in source.positions]]
        if len(source.files) > 1 and self._kept.keys().isdisjoint(source.files):
            return read_all({source_name(file): read_utf8(file) for file in source.files})
        return [self.kept(f) if f in self._kept else read_tree_file(f) for f in source.files]
