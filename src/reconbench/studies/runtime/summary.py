"""The study's summary table, claim, figure and part of the report."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from reconbench.reporting.claims import Claim, holds_if, judged
from reconbench.reporting.results import write_results
from reconbench.reporting.style import (
    GUIDE_COLOR,
    METRIC_STYLES,
    add_legend,
    label_log_axis,
    new_figure,
    own_style,
)
from reconbench.scoring.tables import mean_intervals

# Below this a call's fixed cost hides the growth.
LARGE = 2000
SLOPE_NOISE, STRAIGHT = 0.1, 0.98


def fits(times: pd.DataFrame) -> pd.DataFrame:
    """By metric, of the median times: R² of a straight line, and the log-log slope on large trees.

    There are no rows with fewer than three large sizes.
    """
    medians = times.pivot_table("seconds", "leaves", "metric", "median", sort=False)
    large = medians[medians.index >= LARGE]
    if len(large) < 3:
        return pd.DataFrame(columns=["straightness", "slope"], dtype=float)
    straightness = medians.corrwith(medians.index.to_series()) ** 2
    slope = np.polyfit(np.log(large.index), np.log(large), 1)[0]
    return pd.DataFrame({"straightness": straightness, "slope": slope})


def judge(times: pd.DataFrame) -> list[Claim]:
    found = fits(times)
    straightness, slope = found["straightness"], found["slope"]
    bent = found.index[(straightness < STRAIGHT) | (slope > 1 + SLOPE_NOISE)]
    measured = f"R² of a straight line at least {straightness.min():.3f}; log-log slopes "
    claim = judged(
        "Time per pair grows linearly with the leaves",
        "almost perfectly linear (LRF paper, Figure 6)",
        f"{measured}from {slope.min():.2f} to {slope.max():.2f}" if len(found) else "no data",
        holds_if(bent.empty, enough_data=len(found) > 0),
        f"For every linear metric a straight line fits the median times, with R² of {STRAIGHT} or "
        f"more, and their log-log slope over three or more sizes from {LARGE:,} leaves is not "
        f"above 1, give or take {SLOPE_NOISE} for noise. A call's fixed cost puts it below 1.",
        f"The time of {', '.join(bent)} bends. It does where trees outgrow the processor's cache.",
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
    axes.set(xscale="log", yscale="log", xlabel="Leaves", ylabel="CPU milliseconds per pair")
    label_log_axis(axes.xaxis)
    label_log_axis(axes.yaxis)
    add_legend(figure)
    return figure


@own_style()
def summarize(times: pd.DataFrame, folder: Path) -> None:
    summary = mean_intervals(times, ["metric", "leaves"], "seconds")
    most = summary["leaves"].max()
    largest = summary[summary["leaves"] == most].set_index("metric")
    table = pd.DataFrame(
        {
            "Metric": [METRIC_STYLES[metric].label for metric in largest.index],
            f"Milliseconds at {most:,} leaves": 1e3 * largest["mean"],
            "Slope": fits(times)["slope"].reindex(largest.index).round(2),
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
            "and excludes reading and compilation. These are CPU times."
        ],
        tables={f"Time per pair, and its log-log slope from {LARGE:,} leaves on.": table},
    )
