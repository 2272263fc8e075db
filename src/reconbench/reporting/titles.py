"""Words in figures: a metric's title, and what stands in for a figure without data."""

from matplotlib.figure import Figure

from reconbench.metrics.table import METRICS
from reconbench.reporting.style import METRIC_STYLES, new_figure

_SYMBOLS = {"alpha": "α", "lambda": "λ"}


def metric_title(metric: str, parameter: str) -> str:
    label = METRIC_STYLES[metric].label
    return f"{label}, {_SYMBOLS[METRICS[metric].parameter]} = {parameter}" if parameter else label


def text_figure(text: str) -> Figure:
    figure = new_figure(7, 0.6)
    figure.text(0.5, 0.5, text, ha="center", va="center")
    return figure
