"""Ranking the methods on the families that all of them finished.

A distance is averaged over the families. A score, such as a recall, is pooled: its two counts are
summed first, so that a family with nothing to count stays in. A mean is the same ratio of sums,
with 1 below the line for each family, so one bootstrap over families serves both.
"""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from reconbench.methods.store import OK
from reconbench.metrics.table import METRICS
from reconbench.scoring.tables import CONFIDENCE, Interval

RESAMPLES = 2000

_KEY = ["metric", "parameter"]
_DRAWS_AT_ONCE = 2**22


class Estimates(NamedTuple):
    """One metric's value for each method: on the `families`, and on each resample of them."""

    metric: str
    parameter: str
    families: int
    value: pd.Series
    resampled: pd.DataFrame

    def interval(self, method: str, less: str | None = None) -> Interval:
        """Of a method's value, or of its paired difference from another's."""
        value, resampled = self.value[method], self.resampled[method]
        if less is not None:
            value, resampled = value - self.value[less], resampled - self.resampled[less]
        if self.families < 2 or np.isnan(value):
            return Interval(value, np.nan, np.nan, self.families)
        low, high = resampled.quantile([(1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2]).round(12)
        return Interval(round(value, 12), low, high, self.families)


def _ratio(sums: NDArray[np.float64]) -> NDArray[np.float64]:
    above, below = np.split(sums, 2, axis=-1)
    return np.divide(above, below, out=np.full(above.shape, np.nan), where=below > 0)


def _resampled_sums(counts: NDArray[np.float64], seed: int) -> NDArray[np.float64]:
    """The same seed draws the same families, whatever the methods and the metric."""
    rng, families = np.random.default_rng(seed), len(counts)
    sums = np.zeros((RESAMPLES, counts.shape[1]))
    for block in np.array_split(sums, 1 + RESAMPLES * families // _DRAWS_AT_ONCE):
        draws = rng.integers(max(families, 1), size=(len(block), families))
        block[:] = np.array([np.bincount(row, minlength=families) for row in draws]) @ counts
    return sums


def estimate(distances: pd.DataFrame, methods: Sequence[str], seed: int) -> list[Estimates]:
    found = []
    for (metric, parameter), rows in distances.groupby(_KEY, sort=False):
        if METRICS[metric].is_distance:
            rows = rows.assign(matched=rows["value"], out_of=1.0)
        table = rows.pivot(index="family", columns="method", values=["matched", "out_of"])
        columns = pd.MultiIndex.from_product([["matched", "out_of"], methods])
        counts = table.reindex(columns=columns).dropna().to_numpy(float)
        value = pd.Series(_ratio(counts.sum(axis=0)), methods)
        resampled = pd.DataFrame(_ratio(_resampled_sums(counts, seed)), columns=methods)
        found.append(Estimates(metric, parameter, len(counts), value, resampled))
    return found


def leaderboard(estimates: Sequence[Estimates], outcomes: pd.DataFrame) -> pd.DataFrame:
    """The best method first. `difference` is paired, from the best; equal values share a rank."""
    failures = outcomes[outcomes["status"] != OK]["method"].value_counts()
    rows = []
    for one in estimates:
        ranks = one.value.round(10).rank(method="min", ascending=METRICS[one.metric].is_distance)
        ranks = ranks.sort_values(kind="stable")
        for method, rank in ranks.items():
            own, behind = one.interval(method), one.interval(method, less=ranks.index[0])
            rows.append((*one[:2], rank, method, *own, *behind[:3], failures.get(method, 0)))
    differences = ["difference", "difference_low", "difference_high"]
    columns = [*_KEY, "rank", "method", *Interval._fields, *differences, "failed"]
    return pd.DataFrame(rows, columns=columns)


def paired_differences(estimates: Sequence[Estimates]) -> pd.DataFrame:
    """`method` less `other`, on the same families, for every two methods."""
    rows = [
        (*one[:2], method, other, *one.interval(method, less=other))
        for one in estimates
        for method, other in combinations(one.value.index, 2)
    ]
    return pd.DataFrame(rows, columns=[*_KEY, "method", "other", *Interval._fields])


def left_out(distances: pd.DataFrame, outcomes: pd.DataFrame) -> pd.DataFrame:
    """How many families each method takes out of the comparison, and why."""
    failed = outcomes[outcomes["status"] != OK].rename(columns={"status": "cause"})
    is_distance = distances["metric"].map(lambda name: METRICS[name].is_distance).astype(bool)
    empty = distances[distances["value"].where(is_distance, distances["out_of"]).isna()]
    causes = pd.concat([failed, empty.assign(cause=empty["metric"] + " is not defined")])
    families = causes.groupby(["method", "cause"], sort=False)["family"].nunique()
    return families.rename("families").reset_index()


def costs(usage: pd.DataFrame, outcomes: pd.DataFrame) -> pd.DataFrame:
    """Per method that was run here, on the families that all finished: mean times, highest peak."""
    failed = outcomes[outcomes["status"] != OK]["family"]
    by_method = usage[~usage["family"].isin(failed)].groupby("method", sort=False)
    return by_method.agg({"seconds": "mean", "cpu_seconds": "mean", "peak_mb": "max"}).reset_index()
