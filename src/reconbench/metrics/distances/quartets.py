"""The sets of four leaves, or in rooted trees of three, whose shapes differ between two trees.

Each set is anchored at a node of each tree, and the sets at two nodes are counted from a table M:
how many leaves each branch of the one shares with each branch of the other (Nielsen and others
2011). That takes quadratic time, and linear memory since one node of A is done at a time.

Triplets count 6 for each set that has the same shape in both trees. Quartets count 8 for each that
both resolve alike and 4 for each that they resolve differently, which leaves out only the sets
that neither resolves.
"""

from functools import partial
from math import comb
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reconbench.kernels import inline, kernel, step, to_int
from reconbench.metrics.clusters import align_ranks, find_meetings
from reconbench.metrics.forest import Forest, PairFunction
from reconbench.metrics.layout import Layout
from reconbench.metrics.settings import Settings
from reconbench.trees.names import Indices

_Longs = NDArray[np.int64]
_BAND = 1 << 18  # counts, which then stay in the cache


class _Shapes(NamedTuple):
    """A row for each tree. A *fork* is a node with no more branches than it must have."""

    meeting: Indices  # as `find_meetings` gives them
    degree: Indices  # by inner node: its children
    is_fork: NDArray[np.bool_]
    forks: Indices  # how many
    cuts: Indices  # three rows: the ranks that bound each fork's first two children
    resolved: _Longs  # quartets


@inline
def _pairs(count: int) -> int:
    return count * (count - 1) // 2


@kernel
def _describe(layout: Layout, quartets: bool, shapes: _Shapes) -> None:
    leaves = layout.rank.shape[1]
    for row in range(len(layout.inner)):
        inner, first, size = layout.inner[row], layout.first[row], layout.size[row]
        find_meetings(layout, row, shapes.meeting[row])
        degree, cuts = shapes.degree[row], np.zeros((leaves, 2), np.int32)
        for rank in range(leaves - 1):
            node = shapes.meeting[row, rank]
            if degree[node] < 2:
                cuts[node, degree[node]] = rank + 1
            degree[node] += 1
        # Of each node's branches: the pairs of leaves in one, and what counts resolved quartets.
        within, across = np.zeros(leaves, np.int64), np.zeros(leaves, np.int64)
        for node in range(inner):
            degree[node] += 1
            is_top = node == inner - 1
            shapes.is_fork[row, node] = degree[node] == 2 + (quartets and is_top)
            if shapes.is_fork[row, node]:
                at = shapes.forks[row]
                end = cuts[node, 1] if degree[node] == 3 else first[node] + size[node]
                shapes.cuts[row, 0, at], shapes.cuts[row, 1, at] = first[node], cuts[node, 0]
                shapes.cuts[row, 2, at] = end
                shapes.forks[row] += 1
            inside, outside = _pairs(to_int(size[node])), _pairs(leaves - to_int(size[node]))
            if quartets:
                within[node] += outside
                across[node] += outside * (inside + outside)
                shapes.resolved[row] += across[node] - within[node] ** 2
                within[layout.parent[row, node]] += inside
                across[layout.parent[row, node]] += inside * (outside + inside)
        shapes.resolved[row] //= 2


@inline
def _product(x: int, y: int) -> int:
    """Of two numbers below 2^32, which processors multiply several at once."""
    return to_int(np.uint32(x)) * to_int(np.uint32(y))


@inline
def _diagonal(x: int, y: int, z: int, leaves: int) -> int:
    """What the quartets count that have a leaf in each of three cells of M, no two in line."""
    return _product(_product(x, y), _product(z, x + y + z + leaves - 6))


@inline
def _count_leaf(rank: int, starts: Indices, ends: Indices, before: Indices, after: Indices) -> None:
    for at in range(len(starts)):
        after[at] = before[at] + ((starts[at] <= rank) & (rank < ends[at]))


@step
def _at_forks(
    shapes: _Shapes, a: int, b: int, quartets: bool, ranks: Indices, running: Indices
) -> int:
    """The count at all pairs of forks, where M has a closed form.

    B's forks are taken a band at a time. `running` counts A's leaves, from left to right, in the
    first and in the second child of each, so that every inner loop runs along rows.
    """
    leaves, width, total = len(ranks), running.shape[2], 0
    for low in range(0, shapes.forks[b], width):
        band = slice(low, min(low + width, shapes.forks[b]))
        starts, middles = shapes.cuts[b, 0][band], shapes.cuts[b, 1][band]
        ends = shapes.cuts[b, 2][band]
        for place in range(leaves):
            rank = ranks[place]
            _count_leaf(rank, starts, middles, running[0, place], running[0, place + 1])
            _count_leaf(rank, middles, ends, running[1, place], running[1, place + 1])
        for fork in range(shapes.forks[a]):
            start, middle = shapes.cuts[a, 0, fork], shapes.cuts[a, 1, fork]
            end = shapes.cuts[a, 2, fork]
            left0, left1, left2 = running[0, start], running[0, middle], running[0, end]
            right0, right1, right2 = running[1, start], running[1, middle], running[1, end]
            if not quartets:
                for at in range(len(starts)):
                    m00, m10 = to_int(left1[at] - left0[at]), to_int(left2[at] - left1[at])
                    m01, m11 = to_int(right1[at] - right0[at]), to_int(right2[at] - right1[at])
                    total += _product(_product(m00, m11), m00 + m11 - 2)
                    total += _product(_product(m01, m10), m01 + m10 - 2)
                continue
            for at in range(len(starts)):
                m00, m10 = to_int(left1[at] - left0[at]), to_int(left2[at] - left1[at])
                m01, m11 = to_int(right1[at] - right0[at]), to_int(right2[at] - right1[at])
                m02, m12 = middle - start - m00 - m01, end - middle - m10 - m11
                m20 = middles[at] - starts[at] - m00 - m10
                m21 = ends[at] - middles[at] - m01 - m11
                m22 = leaves - (end - start) - m20 - m21
                total += _diagonal(m00, m11, m22, leaves) + _diagonal(m00, m12, m21, leaves)
                total += _diagonal(m01, m10, m22, leaves) + _diagonal(m01, m12, m20, leaves)
                total += _diagonal(m02, m10, m21, leaves) + _diagonal(m02, m11, m20, leaves)
    return total if quartets else 3 * total


class _Table(NamedTuple):
    """M by columns, without its zeros. Column j is the cells from `start[j]` to `start[j + 1]`."""

    start: _Longs
    row: _Longs
    cell: _Longs
    row_sum: _Longs
    column_sum: _Longs
    scratch: _Longs  # by row; 0 between calls


@step
def _triplets_in(m: _Table, low: int, high: int) -> int:
    """Those resolved alike, and by inclusion and exclusion those in three rows and columns."""
    n = total = 0
    for j in range(low, high):
        n += m.column_sum[j]
    for j in range(low, high):
        for at in range(m.start[j], m.start[j + 1]):
            x, r, c = m.cell[at], m.row_sum[m.row[at]], m.column_sum[j]
            fans = n * (n + 3 * (x - r - c)) + 2 * (r * r + c * c + 2 * x * x)
            total += x * (3 * (x - 1) * (n - r - c + x) + fans + 6 * (r * c - x * (r + c)))
    return total


@step
def _quartets_in(m: _Table, low: int, high: int, n: int, row_pairs: int) -> int:
    """Sets with two leaves in a cell, and the others in two further rows and columns, are resolved
    alike. Those resolved differently have the shape of an N in M.
    """
    apart, total = -row_pairs, 0
    for j in range(low, high):
        apart -= _pairs(m.column_sum[j])
        for at in range(m.start[j], m.start[j + 1]):
            apart += _pairs(m.cell[at])
            m.scratch[m.row[at]] += m.cell[at] * (m.column_sum[j] - m.cell[at])
    for j in range(low, high):
        along_rows = 0
        for at in range(m.start[j], m.start[j + 1]):
            along_rows += m.cell[at] * (m.row_sum[m.row[at]] - m.cell[at])
        for at in range(m.start[j], m.start[j + 1]):
            x, along_columns = m.cell[at], m.scratch[m.row[at]]
            in_row, in_column = m.row_sum[m.row[at]] - x, m.column_sum[j] - x
            rest = n - x - in_row - in_column
            others = apart + along_rows + along_columns + _pairs(rest) + _pairs(x)
            total += 4 * _pairs(x) * (others + _pairs(in_row) + _pairs(in_column))
            total += x * in_row * in_column * rest
            total -= x * in_column * (along_columns - x * in_column)
            total -= x * in_row * (along_rows - x * in_row)
    for at in range(m.start[low], m.start[high]):
        m.scratch[m.row[at]] = 0
    for j in range(low, high):  # the sets on the corners of a rectangle
        if m.start[j + 1] - m.start[j] > 1:
            for at in range(m.start[j], m.start[j + 1]):
                m.scratch[m.row[at]] = m.cell[at]
            for other in range(j + 1, high):
                sofar = 0
                for at in range(m.start[other], m.start[other + 1]):
                    product = m.cell[at] * m.scratch[m.row[at]]
                    total += 4 * sofar * product
                    sofar += product
            for at in range(m.start[j], m.start[j + 1]):
                m.scratch[m.row[at]] = 0
    return total


@kernel
def _at_polytomies(
    layout: Layout, shapes: _Shapes, a: int, b: int, quartets: bool, forks_only: bool
) -> int:
    """The count at each polytomy of A with each node of B, or with its forks only.

    B is swept from left to right. Each subtree leaves its column on a stack, and a node finds its
    children's on top.
    """
    leaves, total = layout.rank.shape[1], 0
    ranks, branch = np.empty(leaves, np.int32), np.empty(leaves, np.int32)
    align_ranks(layout, a, b, ranks)
    lists = np.zeros((7, 2 * leaves + 2), np.int64)
    m, branch_size = _Table(lists[0], lists[1], lists[2], lists[3], lists[4], lists[5]), lists[6]
    for own in range(layout.inner[a]):
        if shapes.is_fork[a, own]:
            continue
        rows, start, size = 0, layout.first[a, own], layout.size[a, own]
        branch[:], branch_size[: leaves + 1] = shapes.degree[a, own] if quartets else -1, 0
        for rank in range(start, start + size):
            branch[rank] = rows
            branch_size[rows] += 1
            rows += rank + 1 == start + size or shapes.meeting[a, rank] == own
        branch_size[rows], row_pairs = leaves - size, to_int(0)
        for row in range(rows + 1):
            row_pairs += _pairs(branch_size[row])

        top = node = 0
        for place in range(leaves):
            m.row[m.start[top]], m.cell[m.start[top]] = branch[ranks[place]], 1
            m.column_sum[top] = branch[ranks[place]] >= 0
            m.start[top + 1] = m.start[top] + m.column_sum[top]
            top += 1
            while (
                node < layout.inner[b] and layout.first[b, node] + layout.size[b, node] == place + 1
            ):
                low = top - shapes.degree[b, node]
                if shapes.is_fork[b, node] or not forks_only:
                    total += _at_nodes(m, low, top, branch_size[: rows + 1], quartets, row_pairs)
                _merge_columns(m, low, top)
                top, node = low + 1, node + 1
    return total


@step
def _at_nodes(
    m: _Table, low: int, high: int, branch_size: _Longs, quartets: bool, row_pairs: int
) -> int:
    for at in range(m.start[low], m.start[high]):
        m.row_sum[m.row[at]] += m.cell[at]
    if not quartets:
        total = _triplets_in(m, low, high)
        for at in range(m.start[low], m.start[high]):
            m.row_sum[m.row[at]] = 0
        return total
    end, leaves, m.column_sum[high] = m.start[high], to_int(0), 0
    for row in range(len(branch_size)):  # a last column, for the leaves outside B's node
        m.row[end], m.cell[end] = row, branch_size[row] - m.row_sum[row]
        m.column_sum[high] += m.cell[end]
        end += m.cell[end] > 0
        m.row_sum[row] = branch_size[row]
        leaves += branch_size[row]
    m.start[high + 1] = end
    total = _quartets_in(m, low, high + 1, leaves, row_pairs)
    m.row_sum[: len(branch_size)] = 0
    return total


@step
def _merge_columns(m: _Table, low: int, high: int) -> None:
    end = m.start[low]
    for at in range(m.start[low], m.start[high]):
        row = m.row[at]
        m.row[end] = row
        end += m.scratch[row] == 0
        m.scratch[row] += m.cell[at]
    m.start[low + 1], m.column_sum[low] = end, 0
    for at in range(m.start[low], end):
        m.cell[at], m.scratch[m.row[at]] = m.scratch[m.row[at]], 0
        m.column_sum[low] += m.cell[at]


@kernel
def _distances(
    layout: Layout, shapes: _Shapes, quartets: bool, first: Indices, second: Indices
) -> NDArray[np.float64]:
    values, leaves = np.empty(len(first)), layout.rank.shape[1]
    width = min(leaves, 32 * max(1, _BAND // (32 * leaves)))
    ranks, running = np.empty(leaves, np.int32), np.zeros((2, leaves + 1, width), np.int32)
    for pair in range(len(first)):
        a, b = to_int(first[pair]), to_int(second[pair])
        align_ranks(layout, b, a, ranks)
        total = _at_forks(shapes, a, b, quartets, ranks, running)
        for side, (own, other) in enumerate(((a, b), (b, a))):
            if shapes.forks[own] < layout.inner[own]:
                total += _at_polytomies(layout, shapes, own, other, quartets, side == 1)
        if quartets:
            values[pair] = shapes.resolved[a] + shapes.resolved[b] - total // 4
        else:
            values[pair] = (leaves * (leaves - 1) * (leaves - 2) - total) // 6
    return values


def _sets(size: int, forest: Forest, settings: Settings) -> PairFunction:
    rows, leaves = shape = forest.layout.rank.shape
    if leaves < size:
        return lambda first, second: np.zeros(len(first))
    shapes = _Shapes(
        np.zeros(shape, np.int32),
        np.zeros(shape, np.int32),
        np.zeros(shape, np.bool_),
        np.zeros(rows, np.int32),
        np.zeros((rows, 3, leaves), np.int32),
        np.zeros(rows, np.int64),
    )
    _describe(forest.layout, size == 4, shapes)
    return partial(_distances, forest.layout, shapes, size == 4)


def _divisor(size: int, forest: Forest, settings: Settings) -> PairFunction:
    return lambda first, second: np.full(len(first), comb(forest.leaves, size))


triplet, quartet = partial(_sets, 3), partial(_sets, 4)
triplet_divisor, quartet_divisor = partial(_divisor, 3), partial(_divisor, 4)
