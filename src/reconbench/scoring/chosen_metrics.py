"""The metrics to compute, with their parameters, and what they need from the trees."""

import math
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

from reconbench.base.errors import InputError
from reconbench.metrics.settings import Settings
from reconbench.metrics.table import METRICS, Metric, find_metric

_KEYWORDS = {"alpha": "alpha", "lambda": "lam", "match": "match"}


class Measure(NamedTuple):
    """A metric with one value of its parameter."""

    metric: Metric
    parameter: str  # as the tables show it
    options: dict[str, Any]  # for `distance`


def measures(metrics: Sequence[str], parameters: Mapping[str, Any]) -> list[Measure]:
    """`parameters` may list values of `alpha`, `lambda` and `match`.

    Its `normalize` is true for all the distances, or lists those that are to be normalised.
    """
    asked = parameters.get("normalize") or []
    normalized = asked if isinstance(asked, list) else metrics
    found = []
    for name in metrics:
        metric = find_metric(name)
        normalize = metric.is_distance and name in normalized
        if normalize and not metric.normaliser:
            raise InputError(
                f"{metric.name} has no normaliser.", "Leave it out, or do not normalise."
            )
        default = Settings().parameter_text(metric.parameter)
        for value in parameters.get(metric.parameter, [default]):
            options: dict[str, Any] = {"normalize": True} if normalize else {}
            if metric.parameter:
                options[_KEYWORDS[metric.parameter]] = value
            Settings(**options)  # raises an error for an impossible value
            found.append(Measure(metric=metric, parameter=number_text(value), options=options))
    return found


class Needs(NamedTuple):
    """What the trees must have before they are compared.

    `species` and `species_tree` hold the name of a metric or method that needs them, for error
    messages. They are empty if nothing does.
    """

    root: bool = False
    events: bool = False
    species: str = ""
    species_tree: str = ""


@cache
def needs_of(metrics: tuple[str, ...], *, rooted: bool = False) -> Needs:
    """With `rooted`, the root is used even by the metrics that also work on unrooted trees."""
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
