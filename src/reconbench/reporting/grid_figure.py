"""Each score against each parameter of a method's grid."""

import math
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from matplotlib.lines import Line2D
from matplotlib.ticker import NullLocator

from reconbench.ranking.standings import Board
from reconbench.reporting.run_record import GridPoint
from reconbench.reporting.style import (
    GUIDE_COLOR,
    PAGE_WIDTH,
    PALETTE,
    new_figure,
    shortened,
    text_figure,
)
from reconbench.reporting.titles import which_is_better
from reconbench.reporting.verdicts import mean_text, title_of
from reconbench.reporting.wording import listed

_MOST_COLUMNS = 3
_MOST_WITH_INTERVALS = 4  # lines; more bands would hide each other
_MOST_IN_LEGEND = 12
_MOST_TICKS = 8
_LETTERS_UNDER_A_PANEL = 32
_RATIO_FOR_LOGARITHM = 50
_DASHES = (1, 0), (5, 1.5), (2, 2)  # so that a line shows through another that lies on it


class _Parameter(NamedTuple):
    """One key of one grid. It has a line for each combination of the other keys."""

    method: str
    key: str
    values: list[str]
    lines: dict[str, dict[str, str]]  # by a line's label, the name of the method at each value
    members: Sequence[str]


def tuning_warning(grids: Mapping[str, GridPoint]) -> list[str]:
    names = list(dict.fromkeys(point.method for point in grids.values()))
    if not names:
        return []
    return [
        f"Choosing the best values for {listed(names)} on these families flatters the result. "
        "Test the chosen values on other families."
    ]


def _parameters(grids: Mapping[str, GridPoint]) -> Iterator[_Parameter]:
    by_grid: dict[tuple[str, ...], dict[str, Mapping[str, str]]] = {}
    for name, point in grids.items():
        by_grid.setdefault((point.method, *point.values), {})[name] = point.values
    for (method, *keys), members in by_grid.items():
        values = {key: list(dict.fromkeys(own[key] for own in members.values())) for key in keys}
        varied = [key for key in keys if len(values[key]) > 1]
        for key in varied or keys[:1]:
            lines: dict[str, dict[str, str]] = {}
            for name, own in members.items():
                label = ", ".join(f"{other} = {own[other]}" for other in varied if other != key)
                lines.setdefault(label or method, {})[own[key]] = name
            yield _Parameter(method, key, values[key], lines, list(members))


def _numbers(values: Sequence[str]) -> dict[str, float] | None:
    """The values from the least up, or None unless they are different numbers."""
    try:
        numbers = {value: float(value) for value in sorted(values, key=float)}
    except ValueError:
        return None
    are_usable = all(map(math.isfinite, numbers.values()))
    return numbers if are_usable and len(set(numbers.values())) == len(values) else None


def _colours(count: int) -> list[str]:
    if count < len(PALETTE):
        return list(PALETTE[:count])
    return [mpl.colors.to_hex(c) for c in mpl.colormaps["viridis"](np.linspace(0, 0.9, count))]


def _label_values(axes: Axes, places: Mapping[str, float], *, are_numbers: bool) -> None:
    """The ticks show the values as they were typed, unless they would overlap."""
    at = np.array(list(places.values()))
    spread = at
    if are_numbers and at[0] > 0 and at[-1] / at[0] >= _RATIO_FOR_LOGARITHM:
        axes.set_xscale("log")
        axes.xaxis.set_minor_locator(NullLocator())
        spread = np.log(at)
    shown = [0]
    for index in range(1, len(at)):
        if not are_numbers or spread[index] - spread[shown[-1]] >= np.ptp(spread) / _MOST_TICKS:
            shown.append(index)
    labels = [shortened(list(places)[index], 16) for index in shown]
    is_crowded = sum(map(len, labels)) > _LETTERS_UNDER_A_PANEL
    axes.set_xticks(at[shown], labels, rotation=90 if is_crowded else 0)
    if not are_numbers:
        axes.set_xlim(-0.5, len(at) - 0.5)


def _draw_panel(axes: Axes, parameter: _Parameter, board: Board) -> None:
    rows = {row.method: row for row in board.rows if not row.untested}
    if rows.keys().isdisjoint(parameter.members):
        why = (mean_text(row) for row in board.rows if row.method in parameter.members)
        axes.text(0.5, 0.3, next(why, "no value"), ha="center", transform=axes.transAxes)
    numbers = _numbers(parameter.values)
    places = numbers or {value: float(at) for at, value in enumerate(parameter.values)}
    count = len(parameter.lines)
    for at, (line, colour) in enumerate(
        zip(parameter.lines.values(), _colours(count), strict=True)
    ):
        own = {places[value]: rows[line[value]] for value in places if line.get(value) in rows}
        if not own:
            continue
        x = np.array(list(own)) + (0 if numbers else 0.6 * ((at + 0.5) / count - 0.5))
        mean, low, high = np.transpose([(row.mean, row.low, row.high) for row in own.values()])
        if numbers:  # no line joins names, since nothing lies between them
            axes.plot(x, mean, color=colour, dashes=_DASHES[at % len(_DASHES)])
        if numbers and len(own) > 1 and count <= _MOST_WITH_INTERVALS:
            axes.fill_between(x, low, high, color=colour, alpha=0.12, lw=0)
        elif count <= _MOST_WITH_INTERVALS:
            axes.vlines(x, low, high, color=colour, lw=1)
        fills = [colour if row.ranked or row.control else "white" for row in own.values()]
        axes.scatter(x, mean, s=16, edgecolors=colour, facecolors=fills, zorder=3)
    rivals = (row for row in board.rows if row.rank > 0 and row.method not in parameter.members)
    if rival := next(rivals, None):
        axes.axhline(rival.mean, color=GUIDE_COLOR, lw=1, dashes=(1, 2))
        axes.set_title(f"dotted: {shortened(rival.method, 26)}", loc="right", weight="normal")
    _label_values(axes, places, are_numbers=numbers is not None)
    better = which_is_better(board.rows[0].metric)
    title = textwrap.fill(title_of(board.rows[0]), 26)
    axes.set(xlabel=shortened(parameter.key), ylabel=f"{title}\n({better})")


def _draw_parameter(part: SubFigure, parameter: _Parameter, boards: Sequence[Board]) -> None:
    columns = min(_MOST_COLUMNS, len(boards))
    for place, board in enumerate(boards, 1):
        axes = part.add_subplot(math.ceil(len(boards) / columns), columns, place)
        _draw_panel(axes, parameter, board)
    count = len(parameter.lines)
    title = f"{shortened(parameter.method)}, by {shortened(parameter.key)}"
    if count > _MOST_IN_LEGEND:
        title += f" ({count} lines, for the values of the other keys)"
    elif count > 1:
        handles = [Line2D([], [], color=colour, marker="o") for colour in _colours(count)]
        labels = [shortened(label, 34) for label in parameter.lines]
        part.legend(handles, labels, loc="outside lower center", ncols=max(2, columns))
    part.suptitle(title)


def grid_figure(boards: Sequence[Board], grids: Mapping[str, GridPoint]) -> Figure:
    """A part for each key of each grid, with a panel for each metric. `grids` is by method."""
    boards = [board for board in boards if any(not math.isnan(row.mean) for row in board.rows)]
    if not boards:
        return text_figure("The grid has no value to draw.")
    parameters = list(_parameters(grids))
    columns = min(_MOST_COLUMNS, len(boards))
    heights = []
    for parameter in parameters:
        in_legend = len(parameter.lines) if 1 < len(parameter.lines) <= _MOST_IN_LEGEND else 0
        legend = 0.18 * math.ceil(in_legend / max(2, columns))
        heights.append(0.3 + legend + 2.2 * math.ceil(len(boards) / columns))
    figure = new_figure(min(PAGE_WIDTH, max(5, 3 * columns)), sum(heights))
    parts = figure.subfigures(len(parameters), height_ratios=heights, squeeze=False)[:, 0]
    for part, parameter in zip(parts, parameters, strict=True):
        _draw_parameter(part, parameter, boards)
    return figure
