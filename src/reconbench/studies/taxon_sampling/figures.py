"""Mean distance to the true tree against the number of species sampled."""

import math
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from reconbench.reporting.style import GUIDE_COLOR, METRIC_STYLES, new_figure, text_figure
from reconbench.reporting.titles import metric_title
from reconbench.studies.taxon_sampling.design import LABEL_FIRST, ORDERS, PAPER_METRICS, PRUNE_FIRST

LABELLING_TITLES = {"reconciliation": "LCA reconciliation", "overlap": "Species overlap"}
ORDER_TITLES = {LABEL_FIRST: "label, then prune", PRUNE_FIRST: "prune, then label"}

_NO_FAMILY = "No family could be scored; see families.tsv."
_X_LABEL = "Species sampled for alignment and tree inference"
_Y_LABEL = "Mean distance to the true tree, with 95% interval"
_ORDER_STYLES: dict[str, dict[str, Any]] = {
    LABEL_FIRST: {"linestyle": "--", "markerfacecolor": "white"},
    PRUNE_FIRST: {"linestyle": "-"},
}


def published_figure(summary: pd.DataFrame, labelling: str) -> Figure:
    """The layout of the paper's Figures 8 and S1: a row for each order, RF beside LRF."""
    summary = summary[summary["labelling"] == labelling]
    metrics = [name for name in PAPER_METRICS if name in set(summary["metric"])]
    if not metrics:
        return text_figure(_NO_FAMILY)
    figure = new_figure(7, 5.2)
    grid = figure.subplots(len(ORDERS), len(metrics), sharex=True, sharey=True, squeeze=False)
    for order, row in zip(ORDERS, grid, strict=True):
        for metric, axes in zip(metrics, row, strict=True):
            _draw_means(axes, summary[(summary["order"] == order) & (summary["metric"] == metric)])
            axes.set_title(f"{METRIC_STYLES[metric].label}: {ORDER_TITLES[order]}")
    grid[0, 0].set_ylim(bottom=0)
    figure.suptitle(f"{LABELLING_TITLES[labelling]}, {summary['n'].max()} families")
    return _with_axis_labels(figure)


def all_metrics_figure(summary: pd.DataFrame) -> Figure:
    """A panel for each metric and labelling, with both orders in it."""
    if summary.empty:
        return text_figure(_NO_FAMILY)
    series = list(summary.groupby(["metric", "parameter"], sort=False))
    labellings = list(dict.fromkeys(summary["labelling"]))
    width = min(len(series), 4)
    height = math.ceil(len(series) / width) * len(labellings)
    figure = new_figure(max(6, 2.4 * width), 2.2 * height + 1.4)
    for place, ((metric, parameter), rows) in enumerate(series):
        band, column = divmod(place, width)
        first = None
        for offset, labelling in enumerate(labellings):
            cell = (band * len(labellings) + offset) * width + column + 1
            axes = figure.add_subplot(height, width, cell, sharey=first)
            first = first or axes
            for order, style in _ORDER_STYLES.items():
                chosen = (rows["labelling"] == labelling) & (rows["order"] == order)
                _draw_means(axes, rows[chosen], **style)
            axes.set_title(f"{metric_title(metric, parameter)}\n{LABELLING_TITLES[labelling]}")
        axes.set_ylim(bottom=0)
    handles = [
        Line2D([], [], color=GUIDE_COLOR, marker="o", label=ORDER_TITLES[order], **style)
        for order, style in _ORDER_STYLES.items()
    ]
    figure.legend(handles=handles, loc="outside upper center", ncols=len(handles))
    return _with_axis_labels(figure)


def _draw_means(axes: Axes, rows: pd.DataFrame, **line: Any) -> None:
    style = METRIC_STYLES[rows["metric"].iloc[0]]
    margins = (rows["high"] - rows["mean"]).fillna(0)
    axes.errorbar(
        rows["species"],
        rows["mean"],
        margins,
        color=style.color,
        marker=style.marker,
        capsize=2,
        elinewidth=0.9,
        **line,
    )
    axes.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))


def _with_axis_labels(figure: Figure) -> Figure:
    figure.supxlabel(_X_LABEL)
    figure.supylabel(_Y_LABEL)
    return figure
