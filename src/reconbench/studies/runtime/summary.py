"""The study's summary table, claim, figure and part of the report."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from reconbench.reporting.claims import Claim, holds_if
from reconbench.reporting.results import write_results
from reconbench.reporting.style import (
    GUIDE_COLOR,
    METRIC_STYLES,
    add_legend,
    label_log_axis,
    new_figure,
)
from reconbench.scoring.tables import mean_intervals

# Below this a call's fixed cost hides the growth.
LARGE = 2000
TOLERANCE = 0.25


def slopes(times: pd.DataFrame, net: bool = False) -> pd.Series:
    """By metric: the log-log slope of the median time on the large trees; NaN under 3 sizes.

    `net` first takes off the time at the smallest size, which is nearly all fixed cost.
    """
    medians = times.pivot_table("seconds", "leaves", "metric", "median", sort=False)
    large = medians[medians.index >= LARGE]
    if net:
        large = large - medians.loc[medians.index.min()]
    if len(large) < 3 or (large <= 0).any(axis=None):
        return pd.Series(np.nan, medians.columns)
    return pd.Series(np.polyfit(np.log(large.index), np.log(large), 1)[0], large.columns)


def judge(times: pd.DataFrame) -> list[Claim]:
    slope, net = slopes(times).dropna(), slopes(times, net=True).dropna()
    measured = f"log-log slopes from {slope.min():.2f} to {slope.max():.2f}"
    if len(net):
        measured += f"; {net.min():.2f} to {net.max():.2f} without a call's fixed cost"
    claim = Claim(
        "Time per pair grows linearly with the leaves",
        "almost perfectly linear (LRF paper, Figure 6)",
        measured if len(slope) else "no data",
        holds_if(((slope - 1).abs() < TOLERANCE).all(), enough_data=len(slope) > 0),
        f"For every linear metric, the log-log slope of the median time over three or more sizes "
        f"from {LARGE:,} leaves is within {TOLERANCE} of 1.",
    )
    return [claim]


def _draw(summary: pd.DataFrame) -> Figure:
    figure = new_figure(6.4, 4.4)
    axes = figure.subplots()
    for metric, points in summary.groupby("metric", sort=False):
        style, (mean, low, high) = (
            METRIC_STYLES[metric],
            1e3 * points[["mean", "low", "high"]].T.to_numpy(),
        )
        axes.plot(points["leaves"], mean, **style._asdict())
        axes.fill_between(
            points["leaves"], low.clip(mean / 2), high, color=style.color, alpha=0.2, lw=0
        )
    largest = summary[summary["leaves"] == summary["leaves"].max()]
    scale = np.array([0.1, 1])
    guide = largest["leaves"].max() * scale, 600 * largest["mean"].min() * scale
    axes.plot(*guide, "--", color=GUIDE_COLOR, lw=1, label="Slope 1")
    axes.set(xscale="log", yscale="log", xlabel="Leaves", ylabel="Milliseconds per pair")
    label_log_axis(axes.xaxis)
    label_log_axis(axes.yaxis)
    add_legend(figure)
    return figure


def summarize(times: pd.DataFrame, folder: Path) -> None:
    summary = mean_intervals(times, ["metric", "leaves"], "seconds")
    most = summary["leaves"].max()
    largest = summary[summary["leaves"] == most].set_index("metric")
    table = pd.DataFrame(
        {
            "Metric": [METRIC_STYLES[metric].label for metric in largest.index],
            f"Milliseconds at {most:,} leaves": 1e3 * largest["mean"],
            "Slope": slopes(times)[largest.index].round(2),
        }
    )
    write_results(
        folder,
        summary,
        judge(times),
        {"time_per_pair": _draw(summary)},
        title="Run time",
        question="Do the linear-time distances take linear time?",
        method=[
            f"Each point is the mean of {times['pair'].max()} calls of distance() on uniformly "
            "random labelled trees. A call includes matching leaf names and indexing both trees, "
            "and excludes reading and compilation. These times depend on the machine and its load."
        ],
        tables={f"Time per pair, and its log-log slope from {LARGE:,} leaves on.": table},
    )
