"""The leaderboard: which methods are ranked, on which families, and which may be called best."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from reconbench.base.errors import InputError, some_of
from reconbench.base.seeds import seed_for
from reconbench.metrics.table import Metric
from reconbench.ranking.caveats import Reorder, caveat_of, reorders
from reconbench.ranking.intervals import Limits
from reconbench.ranking.method_facts import MethodFacts, Shape, share
from reconbench.ranking.metric_values import Duel, Mask, MetricValues, metric_values
from reconbench.ranking.paired_tests import holm
from reconbench.ranking.untested import NO_TRUE_EVENT, why_untested
from reconbench.scoring.authorship import ROOT, TOPOLOGY
from reconbench.scoring.rows import Results
from reconbench.scoring.samples import MCC, MEAN

MIN_FINISHED = 0.9
HALF_SCORES = "precision", "recall"  # either is easily raised at the cost of the other


@dataclass(frozen=True)
class RankingSettings:
    """`methods` include the `controls`, which are shown and never ranked."""

    methods: Sequence[str]
    controls: Collection[str] = ()
    min_finished: float = MIN_FINISHED
    seed: int = 1
    true_topologies: Collection[str] = ("true_topology",)  # controls that no method need beat
    notes: Mapping[str, str] = field(default_factory=dict)  # by method

    def __post_init__(self) -> None:
        if not 0 <= self.min_finished <= 1:
            raise InputError(
                f"min_finished is {self.min_finished}.", "Give a number from 0 to 1, such as 0.9."
            )
        for name in self.controls:
            if name not in self.methods:
                raise InputError(
                    f"the control {name!r} is not one of the methods.",
                    f"Choose from {some_of(list(self.methods))}.",
                )

    def of_methods(self, names: Collection[str]) -> "RankingSettings":
        return replace(
            self,
            methods=[name for name in self.methods if name in names],
            controls=[name for name in self.controls if name in names],
        )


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
    added: str  # the parts that the metric compares, and that we added to some of its trees
    clear_lead: bool  # it is `best`, and significantly ahead of every other method with a rank
    untested: str  # why a score says nothing of the method; untested.py has the causes
    undefined: int  # the families where it gave a usable tree, for which the metric has no value
    finished_enough: bool  # whether `finished` reaches `min_finished`
    n_paired: int  # the families of the comparison with the first method
    precision: float  # this and the next three are given for every pooled score
    recall: float
    n_true: float
    n_inferred: float
    note: str = ""


class Board(NamedTuple):
    """The leaderboard under one metric.

    The ranked methods come first, from the best down, then the unranked ones, then the controls.
    """

    rows: list[Standing]
    duels: list[Duel]
    reorders: list[Reorder]

    @property
    def leaders(self) -> list[Standing]:
        return [row for row in self.rows if row.rank == 1]

    def duel(self, method: str, other: str) -> Duel | None:
        return _duel_of(method, other, self.duels)


class Ranking(NamedTuple):
    boards: list[Board]

    @property
    def standings(self) -> list[Standing]:
        return [row for board in self.boards for row in board.rows]

    @property
    def duels(self) -> list[Duel]:
        return [duel for board in self.boards for duel in board.duels]


def _duel_of(method: str, other: str | None, duels: Sequence[Duel]) -> Duel | None:
    """`method` minus `other`, or None if the two were not tested."""
    for duel in duels:
        if (duel.method, duel.other) == (method, other):
            return duel
        if (duel.other, duel.method) == (method, other):
            return duel.reversed()
    return None


def _has_own_events(metric: Metric, added: Collection[str], shape: Shape) -> bool:
    """For a metric that compares no events, it says whether most trees came with any."""
    if not (metric.needs_events or metric.needs_species_tree):
        return shape.own_events
    return shape.own_events and set(added) <= {TOPOLOGY, ROOT}


class _Ranker:
    """Makes the leaderboard of one metric."""

    def __init__(self, table: MetricValues, facts: MethodFacts, settings: RankingSettings) -> None:
        self._table = table
        self._facts = facts
        self._settings = settings
        # If a family was scored and no method has a value, the metric is not defined for its
        # reference. Such a family does not count against any method.
        anyone = np.any([table.has_value(name) for name in settings.methods], axis=0)
        is_scored = np.any(list(table.is_scored.values()), axis=0)
        possible = max(1, np.count_nonzero(anyone | ~is_scored))
        self._finished = {m: float(table.has_value(m).sum() / possible) for m in settings.methods}
        self._ranked = self._ranked_methods()
        self._common = np.all([anyone, *map(table.has_value, self._ranked)], axis=0)
        self._untested = {m: why_untested(table, facts, m, self._common) for m in self._ranked}
        self._ranks = self._ranks_by_mean()
        self._first = min(self._ranks, key=self._ranks.__getitem__, default=None)
        self._unranked = [name for name in settings.methods if name not in self._ranked]
        for name in self._unranked:
            self._untested[name] = why_untested(table, facts, name, self._families_of(name))

    def _has_finished_enough(self, method: str) -> bool:
        return self._finished[method] >= self._settings.min_finished - 1e-12

    def _ranked_methods(self) -> list[str]:
        """The methods that finished enough families or, if none did, those that finished any."""
        entrants = [name for name in self._settings.methods if name not in self._settings.controls]
        enough = list(filter(self._has_finished_enough, entrants))
        return enough or [name for name in entrants if self._finished[name] > 0]

    def _ranks_by_mean(self) -> dict[str, int]:
        table = self._table
        means = {m: table.mean(m, self._common) for m in self._ranked if not self._untested[m]}
        return {
            name: 1 + sum(table.is_better(other, mean) for other in means.values())
            for name, mean in means.items()
            if not math.isnan(mean)
        }

    def _families_of(self, method: str) -> Mask:
        """The families on which a method is shown.

        Ranked methods and controls are shown on the families that all ranked methods finished.
        Any other method is shown on those that it shares with the first method.
        """
        own = self._table.has_value(method)
        if method in self._ranked or method in self._settings.controls:
            return own & self._common
        return own if self._first is None else own & self._table.has_value(self._first)

    def board(self) -> Board:
        duels = self._duels()
        order = sorted(self._ranked, key=lambda name: self._ranks.get(name, math.inf))
        order += sorted(self._unranked, key=lambda name: name in self._settings.controls)
        rows = [self._standing(name, _duel_of(name, self._first, duels)) for name in order]
        ranked = rows[: len(self._ranked)]
        return Board(
            rows=[self._judged(row, ranked, duels) for row in rows],
            duels=duels,
            reorders=list(reorders(self._table, ranked, duels)),
        )

    def _duels(self) -> list[Duel]:
        """The test of an unranked method is not adjusted, and changes no other adjusted p."""
        pairs = list(combinations([name for name in self._ranked if not self._untested[name]], 2))
        count = len(pairs)
        if self._first is not None:
            pairs += [(name, self._first) for name in self._unranked if not self._untested[name]]
        duels = self._table.duels(pairs, seed_for(self._settings.seed, "bootstrap"))
        for at, adjusted in enumerate(holm([duel.p for duel in duels[:count]])):
            duels[at] = duels[at]._replace(p_adjusted=adjusted)
        return duels

    def _no_duel(self, method: str, families: int) -> Duel:
        """Fill in the comparison for the first method itself, and for one that is not tested."""
        difference = 0.0 if method == self._first else math.nan
        return Duel(
            metric=self._table.metric.name,
            parameter=self._table.parameter,
            method=method,
            other=method,
            mean=difference,
            low=difference,
            high=difference,
            n=families,
            wins=0,
            ties=families,
            losses=0,
            p=math.nan,
            p_adjusted=math.nan,
            method_mean=math.nan,
            other_mean=math.nan,
        )

    def _standing(self, method: str, duel: Duel | None) -> Standing:
        table = self._table
        families = self._families_of(method)
        count = int(families.sum())
        untested = self._untested[method]
        limits = Limits() if untested else table.limits(method, families)
        # With no true event, a score is 0 or 0/0 for every method, however good it is.
        measured = np.zeros_like(families) if untested == NO_TRUE_EVENT else families
        counts = table.counts(method, families)
        shape = self._facts.shape(method, {f for f, at in table.place.items() if families[at]})
        added = table.added(method, families)
        if duel is None:
            duel = self._no_duel(method, count)
        return Standing(
            metric=table.metric.name,
            parameter=table.parameter,
            rank=float(self._ranks.get(method, math.nan)),
            method=method,
            mean=table.mean(method, measured),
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
            worse_than_best=duel.reversed().is_won,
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
            own_events=_has_own_events(table.metric, added, shape),
            sample_mean=table.sample_mean(method, MEAN, measured),
            sample_mcc=table.sample_mean(method, MCC, measured),
            unit="species_tree" if table.has_several_trees(families) else "family",
            added=" ".join(added),
            clear_lead=False,
            untested=untested,
            undefined=int(table.is_undefined(method).sum()),
            finished_enough=self._has_finished_enough(method),
            n_paired=duel.n,
            precision=share(counts.shared, counts.inferred),
            recall=share(counts.shared, counts.true),
            n_true=round(counts.true, 9),
            n_inferred=round(counts.inferred, 9),
            note=self._settings.notes.get(method, ""),
        )

    def _judged(self, one: Standing, ranked: Sequence[Standing], duels: list[Duel]) -> Standing:
        if one.rank != 1:
            return one
        caveat = caveat_of(self._table, one, ranked)
        own = [_duel_of(one.method, name, duels) for name in self._ranks if name != one.method]
        is_alone = list(self._ranks.values()).count(1) == 1
        beats_all = bool(own) and all(duel is not None and duel.is_won for duel in own)
        is_whole = self._table.metric.share not in HALF_SCORES
        is_clear = is_alone and beats_all and is_whole and not caveat
        return one._replace(best=not caveat, caveat=caveat, clear_lead=is_clear)


def rank(results: Results, settings: RankingSettings) -> Ranking:
    """Rank the methods under each metric."""
    facts = MethodFacts(results)
    return Ranking([_Ranker(table, facts, settings).board() for table in metric_values(results)])


def ranking_from_rows(standings: Sequence[Standing], duels: Sequence[Duel]) -> Ranking:
    """The ranking in summary.tsv and differences.tsv. Those do not keep its `reorders`."""
    boards: dict[tuple[str, str], Board] = {}
    for row in standings:
        boards.setdefault((row.metric, row.parameter), Board([], [], [])).rows.append(row)
    for duel in duels:
        boards[duel.metric, duel.parameter].duels.append(duel)
    return Ranking(list(boards.values()))
