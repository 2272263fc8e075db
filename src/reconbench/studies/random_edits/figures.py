"""Figure 7 of the LRF paper, for each tree and edit model."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from reconbench.reporting.style import (
    GUIDE_COLOR,
    METRIC_STYLES,
    add_legend,
    new_figure,
    text_figure,
)
from reconbench.simulate.edits import MODELS


def draw_distances(summary: pd.DataFrame, relabel: float) -> Figure:
    figure = _figure(summary, row_height=2.9)
    ends = np.array([0, summary["edits"].max()])
    for axes, rows in _panels(figure, summary):
        for metric, points in rows.groupby("metric", sort=False):
            style = METRIC_STYLES[metric]
            # ELRF is larger and hollow, to show where LRF lies on top of it.
            hollow: dict[str, Any] = {}
            if metric == "elrf":
                hollow = {"markersize": 7, "markerfacecolor": "none"}
            axes.plot(points["edits"], points["mean"], **style._asdict(), **hollow)
            axes.fill_between(
                points["edits"], points["low"], points["high"], color=style.color, alpha=0.18, lw=0
            )
        axes.plot(ends, ends, color="black", lw=0.8, label="Edits made")
        share = 1 - relabel
        axes.plot(ends, share * ends, "--", color=GUIDE_COLOR, lw=0.8, label=f"{share:g} × edits")
        axes.set(xlabel="Random edits", ylabel="Distance to the original tree")
        axes.yaxis.set_major_locator(MaxNLocator(6, integer=True))
    add_legend(figure)
    return figure


def draw_excess(distances: pd.DataFrame) -> Figure:
    edited = distances[distances["edits"] > 0]
    figure = _figure(edited, row_height=2.2)
    for axes, rows in _panels(figure, edited):
        for place, (metric, values) in enumerate(rows.groupby("metric", sort=False)):
            shares = (values["value"] - values["edits"]).value_counts(normalize=True)
            label, color, _ = METRIC_STYLES[metric]
            axes.bar(shares.index + 0.28 * (place - 1), shares, 0.28, color=color, label=label)
        axes.axvline(0.5, color="black", lw=0.8, label="To the right: more than the edits made")
        axes.set(xlabel="Distance minus the edits made", ylabel="Share of edited trees")
        axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    add_legend(figure)
    return figure


def _figure(table: pd.DataFrame, row_height: float) -> Figure:
    return new_figure(7.2, 0.6 + row_height * table["tree"].nunique())


def _panels(figure: Figure, table: pd.DataFrame) -> Iterator[tuple[Axes, pd.DataFrame]]:
    """Yield a panel for each tree and edit model, with its rows of `table`."""
    grid = figure.subplots(
        table["tree"].nunique(), len(MODELS), sharex=True, sharey=True, squeeze=False
    )
    groups = table.groupby(["tree", "model"], sort=False)
    for axes, ((tree, model), rows) in zip(grid.flat, groups, strict=True):
        yield axes, rows
        axes.set_title(f"{tree}, {model.upper()} edits", wrap=True)
        axes.xaxis.set_major_locator(MaxNLocator(8, integer=True, steps=[1, 2, 5, 10]))
        axes.label_outer()


def draw_heuristic(heuristic: pd.DataFrame) -> Figure:
    if heuristic.empty:
        return text_figure("ELRF was skipped, since every tree has other kinds of event.")
    excess = heuristic["elrf"] - heuristic["elrf_upper"]
    table = heuristic.assign(missed=excess > 0, excess=excess).rename(columns={"tree": "Tree"})
    figure = new_figure(7.2, 3)
    titles = {"missed": "Share of trees where it is too high", "excess": "Mean excess, in edits"}
    for axes, (column, title) in zip(figure.subplots(1, 2), titles.items(), strict=True):
        legend = column == "missed"
        sns.lineplot(
            table, x="edits", y=column, hue="Tree", marker="o", seed=0, legend=legend, ax=axes
        )
        axes.set(xlabel="Random ELRF edits", ylabel=title, ylim=(0, None))
    figure.axes[0].yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    return figure
