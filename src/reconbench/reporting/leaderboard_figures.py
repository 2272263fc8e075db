"""The leaderboard, the methods' costs, and the families on which they do worst."""

import math
from collections.abc import Callable, Sequence
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from reconbench.errors import counted
from reconbench.explanations.explanation import explain
from reconbench.formats import parse_trees
from reconbench.metrics.table import METRICS
from reconbench.reporting.explanation import draw_explanation
from reconbench.reporting.style import GUIDE_COLOR, METRIC_STYLES, PALETTE, new_figure, text_figure
from reconbench.reporting.titles import metric_title
from reconbench.scoring.measures import Measure
from reconbench.trees.events import NO_EVENT
from reconbench.trees.tree import Tree

_EXPLAINED = ("lrf", "elrf", "plr")
_NOTHING_COMMON = "No family was finished by every method."
_MAX_INCHES_PER_FAMILY, _FEWEST_CLAIMS = 14, 5
_HOLLOW: dict[str, Any] = {"fillstyle": "none", "markeredgecolor": "auto", "markersize": 5}


def _width_for(names: pd.Series) -> float:
    return 0.075 * max(map(len, names))


def leaderboard_figure(board: pd.DataFrame) -> Figure:
    """A panel for each metric, the best method on top."""
    board = board[board["mean"].notna()]
    if board.empty:
        return text_figure(_NOTHING_COMMON)
    panels = list(board.groupby(["metric", "parameter"], sort=False))
    columns = min(2, len(panels))
    lines = math.ceil(len(panels) / columns)
    failed = board["failed"].map(lambda count: f" ({count} failed)" if count else "")
    labels = board["method"] + failed
    width = max(6, columns * (3 + _width_for(labels)))
    figure = new_figure(width, 0.4 + lines * (0.8 + 0.3 * board["method"].nunique()))
    for place, ((metric, parameter), rows) in enumerate(panels, 1):
        axes, style = figure.add_subplot(lines, columns, place), METRIC_STYLES[metric]
        margins = [(rows["mean"] - rows["low"]).clip(0), (rows["high"] - rows["mean"]).clip(0)]
        heights = range(len(rows))
        axes.errorbar(
            rows["mean"], heights, xerr=margins, fmt=style.marker, color=style.color, capsize=3
        )
        axes.set_yticks(heights, labels[rows.index])
        axes.set_ylim(len(rows) - 0.5, -0.5)
        better = "lower" if METRICS[metric].is_distance else "higher"
        title = metric_title(metric, parameter, rows["normalized"].any())
        axes.set_title(f"{title} ({better} is better)")
    families = counted(board["n"].max(), "family", "families")
    figure.supxlabel(f"Over {families}, with 95% bootstrap interval")
    return figure


def _method_looks(methods: pd.Series) -> dict[str, Any]:
    names = list(methods.unique())
    return {
        "palette": dict(zip(names, cycle(PALETTE))),
        "markers": dict(zip(names, cycle("osD^vPX*"))),
        # So that a line shows through another that lies on it.
        "dashes": dict(zip(names, cycle([(1, 0), (5, 1.5), (3, 2), (1, 2)]))),
        "hue": "method",
        "style": "method",
        **_HOLLOW,
    }


def _one_legend(figure: Figure, methods: pd.Series) -> None:
    """Made by hand, since matplotlib hides a label that begins with _."""
    looks = _method_looks(methods)
    handles = [
        Line2D(
            [],
            [],
            color=colour,
            marker=looks["markers"][name],
            dashes=looks["dashes"][name],
            **_HOLLOW,
        )
        for name, colour in looks["palette"].items()
    ]
    figure.legend(handles, list(looks["palette"]), loc="outside upper center", ncols=4)


def calibration_figure(support: pd.DataFrame) -> Figure:
    """For each kind of claim: the share that are true, against their support."""
    sums = support.groupby(["kind", "method", "bin"], sort=False)[
        ["claims", "support", "correct"]
    ].sum()
    shares = sums[["support", "correct"]].div(sums["claims"], axis=0)[
        sums["claims"] >= _FEWEST_CLAIMS
    ]
    if shares.empty:
        return text_figure(f"No method has {_FEWEST_CLAIMS} claims of about the same support.")
    panels = list(shares.reset_index().groupby("kind", sort=False))
    figure, looks = (
        new_figure(max(5.5, 0.6 + 2.7 * len(panels)), 3.4),
        _method_looks(support["method"]),
    )
    for axes, (kind, rows) in zip(
        figure.subplots(1, len(panels), squeeze=False)[0], panels, strict=True
    ):
        axes.plot([0, 1], [0, 1], color=GUIDE_COLOR, lw=0.8)
        sns.lineplot(rows, x="support", y="correct", **looks, legend=False, ax=axes)
        title = f"{kind.capitalize()}{'es' if kind == 'loss' else 's'}"
        axes.set(title=title, xlabel="Support", ylabel="Share in the reference", aspect="equal")
    _one_legend(figure, support["method"])
    return figure


def sweep_figure(sweep: pd.DataFrame) -> Figure:
    """A row of panels for each factor and a column for each metric, with a line for each method."""
    factors = list(sweep.groupby("factor", sort=False))
    metrics = sweep[["metric", "parameter", "normalized"]].drop_duplicates().values.tolist()
    figure = new_figure(max(6, 0.4 + 2.7 * len(metrics)), 0.7 + 2.1 * len(factors))
    grid, looks = (
        figure.subplots(len(factors), len(metrics), squeeze=False),
        _method_looks(sweep["method"]),
    )
    for row, (factor, own) in zip(grid, factors, strict=True):
        numbers = pd.to_numeric(own["level"], errors="coerce")
        own = own.assign(level=own["level"] if numbers.isna().any() else numbers)
        for axes, (metric, parameter, normalized) in zip(row, metrics, strict=True):
            rows = own[(own["metric"] == metric) & (own["parameter"] == parameter)]
            if rows["mean"].notna().any():
                sns.lineplot(rows, x="level", y="mean", **looks, legend=False, ax=axes)
            for method, line in rows.sort_values("level").groupby("method"):
                colour = looks["palette"][method]
                axes.fill_between(
                    line["level"], line["low"], line["high"], color=colour, alpha=0.13, lw=0
                )
            title = metric_title(metric, parameter, normalized)
            axes.set(xlabel=factor.replace("_", " ").capitalize(), ylabel=title)
    _one_legend(figure, sweep["method"])
    return figure


def cost_figure(costs: pd.DataFrame) -> Figure:
    if costs.empty:
        return text_figure(_NOTHING_COMMON)
    figure = new_figure(6.5 + _width_for(costs["method"]), 0.9 + 0.3 * len(costs))
    titles = {"seconds": "Mean seconds per family", "peak_mb": "Highest peak memory (MB)"}
    for axes, (column, title) in zip(
        figure.subplots(1, 2, sharey=True), titles.items(), strict=True
    ):
        sns.barplot(costs, x=column, y="method", width=0.6, color=PALETTE[0], ax=axes)
        axes.set(xlabel=title, ylabel="")
        axes.grid(axis="y", visible=False)
    return figure


def worst_families_figure(
    distances: pd.DataFrame,
    trees: pd.DataFrame,
    measures: Sequence[Measure],
    species_tree_of: Callable[[str], Tree | None],
    count: int,
) -> Figure:
    """The families that some method got most wrong, by the first metric that can be drawn."""
    drawable = [measure for measure in measures if measure.metric.name in _EXPLAINED]
    metric, parameter, options = (drawable or measures)[0]
    rows = distances[(distances["metric"] == metric.name) & (distances["parameter"] == parameter)]
    rows = rows[rows["value"] > 0] if metric.is_distance else rows[rows["value"] < 1]
    rows = rows.sort_values("value", ascending=not metric.is_distance, kind="stable")
    worst = rows.drop_duplicates("family").head(count).merge(trees)
    if worst.empty:
        return text_figure("No tree differs from its reference.")
    heights = (1.8 + 0.13 * worst["leaves"]).clip(upper=_MAX_INCHES_PER_FAMILY)
    figure = new_figure(11, heights.sum())
    parts = figure.subfigures(len(worst), height_ratios=list(heights), squeeze=False)[:, 0]
    for part, row in zip(parts, worst.to_dict("records"), strict=True):
        reference, tree = parse_trees(row["reference_tree"] + row["inferred_tree"])
        if not drawable:  # the islands show where the shapes differ, whatever the events
            reference, tree = map(_without_bare_nodes, (reference, tree))
        found = explain(
            reference,
            tree,
            metric.name if drawable else "lrf",
            row["rooting"] == "rooted",
            species_tree=species_tree_of(row["family"]),
            **({"alpha": options["alpha"]} if drawable and "alpha" in options else {}),
        )
        draw_explanation(part, found, ("reference", row["method"]))
        title = metric_title(metric.name, parameter, row["normalized"])
        sample = f"; the last of {row['trees']} trees is drawn" if row["trees"] > 1 else ""
        value = f"{title}: {row['value']:.4g}, {row['rooting']}{sample}"
        part.suptitle(f"{row['family']} ({value})")
    return figure


def _without_bare_nodes(tree: Tree) -> Tree:
    bare = ~tree.is_leaf & (tree.event == NO_EVENT)
    event = np.where(bare, np.int32(len(tree.event_names)), tree.event)
    return tree.replace(event=event, event_names=(*tree.event_names, "no event"))
