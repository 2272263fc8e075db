"""The metrics that a config section asks for, each with each value of its parameter."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from reconbench.metrics.table import METRICS, Metric

_KEYWORDS = {"alpha": "alpha", "lambda": "lam"}


class Measure(NamedTuple):
    metric: Metric
    parameter: str  # as the tables show it
    options: dict[str, Any]  # for `distance`


def measures(
    metrics: Sequence[str], parameters: Mapping[str, Sequence[float | str]]
) -> list[Measure]:
    """`parameters` gives the values of `alpha` and `lambda`."""
    found = []
    for metric in map(METRICS.__getitem__, metrics):
        for value in parameters.get(metric.parameter, [""]):
            options = {_KEYWORDS[metric.parameter]: value} if metric.parameter else {}
            found.append(Measure(metric, number_text(value), options))
    return found


class Needs(NamedTuple):
    """What the trees must have. `species` and `species_tree` say who needs them, if anyone."""

    root: bool = False
    events: bool = False
    species: str = ""
    species_tree: str = ""


def needs_of(metrics: Sequence[str], *, rooted: bool = False) -> Needs:
    """`rooted` is whether the metrics that can do without a root are to see it."""
    rows = [METRICS[name] for name in metrics]
    return Needs(
        root=rooted or any(row.needs_root for row in rows),
        events=any(row.needs_events for row in rows),
        species_tree=next((row.name for row in rows if row.needs_species_tree), ""),
    )


def number_text(value: float | str) -> str:
    if isinstance(value, str):
        return value
    return "" if math.isnan(value) else f"{value:.10g}"
