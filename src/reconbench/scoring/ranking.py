"""The leaderboard: which methods are ranked, on which families, and which may be called best."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from reconbench.errors import InputError
from reconbench.methods.store import OK
from reconbench.scoring.accounts import programs
from reconbench.scoring.intervals import Totals
from reconbench.scoring.metric_values import Duel, Mask, MetricValues, metric_values
from reconbench.scoring.rows import Results, ShapeRow
from reconbench.scoring.samples import MCC, MEAN
from reconbench.scoring.tables import CONFIDENCE
from reconbench.seeds import seed_for

SIGNIFICANCE = 1 - CONFIDENCE
MIN_FINISHED = 0.9
RESOLUTION_GAP = 0.01  # from which two methods differ in how resolved their trees are
# Why the method with the best mean is not called best.
FAILURES, UNRESOLVED, SAMPLES = "failures", "unresolved", "samples"


@dataclass(frozen=True)
class RankingSettings:
    """`methods` include the `controls`, which are shown and never ranked."""

    methods: Sequence[str]
    controls: Collection[str] = ()
    min_finished: float = MIN_FINISHED
    seed: int = 1

    def __post_init__(self) -> None:
        if not 0 <= self.min_finished <= 1:
            raise InputError(f"min_finished is {self.min_finished}.", "Give a share from 0 to 1.")
        if unknown := [name for name in self.controls if name not in self.methods]:
            raise InputError(f"the control {unknown[0]!r} is no method.", "Give a method's name.")


class Standing(NamedTuple):
    """A row of summary.tsv. Its differences, counts and test are against the first method."""

    metric: str
    parameter: str
    rank: float  # NaN if it is not ranked
    method: str
    mean: float
    low: float
    high: float
    n: int
    difference: float
    difference_low: float
    difference_high: float
    failed: int
    wins: int
    ties: int
    losses: int
    p: float
    p_adjusted: float
    worse_than_best: bool
    normalized: bool
    programs: str
    ranked: bool
    resolved: float
    control: bool
    best: bool
    caveat: str
    finished: float
    clade_precision: float
    clade_recall: float
    own_events: bool
    sample_mean: float
    sample_mcc: float
    unit: str


class Ranking(NamedTuple):
    standings: list[Standing]
    duels: list[Duel]


class _Shape(NamedTuple):
    resolved: float
    precision: float
    recall: float
    own_events: bool


def _share(part: float, whole: float) -> float:
    return round(part / whole, 12) if whole else math.nan


class _Methods:
    """What holds for each method under all metrics."""

    def __init__(self, results: Results) -> None:
        self.failed = Counter(row.method for row in results.outcomes if row.status != OK)
        self.programs = programs(results)
        self._shapes: dict[str, list[ShapeRow]] = defaultdict(list)
        for shape in results.shapes:
            self._shapes[shape.method].append(shape)

    def shape(self, method: str, families: Collection[str]) -> _Shape:
        rows = [row for row in self._shapes[method] if row.family in families]
        shared, inferred = sum(row.shared for row in rows), sum(row.inferred for row in rows)
        return _Shape(
            resolved=_share(inferred, sum(row.possible for row in rows)),
            precision=_share(shared, inferred),
            recall=_share(shared, sum(row.true for row in rows)),
            own_events=2 * sum(row.own_events for row in rows) > len(rows),
        )


class _Board:
    """The ranking under one metric."""

    def __init__(self, table: MetricValues, facts: _Methods, settings: RankingSettings) -> None:
        self._table, self._facts, self._settings = table, facts, settings
        entrants = [name for name in settings.methods if name not in settings.controls]
        # Where a metric is defined for no method's tree, the reference is the cause.
        anyone = np.any([table.has_value(name) for name in settings.methods], axis=0)
        possible = max(1, np.count_nonzero(anyone | ~table.is_scored))
        self._finished = {m: float(table.has_value(m).sum() / possible) for m in settings.methods}
        enough = [m for m in entrants if self._finished[m] >= settings.min_finished - 1e-12]
        self._ranked = enough or [name for name in entrants if self._finished[name]]
        self._common = np.all([anyone, *map(table.has_value, self._ranked)], axis=0)
        self._means = {name: table.mean(name, self._common) for name in self._ranked}
        self._ranks = {
            name: 1 + sum(table.is_better(other, mean) for other in self._means.values())
            for name, mean in self._means.items()
            if not math.isnan(mean)
        }
        self._first = min(self._ranks, key=self._ranks.__getitem__, default=None)

    def _families_of(self, method: str) -> Mask:
        """A control gives the ranked methods a scale, so it is shown on their families."""
        own = self._table.has_value(method)
        if method in self._ranked or method in self._settings.controls:
            return own & self._common
        return own if self._first is None else own & self._table.has_value(self._first)

    def ranking(self) -> Ranking:
        """A method that is not ranked has a test of its own, and so changes nobody else's."""
        table, seed = self._table, seed_for(self._settings.seed, "bootstrap")
        duels = table.duels(self._ranked, self._common, seed)
        others = [name for name in self._settings.methods if name not in self._ranked]
        for name in others if self._first is not None else ():
            duels += table.duels([name, str(self._first)], self._families_of(name), seed)
        both_ways = (one for duel in duels for one in (duel, duel.reversed()))
        against_first = {duel.method: duel for duel in both_ways if duel.other == self._first}
        order = sorted(self._ranked, key=lambda name: self._ranks.get(name, math.inf))
        order += sorted(others, key=self._settings.controls.__contains__)
        standings = [self._standing(name, against_first.get(name)) for name in order]
        rivals = standings[: len(self._ranked)]
        return Ranking([self._judged(one, rivals) for one in standings], duels)

    def _standing(self, method: str, duel: Duel | None) -> Standing:
        table, families = self._table, self._families_of(method)
        count, limits = int(families.sum()), table.limits(method, families)
        shape = self._facts.shape(method, {f for f, at in table.place.items() if families[at]})
        if duel is None:
            zero = 0.0 if method == self._first else math.nan
            duel = Duel(
                "", "", method, method, zero, zero, zero, count, 0, count, 0, math.nan, math.nan
            )
        is_behind = duel.mean > 0 if table.metric.is_distance else duel.mean < 0
        return Standing(
            metric=table.metric.name,
            parameter=table.parameter,
            rank=float(self._ranks.get(method, math.nan)),
            method=method,
            mean=table.mean(method, families),
            low=limits.low,
            high=limits.high,
            n=count,
            difference=duel.mean,
            difference_low=duel.low,
            difference_high=duel.high,
            failed=self._facts.failed[method],
            wins=duel.wins,
            ties=duel.ties,
            losses=duel.losses,
            p=duel.p,
            p_adjusted=duel.p_adjusted,
            worse_than_best=is_behind and duel.p_adjusted <= SIGNIFICANCE,
            normalized=table.normalized,
            programs=self._facts.programs.get(method, ""),
            ranked=method in self._ranked,
            resolved=shape.resolved,
            control=method in self._settings.controls,
            best=False,
            caveat="",
            finished=self._finished[method],
            clade_precision=shape.precision,
            clade_recall=shape.recall,
            own_events=shape.own_events,
            sample_mean=table.sample_mean(method, MEAN, families),
            sample_mcc=table.sample_mean(method, MCC, families),
            unit="species_tree" if table.has_several_trees(families) else "family",
        )

    def _judged(self, one: Standing, ranked: Sequence[Standing]) -> Standing:
        if one.rank != 1:
            return one
        rivals = [other for other in ranked if other.method != one.method]
        caveat = ""
        if any(self._loses_with_failures(one.method, other.method) for other in rivals):
            caveat = FAILURES
        elif any(_leaves_more_open(one, other) for other in rivals):
            caveat = UNRESOLVED
        elif any(self._loses_to_summary_tree(one, other) for other in rivals):
            caveat = SAMPLES
        return one._replace(best=not caveat, caveat=caveat)

    def _loses_with_failures(self, method: str, other: str) -> bool:
        """On the other's families, where each one that the method failed has the worst result."""
        table, theirs = self._table, self._table.has_value(other)
        own = Totals(*np.where(table.has_value(method), table.values[method], table.worst))
        return table.is_better(table.mean(other, theirs), own.of(theirs).ratio)

    def _loses_to_summary_tree(self, one: Standing, other: Standing) -> bool:
        """A sample's trees scatter around its centre, so their mean is no match for one tree."""
        is_single, gave_mean = math.isnan(one.sample_mcc), other.mean == other.sample_mean
        is_as_good = not self._table.is_better(one.mean, other.sample_mcc)
        return is_single and gave_mean and other.rank > 1 and is_as_good


def _leaves_more_open(one: Standing, other: Standing) -> bool:
    """A tree that claims less makes fewer errors, so a lead counts only if it also finds more."""
    return (
        one.resolved <= other.resolved - RESOLUTION_GAP and one.clade_recall <= other.clade_recall
    )


def rank(results: Results, settings: RankingSettings) -> Ranking:
    """For each metric: the ranked methods from the first down, the others, and the controls."""
    facts, found = _Methods(results), Ranking([], [])
    for table in metric_values(results):
        standings, duels = _Board(table, facts, settings).ranking()
        found.standings.extend(standings)
        found.duels.extend(duels)
    return found
