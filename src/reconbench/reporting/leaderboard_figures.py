"""The figures of a benchmark. Each method has one colour and one marker in all of them."""

import math
import textwrap
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from reconbench.ranking.accounts import Cost, discordance
from reconbench.ranking.standings import Standing
from reconbench.ranking.sweep import RankedScenario
from reconbench.ranking.untested import NO_TRUE_EVENT
from reconbench.reporting import additions, verdicts
from reconbench.reporting.style import (
    GUIDE_COLOR,
    PAGE_WIDTH,
    PALETTE,
    new_figure,
    shortened,
    text_figure,
)
from reconbench.reporting.titles import which_is_better
from reconbench.scoring.rows import SupportRow

# Okabe and Ito's colours without black, and then Paul Tol's muted ones.
_COLOURS = (*PALETTE[:-1], "#332288", "#882255", "#999933", "#117733", "#AA4499", "#CC6677")
_CONTROL_COLOURS = ("#222222", "#999999", "#5F5F5F")
_LINEAGE_SORTING = "coalescence_time"  # its axis shows the discordance, as papers do
_CLAIM_TITLES = {"loss": "Losses", "presence": "Presence"}
_FEWEST_CLAIMS = 5  # in a bin of support, for it to be drawn
_INCHES_PER_LETTER = 0.065
_MOST_COLUMNS = 4
_LETTERS_BESIDE_A_PANEL = 24


class Look(NamedTuple):
    colour: str
    marker: str
    dashes: tuple[float, float]  # so that a line shows through another that lies on it

    def of_line(self) -> dict[str, Any]:
        return {"color": self.colour, "marker": self.marker, "dashes": self.dashes, "mfc": "none"}


Looks = Mapping[str, Look]


def method_looks(methods: Sequence[str], controls: Collection[str]) -> dict[str, Look]:
    """Controls are grey and dotted."""
    colours = cycle(_COLOURS)
    greys = cycle(_CONTROL_COLOURS)
    markers = cycle("osD^vPX*h<>")
    dashes = cycle([(1, 0), (5, 1.5), (3, 2)])
    looks = {}
    for name in methods:
        if name in controls:
            looks[name] = Look(colour=next(greys), marker=".", dashes=(1, 1.5))
        else:
            looks[name] = Look(colour=next(colours), marker=next(markers), dashes=next(dashes))
    return looks


def _width_of(labels: Iterable[str]) -> float:
    return _INCHES_PER_LETTER * max(map(len, labels))


def _add_legend(figure: Figure, looks: Looks, shown: Collection[str]) -> None:
    """Build the legend explicitly, since matplotlib would hide a name that begins with _."""
    names = [name for name in looks if name in shown]
    labels = list(map(shortened, names))
    columns = max(1, int(figure.get_figwidth() / (0.7 + _width_of(labels))))
    rows = math.ceil(len(names) / columns)
    figure.set_figheight(figure.get_figheight() + 0.17 * rows)
    handles = [Line2D([], [], **looks[name].of_line()) for name in names]
    figure.legend(handles, labels, loc="outside upper center", ncols=math.ceil(len(names) / rows))


def _label(row: Standing) -> str:
    notes = []
    if row.control:
        notes.append("control")
    elif not row.ranked:
        notes.append("not ranked")
    if row.failed:
        notes.append(f"{row.failed} failed")
    name = shortened(row.method, 30) + additions.mark_of(row)
    return f"{name} ({'; '.join(notes)})" if notes else name


def draw_standing(axes: Axes, row: Standing, at: int, look: Look) -> bool:
    """Draw the value with its interval, and return True. One that is not tested is put in words."""
    if row.untested or math.isnan(row.mean):
        text = verdicts.mean_text(row)
        axes.text(0.03, at, text, va="center", transform=axes.get_yaxis_transform())
        return False
    fill = look.colour if row.ranked or row.control else "white"
    axes.plot([row.low, row.high], [at, at], color=look.colour)
    axes.plot(row.mean, at, look.marker, color=look.colour, mfc=fill, ms=8 if row.control else 5)
    return True


def leaderboard_figure(standings: Sequence[Standing], looks: Looks) -> Figure:
    """A panel for each metric, with the first method on top."""
    panels = list(verdicts.by_metric([row for row in standings if not math.isnan(row.mean)]))
    if not panels:
        return text_figure("The leaderboard has no value to draw.")
    panel_width = 2.1 + _width_of(map(_label, standings))
    columns = max(1, min(len(panels), int(PAGE_WIDTH / panel_width)))
    lines = math.ceil(len(panels) / columns)
    height = lines * (0.7 + 0.22 * len(looks))
    figure = new_figure(min(PAGE_WIDTH, max(5, columns * (panel_width + 0.8))), height)
    for place, rows in enumerate(panels, 1):
        axes = figure.add_subplot(lines, columns, place)
        for at, row in enumerate(rows):
            draw_standing(axes, row, at, looks[row.method])
        axes.set_yticks(range(len(rows)), list(map(_label, rows)))
        axes.set_ylim(len(rows) - 0.5, -0.5)
        better = which_is_better(rows[0].metric)
        axes.set_xlabel(f"{verdicts.title_of(rows[0])}\n({better})")
    return figure


def calibration_figure(support: Sequence[SupportRow], looks: Looks) -> Figure:
    """For each kind of claim: the share that are true, against their support."""
    sums: dict[tuple[str, str, float], np.ndarray] = defaultdict(lambda: np.zeros(3))
    for row in support:
        sums[row.kind, row.method, row.bin] += row.claims, row.support, row.correct
    lines: dict[str, dict[str, list[np.ndarray]]] = defaultdict(lambda: defaultdict(list))
    for (kind, method, _), (claims, summed_support, correct) in sorted(sums.items()):
        if claims >= _FEWEST_CLAIMS:
            lines[kind][method].append(np.array([summed_support, correct]) / claims)
    if not lines:
        return text_figure(f"No method has {_FEWEST_CLAIMS} clades or events with similar support.")
    side = min(2.8, PAGE_WIDTH / len(lines))
    figure = new_figure(max(5, side * len(lines)), side + 0.7)
    panels = figure.subplots(1, len(lines), squeeze=False, sharey=True)[0]
    for axes, (kind, points) in zip(panels, lines.items(), strict=True):
        axes.plot([0, 1], [0, 1], color=GUIDE_COLOR, lw=0.8)
        for method, own_points in points.items():
            axes.plot(*np.transpose(own_points), **looks[method].of_line())
        title = _CLAIM_TITLES.get(kind, f"{kind.capitalize()}s")
        axes.set(title=title, xlabel="Support", aspect="equal")
    panels[0].set_ylabel("Share that is true")
    _add_legend(figure, looks, {method for points in lines.values() for method in points})
    return figure


class _Point(NamedTuple):
    scenario: RankedScenario
    rows: Mapping[str, Standing]  # by method, under one metric


def _numeric_places(scenarios: Sequence[RankedScenario]) -> list[float] | None:
    """Where the levels lie on the axis, or None if they are names, as of models or data sets."""
    if scenarios[0].factor == _LINEAGE_SORTING:
        return [float(np.nan_to_num(discordance(one.results))) for one in scenarios]
    try:
        return [float(one.level) for one in scenarios]
    except ValueError:
        return None


def _draw_levels(axes: Axes, points: Sequence[_Point], looks: Looks) -> None:
    numbers = _numeric_places([point.scenario for point in points])
    places = np.arange(len(points)) if numbers is None else np.array(numbers)
    order = np.argsort(places, kind="stable")
    for at, (method, look) in enumerate(looks.items()):
        rows = [points[index].rows.get(method) for index in order]
        values = [(row.mean, row.low, row.high) if row else (math.nan,) * 3 for row in rows]
        mean, low, high = np.transpose(values)
        if numbers is None:  # no line joins names, since nothing lies between them
            shifted = places + 0.6 * ((at + 0.5) / len(looks) - 0.5)
            axes.vlines(shifted, low, high, color=look.colour, lw=1)
            axes.plot(shifted, mean, look.marker, color=look.colour, mfc="none")
        else:
            axes.plot(places[order], mean, **look.of_line())
            axes.fill_between(places[order], low, high, color=look.colour, alpha=0.1, lw=0)
    if numbers is None:
        axes.set_xticks(places, [shortened(point.scenario.level, 14) for point in points])
    for place, point in zip(places, points, strict=True):
        first = next(iter(point.rows.values()))
        if first.untested == NO_TRUE_EVENT:
            axes.update_datalim([(place, 0)], updatey=False)
            axes.autoscale_view()
            axes.annotate(
                verdicts.mean_text(first),
                (place, 0.5),
                xycoords=axes.get_xaxis_transform(),
                rotation=90,
                ha="center",
                va="center",
            )


def sweep_figure(scenarios: Sequence[RankedScenario], looks: Looks) -> Figure:
    """A panel for each factor and metric, with a line for each method."""
    panels: dict[tuple[str, str], list[_Point]] = defaultdict(list)
    for scenario in scenarios:
        for board in scenario.ranking.boards:
            point = _Point(scenario, {row.method: row for row in board.rows})
            panels[scenario.factor, verdicts.title_of(board.rows[0])].append(point)
    columns = min(_MOST_COLUMNS, len({title for _, title in panels}))
    lines = math.ceil(len(panels) / columns)
    figure = new_figure(min(PAGE_WIDTH, max(5, 2.7 * columns)), 0.2 + 1.9 * lines)
    for place, ((factor, title), points) in enumerate(panels.items(), 1):
        axes = figure.add_subplot(lines, columns, place)
        _draw_levels(axes, points, looks)
        words = factor.replace("_", " ").capitalize()
        axes.set(
            xlabel="RF of gene and locus trees" if factor == _LINEAGE_SORTING else words,
            ylabel=textwrap.fill(title, _LETTERS_BESIDE_A_PANEL),
        )
    _add_legend(figure, looks, looks)
    return figure


def cost_figure(costs: Sequence[Cost], looks: Looks) -> Figure:
    labels = [shortened(cost.method, 30) for cost in costs]
    figure = new_figure(min(PAGE_WIDTH, 5.5 + _width_of(labels)), 0.6 + 0.22 * len(costs))
    colours = [looks[cost.method].colour for cost in costs]
    panels = {
        "Mean CPU seconds per family": [cost.cpu_seconds for cost in costs],
        "Peak memory (MB)": [cost.peak_mb for cost in costs],
    }
    for axes, (title, values) in zip(
        figure.subplots(1, 2, sharey=True), panels.items(), strict=True
    ):
        axes.barh(range(len(costs)), values, 0.6, color=colours, tick_label=labels)
        axes.set(xlabel=title, ylim=(len(costs) - 0.5, -0.5))
        axes.set_xlim(left=0)
        axes.grid(axis="y", visible=False)
    return figure
