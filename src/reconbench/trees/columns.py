"""Trees that exist only as parts of long columns, until one of them is asked for."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, pairwise
from typing import Any, NamedTuple, overload

import numpy as np
from numpy.typing import NDArray

from reconbench.trees.names import Names
from reconbench.trees.routes import Route, Routes
from reconbench.trees.tree import Tree

Starts = NDArray[np.int64]


class RouteColumn(NamedTuple):
    """The routes of a stack: `nodes[i]` has `distinct[codes[i]]`. The nodes are in order."""

    nodes: NDArray[np.int64]
    distinct: Sequence[Route]
    codes: NDArray[np.int64]

    @classmethod
    def of(cls, trees: Sequence[Tree], start: Starts) -> "RouteColumn":
        by_tree = [tree.routes for tree in trees]
        routes = list(chain.from_iterable([own.values() for own in by_tree]))
        if not routes:
            return NO_ROUTES
        nodes = np.fromiter(chain.from_iterable(by_tree), np.int64, len(routes))
        nodes += start[:-1].repeat(list(map(len, by_tree)))
        # A reader gives equal routes the same object, and to compare those takes far less time.
        by_identity = dict(zip(map(id, routes), routes, strict=True))
        code_of = {identity: code for code, identity in enumerate(by_identity)}
        codes = np.fromiter(map(code_of.__getitem__, map(id, routes)), np.int64, len(routes))
        order = nodes.argsort()
        return cls(nodes[order], list(by_identity.values()), codes[order])

    @classmethod
    def of_nodes(cls, routes: Routes) -> "RouteColumn":
        """From routes by node, in the order of the nodes."""
        numbers: dict[Route, int] = {}
        codes = [numbers.setdefault(route, len(numbers)) for route in routes.values()]
        return cls(np.array(list(routes), np.int64), list(numbers), np.array(codes, np.int64))

    def by_node(self) -> dict[int, Route]:
        routes = map(self.distinct.__getitem__, self.codes.tolist())
        return dict(zip(self.nodes.tolist(), routes, strict=True))

    def cut(self, bounds: Sequence[int]) -> list[dict[int, Route]]:
        """Each tree's routes, between one bound and the next."""
        ends = self.nodes.searchsorted(bounds)
        own = slice(ends[0], ends[-1])
        nodes = (self.nodes[own] - np.repeat(bounds[:-1], ends[1:] - ends[:-1])).tolist()
        entries = list(
            zip(nodes, map(self.distinct.__getitem__, self.codes[own].tolist()), strict=True)
        )
        return [dict(entries[first:end]) for first, end in pairwise((ends - ends[0]).tolist())]

    def then(self, other: "RouteColumn", shift: int) -> "RouteColumn":
        return RouteColumn(
            np.concatenate((self.nodes, other.nodes + shift)),
            [*self.distinct, *other.distinct],
            np.concatenate((self.codes, other.codes + len(self.distinct))),
        )


NO_ROUTES = RouteColumn(np.zeros(0, np.int64), (), np.zeros(0, np.int64))

Column = Names | RouteColumn | NDArray[Any]


def _cut(column: Column, bounds: list[int]) -> Sequence[Any]:
    if isinstance(column, np.ndarray):
        return [column[first:end] for first, end in pairwise(bounds)]
    return [{}] * (len(bounds) - 1) if column is NO_ROUTES else column.cut(bounds)


class ChangedTrees(Sequence[Tree]):
    """The `originals`, with their parts of the `columns` and their values of the `fields`."""

    def __init__(
        self,
        originals: Sequence[Tree],
        start: Starts,
        columns: Mapping[str, Column],
        fields: Mapping[str, Sequence[Any]],
    ) -> None:
        self.originals, self.columns, self.fields = originals, columns, fields
        self.start, self._made = start, dict[int, Tree]()

    def __len__(self) -> int:
        return len(self.originals)

    def _make(self, first: int, end: int) -> None:
        bounds = self.start[first : end + 1].tolist()
        own = {key: _cut(column, bounds) for key, column in self.columns.items()}
        own |= {key: values[first:end] for key, values in self.fields.items()}
        for at, values in enumerate(zip(*own.values(), strict=True), first):
            if at not in self._made:
                self._made[at] = self.originals[at]._changed(dict(zip(own, values, strict=True)))

    @overload
    def __getitem__(self, index: int) -> Tree: ...
    @overload
    def __getitem__(self, index: slice) -> list[Tree]: ...
    def __getitem__(self, index: int | slice) -> Tree | list[Tree]:
        if isinstance(index, slice):
            return list(self)[index]
        at = range(len(self))[index]
        if at not in self._made:
            self._make(at, at + 1)
        return self._made[at]

    def __iter__(self) -> Iterator[Tree]:
        if len(self._made) < len(self):
            self._make(0, len(self))
        return map(self._made.__getitem__, range(len(self)))
