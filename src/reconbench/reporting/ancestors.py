"""The species tree, with the families that each species has, gained and lost.

Each ancestor lies between the two neighbouring leaves whose last common ancestor it is. No branch
crosses the space to its right, so its numbers always fit there. All lengths are in points.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from numpy.typing import NDArray

from reconbench.reconciliation.tally import SpeciesRow
from reconbench.reporting.style import FONT_SIZE, GUIDE_COLOR, LOSS_COLOR, PALETTE, shortened
from reconbench.trees.edit import children_of
from reconbench.trees.tree import Tree

_Floats = NDArray[np.float64]

_GAIN_COLOR = PALETTE[0]
_UNCHANGED_COLOR = "#BBBBBB"
_MOST_ROWS = 90  # in a column; more would need text below the least size
_LEAST_FONT_SIZE = 5  # that journals take
_WIDEST_ROW = 24
_LEAST_TREE_WIDTH = 45
_BETWEEN_COLUMNS = 8
_NAME_LENGTHS = 40, 32, 28, 26, 24, 22, 20, 16  # of the living species
_LONGEST_ANCESTOR = 10
_WHOLE_FROM = 50  # If a genome has this many families, decimals would only be noise.


class _Words(NamedTuple):
    text: str
    color: str = "black"
    weight: str = "normal"


def _slots(tree: Tree) -> _Floats:
    """Each node's row. Leaves have whole numbers, and ancestors lie halfway between two."""
    leaves_up_to = np.cumsum(tree.is_leaf)
    slots = leaves_up_to.astype(np.float64) - 1
    for node, children in enumerate(children_of(tree)):
        if children:
            slots[node] = leaves_up_to[children[(len(children) - 1) // 2]] - 0.5
    return slots


def _levels(tree: Tree) -> _Floats:
    """From 0 at the root to 1 at the ancestors whose children are all leaves.

    The branches of a clade's longest path share equally what is left, so a small clade is roomy.
    """
    heights = np.zeros(len(tree.parent))
    for node, parent in enumerate(tree.parent[:-1].tolist()):
        heights[parent] = max(heights[parent], heights[node] + 1)
    levels = np.zeros(len(tree.parent))
    for node in reversed(range(len(levels) - 1)):
        above = levels[tree.parent[node]]
        levels[node] = above + (1 - above) / max(heights[node], 1)
    return levels


class AncestorTree:
    """A layout for the given space. A tall tree goes on in further columns, of which two fit."""

    def __init__(self, tree: Tree, rows: Sequence[SpeciesRow], width: float, height: float) -> None:
        self._tree = tree
        # The root has no parent to be compared with.
        self._rows = rows = [*rows[:-1], rows[-1]._replace(gained=0.0)]
        self._most = max(row.presence for row in rows)
        leaves = len(tree.leaves)
        self.columns = math.ceil(leaves / _MOST_ROWS)
        self._per_column = math.ceil(leaves / self.columns)
        self._pitch = min(_WIDEST_ROW, height / (self._per_column + 1))
        self._font_size = min(FONT_SIZE, max(_LEAST_FONT_SIZE, 0.7 * self._pitch))
        self._space = 0.5 * self._font_size
        self._radius = min(0.4 * self._pitch, 7.5)  # of the largest circle
        self.height = self._pitch * (self._per_column + 1)

        self._numbers = list(map(self._numbers_of, rows))
        self._number_widths = [
            self._space + max(self._width(self._numbers[leaf][at]) for leaf in tree.leaves)
            for at in range(3)
        ]
        self._label_width = 2 * self._radius + self._widest_label()
        self._fit_columns(width if self.columns == 1 else (width - _BETWEEN_COLUMNS) / 2)
        self.width = self.columns * (self._column_width + _BETWEEN_COLUMNS) - _BETWEEN_COLUMNS

    def _widest_label(self) -> float:
        """An ancestor's long name gets no room of its own, and is shown only if it fits."""
        longest = _LONGEST_ANCESTOR if self.columns > 1 else 3 * _LONGEST_ANCESTOR
        labels = (
            self._label(node, with_name=len(self._rows[node].species) <= longest)
            for node in np.flatnonzero(~self._tree.is_leaf).tolist()
        )
        return max(map(self._line_width, labels), default=0)

    def _fit_columns(self, width: float) -> None:
        """Shorten the species' names until the branches have room. Failing that, be wider."""
        others = 2 * self._radius + self._label_width + self._space + sum(self._number_widths)
        for limit in _NAME_LENGTHS:
            self._names = {
                leaf: _Words(shortened(self._rows[leaf].species, limit))
                for leaf in self._tree.leaves.tolist()
            }
            self._names_width = max(map(self._width, self._names.values()))
            self._tree_width = width - others - self._names_width
            if self._tree_width >= _LEAST_TREE_WIDTH:
                break
        self._tree_width = max(self._tree_width, _LEAST_TREE_WIDTH)
        self._column_width = others + self._names_width + self._tree_width

    def _number(self, count: float) -> str:
        return f"{count:,.0f}" if self._most >= _WHOLE_FROM else f"{round(count, 1):g}"

    def _numbers_of(self, row: SpeciesRow) -> list[_Words]:
        """A gain or a loss of 0 is left blank."""
        gained, lost = self._number(row.gained), self._number(row.lost)
        return [
            _Words(self._number(row.presence), weight="bold"),
            _Words("" if gained == "0" else f"+{gained}", _GAIN_COLOR),
            _Words("" if lost == "0" else f"\N{MINUS SIGN}{lost}", LOSS_COLOR),
        ]

    def _label(self, node: int, *, with_name: bool) -> list[_Words]:
        label = [words for words in self._numbers[node] if words.text]
        name = _Words(f"({shortened(self._rows[node].species)})", GUIDE_COLOR)
        return [*label, name] if with_name else label

    def _width(self, words: _Words) -> float:
        font = FontProperties(size=self._font_size, weight=words.weight)
        return float(text_to_path.get_text_width_height_descent(words.text, font, False)[0])

    def _line_width(self, line: Sequence[_Words]) -> float:
        return sum(self._width(words) + self._space for words in line)

    def _write(self, axes: Axes, x: float, y: float, words: _Words, **options: Any) -> None:
        baseline = y + 0.36 * self._font_size  # This centres the digits on y.
        text, color, weight = words
        axes.text(x, baseline, text, size=self._font_size, color=color, weight=weight, **options)

    def _write_line(self, axes: Axes, x: float, y: float, line: Sequence[_Words]) -> None:
        for words in line:
            self._write(axes, x, y, words)
            x += self._width(words) + self._space

    def _radius_of(self, families: float) -> float:
        return self._radius * math.sqrt(families / self._most)

    def _color_of(self, row: SpeciesRow) -> str:
        if self._number(abs(row.gained - row.lost)) == "0":
            return _UNCHANGED_COLOR
        return _GAIN_COLOR if row.gained > row.lost else LOSS_COLOR

    def _circles(self, axes: Axes, x: Any, y: Any, radii: Any, colors: Sequence[str]) -> None:
        sizes = (2 * np.array(radii)) ** 2
        axes.scatter(x, y, sizes, colors, edgecolors="white", linewidths=0.3, zorder=3)

    def draw(self, axes: Axes, top: float) -> None:
        """The axes count points, rightwards and downwards."""
        tree = self._tree
        slots = _slots(tree)
        x = self._radius + self._tree_width * _levels(tree)
        x[tree.leaves] = self._radius + self._tree_width + self._label_width
        # A column ends below the ancestor that follows its last leaf.
        bounds = np.arange(self.columns + 1) * self._per_column - 0.25
        for column, (first, end) in enumerate(pairwise(bounds)):
            left = column * (self._column_width + _BETWEEN_COLUMNS)
            y = top + (slots - first + 0.5) * self._pitch
            nodes = np.flatnonzero((first <= slots) & (slots < end)).tolist()
            self._draw_branches(axes, left + x, y, nodes, top)
            rows = [self._rows[node] for node in nodes]
            radii = [self._radius_of(row.presence) for row in rows]
            self._circles(axes, left + x[nodes], y[nodes], radii, list(map(self._color_of, rows)))
            for node, radius in zip(nodes, radii, strict=True):
                if tree.is_leaf[node]:
                    self._write_leaf(axes, left + x[node], y[node], node)
                else:
                    room = x[0] - x[node] - self._radius
                    self._write_ancestor(axes, left + x[node] + radius, y[node], node, room)

    def _draw_branches(
        self, axes: Axes, x: _Floats, y: _Floats, nodes: Sequence[int], top: float
    ) -> None:
        """A line to a node of another column runs to this column's edge."""
        parent = self._tree.parent
        across = [[(x[parent[n]], y[n]), (x[n], y[n])] for n in nodes if parent[n] >= 0]
        is_here = np.isin(np.arange(len(y)), nodes)
        edge = np.where(y < y[nodes].min(), top, top + self.height)
        ends = np.where(is_here, y, edge)
        down = [
            [(x[above], ends[above]), (x[above], ends[node])]
            for node, above in enumerate(parent[:-1].tolist())
            if ends[above] != ends[node]
        ]
        width = 0.1 * self._font_size
        axes.add_collection(
            LineCollection([*across, *down], color="#555555", lw=width, capstyle="projecting")
        )

    def _write_leaf(self, axes: Axes, x: float, y: float, leaf: int) -> None:
        x += self._radius + self._space
        self._write(axes, x, y, self._names[leaf])
        x += self._names_width
        for words, width in zip(self._numbers[leaf], self._number_widths, strict=True):
            x += width
            self._write(axes, x, y, words, ha="right")

    def _write_ancestor(self, axes: Axes, x: float, y: float, node: int, room: float) -> None:
        label = self._label(node, with_name=True)
        if self._line_width(label) > room + self._space:  # The last word needs no space after it.
            label = self._label(node, with_name=False)
        self._write_line(axes, x + self._space / 2, y, label)

    def draw_key(self, axes: Axes, y: float) -> None:
        """One line that says what the numbers and the circles are."""
        line = [
            _Words("Families", weight="bold"),
            _Words("+gained", _GAIN_COLOR),
            _Words("\N{MINUS SIGN}lost", LOSS_COLOR),
            _Words("(ancestor)", GUIDE_COLOR),
        ]
        self._write_line(axes, 0, y, line)
        x = self._line_width(line) + 3 * self._font_size
        most = self._number(self._most)
        samples = (
            (self._radius, _UNCHANGED_COLOR, f"{most} {'family' if most == '1' else 'families'}"),
            (0.4 * self._font_size, _GAIN_COLOR, "net gain"),
            (0.4 * self._font_size, LOSS_COLOR, "net loss"),
        )
        for radius, color, text in samples:
            self._circles(axes, [x + radius], [y], [radius], [color])
            self._write(axes, x + 2 * radius + self._space, y, _Words(text))
            x += 2 * radius + self._width(_Words(text)) + 4 * self._space
        if self.columns > 1:
            note = _Words("The tree goes on from the foot of a column to the head of the next.")
            self._write(axes, self.width, y, note._replace(color=GUIDE_COLOR), ha="right")
