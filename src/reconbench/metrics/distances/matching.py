"""The distances that match the splits of two trees one to one, at the least cost.

`cid`, `pid` and `msid` are Smith's (2020), `nye` is that of Nye, Liò and Gilks (2006), and `ms`
that of Bogdanowicz and Giaro (2012). `cm` matches the clusters of rooted trees.

For two splits, p leaves are on both first sides, q and r on one of them only, and s on neither.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reconbench.errors import InputError
from reconbench.kernels import inline, kernel, step, to_int
from reconbench.metrics.assignment import MOST_UNITS, UNIT, cheapest_assignment
from reconbench.metrics.clusters import align_ranks, count_inside, match_clusters
from reconbench.metrics.forest import Forest, PairFunction
from reconbench.metrics.layout import Layout
from reconbench.metrics.settings import Settings
from reconbench.metrics.table import MAX_SPLITS
from reconbench.trees.names import Indices

KINDS = ("cid", "pid", "msid", "nye", "ms", "cm")
_CID, _PID, _MSID, _NYE, _MS, _CM = range(6)

_Floats = NDArray[np.float64]


class SplitCosts(NamedTuple):
    """The tables are by a number of leaves."""

    kind: int
    alone: _Floats  # of a split with no match: its similarity to itself
    logs: _Floats  # for cid k log k / n; else the log of the number of rooted trees, in bits
    scale: float  # from a cost to whole units


def costs_of(name: str, leaves: int) -> SplitCosts:
    kind, sizes = KINDS.index(name), np.arange(leaves + 2.0)
    if kind == _CID:
        logs = sizes * np.log2(np.maximum(sizes, 1)) / leaves
        alone = logs[leaves] - logs[:-1] - logs[-2::-1]
    else:
        logs = np.cumsum(np.log2(np.maximum(2 * sizes - 3, 1)))
        information = logs[leaves - 1] - logs[:-1] - logs[-2::-1]
        alone = {_NYE: sizes[:-1] ** 0, _MS: 0 * sizes[:-1], _CM: sizes[:-1]}.get(kind, information)
    scale = 1.0 if kind >= _MS else MOST_UNITS / (2 * max(alone.max(), 1))
    return SplitCosts(kind, alone, logs, scale)


@inline
def _information(logs: _Floats, one: int, other: int) -> float:
    """Of a split with these sides. Unrooted trees are as many as rooted ones with a leaf fewer."""
    return logs[np.uint32(max(one + other - 1, 0))] - logs[np.uint32(one)] - logs[np.uint32(other)]


@inline
def _cost(kind: int, costs: SplitCosts, n: int, size: int, other_size: int, p: int) -> float:
    q, r, logs = size - p, other_size - p, costs.logs
    s = n - size - r
    if kind >= _MS:
        return float(q + r if kind == _CM else min(q + r, p + s))
    own, other = costs.alone[np.uint32(size)], costs.alone[np.uint32(other_size)]
    if kind == _CID:
        joint = logs[np.uint32(p)] + logs[np.uint32(q)] + logs[np.uint32(r)] + logs[np.uint32(s)]
        similarity = own + other + joint - logs[np.uint32(n)]
    elif kind == _PID:
        similarity = 0.0
        if p * q * r == 0:  # s is never 0, as no cluster has the leaf that the trees hang from
            # They cut the leaves in three, and the middle part also holds both branches.
            near, middle, far = (q, s, r) if p == 0 else (p, q + r, s)
            trees = logs[np.uint32(near)] + logs[np.uint32(middle + 1)] + logs[np.uint32(far)]
            similarity = own + other - logs[np.uint32(n - 1)] + trees
    elif kind == _MSID:
        similarity = max(_information(logs, p, s), _information(logs, q, r), 0.0)
    else:
        similarity = max(min(p / (n - s), s / (n - p)), min(q / (n - r), r / (n - q)))
    return own + other - 2 * similarity


@inline
def _fill_row(
    kind: int, costs: SplitCosts, size: int, splits: Indices, running: Indices, row: _Floats
) -> None:
    n, starts, sizes = len(running) - 1, splits[1], splits[2]
    for at in range(len(row)):
        start, other_size = starts[at], sizes[at]
        p = running[np.uint32(start + other_size)] - running[np.uint32(start)]
        row[at] = _cost(kind, costs, n, size, other_size, p)


@step
def _fill(costs: SplitCosts, size: int, splits: Indices, running: Indices, row: _Floats) -> None:
    """Each kind gets a loop of its own, compiled without the tests for the others."""
    if costs.kind == _CID:
        _fill_row(_CID, costs, size, splits, running, row)
    elif costs.kind == _PID:
        _fill_row(_PID, costs, size, splits, running, row)
    elif costs.kind == _MS:
        _fill_row(_MS, costs, size, splits, running, row)
    else:
        _fill_row(costs.kind, costs, size, splits, running, row)


@kernel
def match_splits(layout: Layout, costs: SplitCosts, a: int, b: int) -> tuple[Indices, _Floats]:
    """The inner nodes that are matched, or -1, as two rows; and what each pair costs.

    Where the cost obeys the triangle inequality, some cheapest matching pairs all the splits that
    the trees share, and those are left out. That does not hold for `pid`, `msid` and `nye`.
    There are no rows if the splits are too many.
    """
    leaves, kind = layout.rank.shape[1], costs.kind
    twins, splits = np.empty((2, leaves), np.int32), np.zeros((2, 3, leaves), np.int32)
    shared = match_clusters(layout, a, b, twins[0], twins[1])
    sets_aside = kind == _CID or kind >= _MS or 2 * shared == layout.inner[a] + layout.inner[b]
    count = np.zeros(2, np.int64)
    for which, tree in enumerate((a, b)):
        for node in range(layout.inner[tree] - 1):
            if twins[which, node] < 0 or not sets_aside:
                splits[which, 0, count[which]] = node
                splits[which, 1, count[which]] = layout.first[tree, node]
                splits[which, 2, count[which]] = layout.size[tree, node]
                count[which] += 1
    side = max(count[0], count[1])
    if side > MAX_SPLITS:
        return np.empty((0, 0), np.int32), np.full(1, np.nan)

    ranks, running = np.empty(leaves, np.int32), np.empty(leaves + 1, np.int32)
    align_ranks(layout, a, b, ranks)
    matrix = np.empty((side, side))
    for x in range(side):
        size, filled = splits[0, 2, x], count[1] if x < count[0] else 0
        count_inside(ranks, splits[0, 1, x], size, running)
        _fill(costs, size, splits[1], running, matrix[x, :filled])
        for y in range(filled, side):  # the tree with fewer splits is padded with empty ones
            matrix[x, y] = costs.alone[size + splits[1, 2, y]]
        row = matrix[x]
        for y in range(side):
            row[y] = np.rint(row[y] * costs.scale) * UNIT

    nodes, paid = np.full((2, side), -1, np.int32), np.empty(side)
    for x, y in enumerate(cheapest_assignment(matrix)):
        start, size, other_size = splits[0, 1, x], splits[0, 2, x], splits[1, 2, y]
        nodes[0, x] = splits[0, 0, x] if size else -1
        nodes[1, x] = splits[1, 0, y] if other_size else -1
        p = 0
        for rank in ranks[splits[1, 1, y] : splits[1, 1, y] + other_size]:
            p += (start <= rank) & (rank < start + size)
        if not (size and other_size):
            paid[x] = costs.alone[size + other_size]
        else:  # not from the matrix, which is rounded
            is_same = p == size == other_size
            paid[x] = 0.0 if is_same else _cost(kind, costs, leaves, size, other_size, p)
    return nodes, paid


@kernel
def _distances(layout: Layout, costs: SplitCosts, first: Indices, second: Indices) -> _Floats:
    values = np.zeros(len(first))
    for pair in range(len(first)):
        for paid in match_splits(layout, costs, to_int(first[pair]), to_int(second[pair]))[1]:
            values[pair] += paid
    return values


def _matched(name: str, forest: Forest, settings: Settings) -> PairFunction:
    costs = costs_of(name, forest.leaves)

    def distances(first: Indices, second: Indices) -> _Floats:
        values = _distances(forest.layout, costs, first, second)
        for pair in np.flatnonzero(np.isnan(values))[:1]:
            raise InputError(
                f"{forest.trees[first[pair]].place} and {forest.trees[second[pair]].place} have "
                f"more clusters to match than the {MAX_SPLITS:,} that {name} takes.",
                "Use grf or rf.",
            )
        return values

    return distances


def _divisor(name: str, forest: Forest, settings: Settings) -> PairFunction:
    is_split = np.arange(forest.leaves) < forest.layout.inner[:, None] - 1
    sizes = np.where(is_split, forest.layout.size, 0)
    own = (costs_of(name, forest.leaves).alone[sizes] * is_split).sum(axis=1)
    return lambda first, second: own[first] + own[second]


cid, pid, msid, nye, ms, cm = (partial(_matched, name) for name in KINDS)
cid_divisor, pid_divisor, msid_divisor, nye_divisor = (partial(_divisor, n) for n in KINDS[:_MS])
