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

RESAMPLES, SWAPS = 2000, 9999
SIGNIFICANCE = 1 - CONFIDENCE
_KEY = ["metric", "parameter"]
_DRAWS_AT_ONCE = 2**22
_TIE = 1e-9

_Floats = NDArray[np.float64]


class Duel(NamedTuple):
    """A method against another: on how many families it is better, and whether that is chance."""

    wins: int
    ties: int
    losses: int
    p: float
    p_adjusted: float


class Estimates(NamedTuple):
    """One metric's value for each method: on the `families`, and on each resample of them."""

    metric: str
    parameter: str
    families: int
    value: pd.Series
    resampled: pd.DataFrame
    duels: dict[tuple[str, str], Duel]
    normalized: bool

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


def _blocks(draws: int, families: int) -> list[int]:
    return [
        len(part) for part in np.array_split(range(draws), 1 + draws * families // _DRAWS_AT_ONCE)
    ]


def _resampled_sums(counts: _Floats, replicates: NDArray[np.intp], seed: int) -> _Floats:
    """The same seed draws the same families, whatever the methods and the metric.

    With several species trees, those are resampled too.
    """
    rng, families, trees = np.random.default_rng(seed), len(counts), replicates.max(initial=0) + 1
    sums = []
    for size in _blocks(RESAMPLES, families):
        draws = rng.integers(max(families, 1), size=(size, families))
        weights = np.array([np.bincount(row, minlength=families) for row in draws], float)
        if trees > 1:
            weights *= rng.multinomial(trees, [1 / trees] * trees, size)[:, replicates]
        sums.append(weights @ counts)
    return np.concatenate(sums)


def _holm(chances: _Floats) -> _Floats:
    order = np.argsort(chances, kind="stable")
    adjusted = np.empty(len(chances))
    adjusted[order] = np.maximum.accumulate(chances[order] * np.arange(len(chances), 0, -1))
    return adjusted.clip(max=1)


def _duels(
    counts: _Floats, methods: Sequence[str], sign: int, seed: int
) -> dict[tuple[str, str], Duel]:
    """If two methods are alike, swapping their results on any families changes nothing but chance.

    `p` is the share of random swaps that part them as far as they are. It is adjusted, by Holm's
    rule, for there being a test for every two methods. `sign` is 1 if higher is better.
    """
    pairs = list(combinations(range(len(methods)), 2))
    if not pairs:
        return {}
    rng, total, by_family = np.random.default_rng(seed), counts.sum(axis=0), _ratio(counts)
    sizes = _blocks(SWAPS, len(counts))
    swapped = np.concatenate(
        [rng.integers(2, size=(n, len(counts)), dtype=bool) @ counts for n in sizes]
    )
    chances, tallies = np.empty(len(pairs)), []
    for at, (one, other) in enumerate(pairs):
        own, theirs = [one, one + len(methods)], [other, other + len(methods)]
        moved = np.vstack([[0, 0], swapped[:, theirs] - swapped[:, own]])  # none, to begin with
        apart = np.abs(_ratio(total[own] + moved) - _ratio(total[theirs] - moved))
        chances[at] = 1 - np.mean(apart < apart[0] - _TIE)
        lead = sign * (by_family[:, one] - by_family[:, other])
        wins, losses = int((lead > _TIE).sum()), int((lead < -_TIE).sum())
        tallies.append((wins, len(counts) - wins - losses, losses))
    duels = {}
    for (one, other), tally, *both in zip(pairs, tallies, chances, _holm(chances), strict=True):
        duels[methods[one], methods[other]] = Duel(*tally, *both)
        duels[methods[other], methods[one]] = Duel(*tally[::-1], *both)
    return duels


def estimate(
    distances: pd.DataFrame,
    methods: Sequence[str],
    seed: int,
    replicate_of: pd.Series | None = None,
    *,
    with_duels: bool = True,
) -> list[Estimates]:
    found = []
    for (metric, parameter), rows in distances.groupby(_KEY, sort=False):
        if is_distance := METRICS[metric].is_distance:
            rows = rows.assign(matched=rows["value"], out_of=1.0)
        table = rows.pivot(index="family", columns="method", values=["matched", "out_of"])
        columns = pd.MultiIndex.from_product([["matched", "out_of"], methods])
        table = table.reindex(columns=columns).dropna()
        counts, replicates = table.to_numpy(float), np.zeros(len(table), np.intp)
        if replicate_of is not None:
            replicates = pd.factorize(replicate_of[table.index])[0]
        value = pd.Series(_ratio(counts.sum(axis=0)), methods)
        resampled = pd.DataFrame(_ratio(_resampled_sums(counts, replicates, seed)), columns=methods)
        duels = _duels(counts, methods, -1 if is_distance else 1, seed) if with_duels else {}
        normalized = bool(rows["normalized"].any())
        found.append(Estimates(metric, parameter, len(counts), value, resampled, duels, normalized))
    return found


def leaderboard(estimates: Sequence[Estimates], outcomes: pd.DataFrame) -> pd.DataFrame:
    """The best method first; equal values share a rank. What follows `n` is against the best."""
    failures = outcomes[outcomes["status"] != OK]["method"].value_counts()
    rows = []
    for one in estimates:
        ranks = one.value.round(10).rank(method="min", ascending=METRICS[one.metric].is_distance)
        ranks = ranks.sort_values(kind="stable")
        for method, rank in ranks.items():
            own, behind = one.interval(method), one.interval(method, less=ranks.index[0])
            duel = one.duels.get((method, ranks.index[0]), Duel(0, one.families, 0, np.nan, np.nan))
            rest = failures.get(method, 0), *duel, duel.p_adjusted <= SIGNIFICANCE, one.normalized
            rows.append((*one[:2], rank, method, *own, *behind[:3], *rest))
    differences = ["difference", "difference_low", "difference_high"]
    columns = [*_KEY, "rank", "method", *Interval._fields, *differences, "failed", *Duel._fields]
    return pd.DataFrame(rows, columns=[*columns, "worse_than_best", "normalized"])


def paired_differences(estimates: Sequence[Estimates]) -> pd.DataFrame:
    """`method` less `other`, on the same families, for every two methods."""
    rows = [
        (*one[:2], method, other, *one.interval(method, less=other), *one.duels[method, other])
        for one in estimates
        for method, other in combinations(one.value.index, 2)
    ]
    return pd.DataFrame(rows, columns=[*_KEY, "method", "other", *Interval._fields, *Duel._fields])


def calibration(support: pd.DataFrame, seed: int) -> pd.DataFrame:
    """For the claims with a support of a half or more: its excess over the share of true ones."""
    rows = []
    for key, own in support[support["bin"] >= 0.5].groupby(["method", "kind"], sort=False):
        sums = own.groupby("family")[["support", "correct", "claims"]].sum()
        counts = np.column_stack([sums["support"] - sums["correct"], sums["claims"]])
        resampled = _ratio(_resampled_sums(counts, np.zeros(len(counts), np.intp), seed))
        value = pd.Series(_ratio(counts.sum(axis=0)), ["excess"])
        found = Estimates(
            "", "", len(sums), value, pd.DataFrame(resampled, columns=["excess"]), {}, False
        )
        support_sum, correct, claims = sums.sum()
        rows.append(
            (*key, int(claims), support_sum / claims, correct / claims, *found.interval("excess"))
        )
    return pd.DataFrame(
        rows, columns=["method", "kind", "claims", "support", "correct", *Interval._fields]
    )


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
