"""Ranking the methods on the families that all of them finished."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np
import pandas as pd

from reconbench.metrics.table import METRICS
from reconbench.pipeline.jobs import seed_for
from reconbench.scoring.tables import Interval, bootstrap_interval
from reconbench.studies.benchmark.running import OK

_KEY = ["metric", "parameter"]


def _common_values(
    distances: pd.DataFrame, methods: Sequence[str]
) -> Iterator[tuple[str, str, pd.DataFrame]]:
    """For each metric, a table of families by methods without a gap."""
    for (metric, parameter), rows in distances.groupby(_KEY, sort=False):
        table = rows.pivot(index="family", columns="method", values="value")
        yield metric, parameter, table.reindex(columns=methods).dropna()


def _interval(values: pd.Series, seed: int) -> Interval:
    """Every interval resamples the same families, whatever the other methods and metrics."""
    return bootstrap_interval(values, np.random.default_rng(seed_for(seed, "bootstrap")))


def leaderboard(
    distances: pd.DataFrame, outcomes: pd.DataFrame, methods: Sequence[str], seed: int
) -> pd.DataFrame:
    """The best method first. `difference` is paired, from the best; equal means share a rank."""
    failures = outcomes[outcomes["status"] != OK]["method"].value_counts()
    rows = []
    for metric, parameter, table in _common_values(distances, methods):
        means = table.mean().round(10).fillna(0)
        ranks = means.rank(method="min", ascending=METRICS[metric].is_distance)
        ranks = ranks.astype(int).sort_values(kind="stable")
        for method, rank in ranks.items():
            behind = _interval(table[method] - table[ranks.index[0]], seed)
            own = _interval(table[method], seed)
            place = rank if len(table) else None
            rows.append(
                (metric, parameter, place, method, *own, *behind[:3], failures.get(method, 0))
            )
    differences = ["difference", "difference_low", "difference_high"]
    columns = [*_KEY, "rank", "method", *Interval._fields, *differences, "failed"]
    return pd.DataFrame(rows, columns=columns)


def paired_differences(distances: pd.DataFrame, methods: Sequence[str], seed: int) -> pd.DataFrame:
    """`method` less `other`, within each family, for every two methods."""
    rows = [
        (metric, parameter, method, other, *_interval(table[method] - table[other], seed))
        for metric, parameter, table in _common_values(distances, methods)
        for method, other in combinations(methods, 2)
    ]
    return pd.DataFrame(rows, columns=[*_KEY, "method", "other", *Interval._fields])


def costs(usage: pd.DataFrame, outcomes: pd.DataFrame) -> pd.DataFrame:
    """Per method that was run here, on the families that all finished: mean times, highest peak."""
    failed = outcomes[outcomes["status"] != OK]["family"]
    by_method = usage[~usage["family"].isin(failed)].groupby("method", sort=False)
    return by_method.agg({"seconds": "mean", "cpu_seconds": "mean", "peak_mb": "max"}).reset_index()
