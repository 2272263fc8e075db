"""The metrics that a config section asks for, each with each value of its parameter."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from reconbench.errors import InputError
from reconbench.metrics.settings import Settings
from reconbench.metrics.table import METRICS, Metric, find_metric

_KEYWORDS = {"alpha": "alpha", "lambda": "lam", "match": "match"}


class Measure(NamedTuple):
    metric: Metric
    parameter: str  # as the tables show it
    options: dict[str, Any]  # for `distance`


def measures(metrics: Sequence[str], parameters: Mapping[str, Any]) -> list[Measure]:
    """`parameters` may list values of `alpha`, `lambda` and `match`, and say to `normalize`."""
    found = []
    for metric in map(find_metric, metrics):
        scale: dict[str, Any] = (
            {"normalize": True} if parameters.get("normalize") and metric.is_distance else {}
        )
        if scale and not metric.normaliser:
            raise InputError(
                f"{metric.name} has no normaliser.", "Leave it out, or do not normalise."
            )
        for value in parameters.get(
            metric.parameter, [Settings().parameter_text(metric.parameter)]
        ):
            options: dict[str, Any] = scale | (
                {_KEYWORDS[metric.parameter]: value} if metric.parameter else {}
            )
            Settings(**options)  # refuses an impossible value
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
