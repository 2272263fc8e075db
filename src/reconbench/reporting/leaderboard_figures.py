"""The leaderboard, the methods' costs, and the families on which they do worst."""

import math
from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure

from reconbench.errors import counted
from reconbench.explanations.explanation import explain
from reconbench.formats import parse_trees
from reconbench.metrics.table import METRICS
from reconbench.reporting.explanation import draw_explanation
from reconbench.reporting.style import METRIC_STYLES, PALETTE, new_figure
from reconbench.reporting.titles import metric_title, text_figure
from reconbench.scoring.measures import Measure
from reconbench.trees.events import NO_EVENT
from reconbench.trees.tree import Tree

_EXPLAINED = ("lrf", "elrf", "plr")
_NOTHING_COMMON = "No family was finished by every method."
_MAX_INCHES_PER_FAMILY = 14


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
        axes.set_title(f"{metric_title(metric, parameter)} ({better} is better)")
    families = counted(board["n"].max(), "family", "families")
    figure.supxlabel(f"Over {families}, with 95% bootstrap interval")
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
            **(options if drawable else {}),
        )
        draw_explanation(part, found, ("reference", row["method"]))
        value = f"{metric_title(metric.name, parameter)}: {row['value']:.4g}, {row['rooting']}"
        part.suptitle(f"{row['family']} ({value})")
    return figure


def _without_bare_nodes(tree: Tree) -> Tree:
    bare = ~tree.is_leaf & (tree.event == NO_EVENT)
    event = np.where(bare, np.int32(len(tree.event_names)), tree.event)
    return tree.replace(event=event, event_names=(*tree.event_names, "no event"))
