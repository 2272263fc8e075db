"""Reading files of trees, so that one with many families is read once."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from reconbench.base.errors import InputError, Notice, collected_notices, repeat, some_of
from reconbench.families.pooling import require_one_sample
from reconbench.families.sources import Source
from reconbench.families.stored.method_listing import stored_trees
from reconbench.formats.detect import read_all
from reconbench.formats.programs.tables import methods_in
from reconbench.formats.read_ahead import ReadAhead
from reconbench.formats.text import read_utf8, source_name
from reconbench.trees.tree import Tree


class _Kept(NamedTuple):
    trees: list[Tree]
    notices: list[Notice]
    methods: list[str]  # of each tree, if the file is a table with a column of methods


def _several_methods(path: str, methods: Sequence[str], *advice: str) -> InputError:
    return InputError(
        f"the table holds the trees of {len(methods):,} methods: {some_of(methods, 10)}.",
        *advice,
        place=source_name(path),
    )


def _require_one_method(path: str, methods: Iterable[str]) -> None:
    if len(distinct := list(dict.fromkeys(methods))) > 1:
        raise _several_methods(path, distinct, "Keep only the rows of one method.")


class TreeFiles:
    def __init__(self) -> None:
        self._kept: dict[str, _Kept] = {}
        self._ahead = ReadAhead()

    def expect(self, sources: Iterable[Source]) -> None:
        paths = (one.files[0] for one in sources if len(one.files) == 1 and not one.stored)
        self._ahead.expect(path for path in paths if path not in self._kept)

    def _read(self, path: str) -> tuple[list[Tree], list[str]]:
        """The file's trees, and their methods. It is read once, since it may be standard input."""
        data, trees = self._ahead.read(path)
        return trees, methods_in(data, source_name(path)) if trees[0].format == "table" else []

    def kept(self, path: str) -> list[Tree]:
        """Read a file once and keep its trees, but repeat its notices for each family."""
        if path not in self._kept:
            with collected_notices() as notices:
                trees, methods = self._read(path)
            first_of_kind = {given.kind: given for given in reversed(notices)}
            self._kept[path] = _Kept(trees, list(reversed(first_of_kind.values())), methods)
        for given in self._kept[path].notices:
            repeat(given)
        return self._kept[path].trees

    def positions_of(self, method: str, path: str) -> list[int] | None:
        """Which trees of a kept table are this method's, or None if it has no other method."""
        methods = self._kept[path].methods
        distinct = list(dict.fromkeys(methods))
        if len(distinct) < 2:
            return None
        if method not in distinct:
            advice = f"To choose one, give your method its name in place of {method!r}."
            raise _several_methods(path, distinct, advice)
        return [at for at, own in enumerate(methods) if own == method]

    def by_file(self, source: Source) -> list[list[Tree]]:
        """The source's trees, in a list for each of its files."""
        if source.in_memory:
            return [source.in_memory.as_read()]
        if source.stored:
            return [stored_trees(source.stored)]
        if len(source.files) > 1 and self._kept.keys().isdisjoint(source.files):
            return read_all({source_name(file): read_utf8(file) for file in source.files})
        return [self._own(file, source.positions)[0] for file in source.files]

    def as_sample(self, source: Source) -> list[list[Tree]]:
        """Like `by_file`, but it refuses trees that must not be pooled."""
        if source.in_memory or source.stored:
            return self.by_file(source)
        if len(source.files) > 1:
            by_file = self.by_file(source)
            require_one_sample([tree for trees in by_file for tree in trees])
            return by_file
        trees, methods = self._own(source.files[0], source.positions)
        _require_one_method(source.files[0], methods)
        return [trees]

    def _own(self, path: str, positions: Sequence[int]) -> tuple[list[Tree], list[str]]:
        """The trees at these positions, or all of them, and their methods."""
        if not positions and path not in self._kept:
            return self._read(path)
        trees, methods = self.kept(path), self._kept[path].methods
        if not positions:
            return trees, methods
        return [trees[at] for at in positions], [methods[at] for at in positions if methods]
