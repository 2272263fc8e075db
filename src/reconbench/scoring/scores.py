"""Scoring each method's answer for a family. A tree that cannot be scored is an outcome."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from reconbench.errors import InputError, Notice, collected_notices, notice
from reconbench.families.reader import FamilyReader
from reconbench.families.sources import Source
from reconbench.methods.aliases import Aliases
from reconbench.methods.sequences import failure_status
from reconbench.methods.store import OK
from reconbench.reconciliation.completing import EVENTS_ADDED, TreeSettings
from reconbench.scoring.diagnostics import TRUE_TREES, Answer, Likelihoods, diagnose_family
from reconbench.scoring.measures import Measure, Needs, needs_of
from reconbench.scoring.measuring import Measuring, sees_root, value_of, weighted_mean
from reconbench.scoring.rows import (
    DistanceRow,
    Outcome,
    OutcomeRow,
    Results,
    SampleRow,
    ShapeRow,
    TreeRow,
    Value,
    WorstRow,
    as_guesses,
)
from reconbench.scoring.samples import CONSENSUS, MCC, MEAN, SUMMARIES, Clades
from reconbench.scoring.support import support_rows
from reconbench.scoring.trees import Reference, as_inferred, bearing_on, shuffled
from reconbench.seeds import seed_for
from reconbench.trees.stack import Stack
from reconbench.trees.tree import Tree
from reconbench.trees.weights import weights_of

_RANDOM_TREES = 5  # of which the worst stands in for a failure


@dataclass(frozen=True)
class ScoringSettings:
    """`sample` says how a sample is summarised. `brief` leaves out what only a report needs."""

    measures: Sequence[Measure]
    unrooted: bool = False
    sample: str = MEAN
    brief: bool = False
    sample_of: Mapping[str, str] = field(default_factory=dict)  # for methods that have their own

    def __post_init__(self) -> None:
        if self.sample not in SUMMARIES:
            raise InputError(f"sample is {self.sample!r}.", "Give mean, mcc or consensus.")

    def summary_for(self, method: str) -> str:
        return self.sample_of.get(method, self.sample)

    def needs(self, *, rooted: bool = False) -> Needs:
        return needs_of([measure.metric.name for measure in self.measures], rooted=rooted)


class Candidate(NamedTuple):
    """A method's answer for one family."""

    method: str
    source: Source = Source("", ())
    outcome: Outcome = Outcome()
    settings: TreeSettings = TreeSettings()
    aliases: Aliases | None = None  # under which it saw the genes and the species
    species_tree: Tree | None = None  # the one that the method had, if that is not the true one


class _Answer(NamedTuple):
    """`trees` are the sample, and then perhaps its consensus. Each summary is weights on them."""

    sample: Stack
    trees: Stack
    summaries: dict[str, np.ndarray]


class FamilyScores:
    """Adds one family's rows to the `results`. `answers` has the trees that could be scored."""

    def __init__(
        self, family: str, reference: Reference, settings: ScoringSettings, results: Results
    ) -> None:
        self._family, self._reference = family, reference
        self._settings, self._results = settings, results
        self.answers: dict[str, Answer] = {}
        self._rooted = reference.rooted and not settings.unrooted
        self._needs = settings.needs(rooted=self._rooted)

    def add(self, candidates: Sequence[Candidate], reader: FamilyReader) -> list[Outcome]:
        before = len(self._results.distances)
        outcomes = [self._add(candidate, reader) for candidate in candidates]
        rows = self._results.distances[before:]
        defined = [row for row in rows if not (np.isnan(row.value) and np.isnan(row.out_of))]
        if 0 < len(defined) < len(candidates) * len(self._settings.measures):
            self._add_worst(defined)
        return outcomes

    def _add(self, candidate: Candidate, reader: FamilyReader) -> Outcome:
        outcome = candidate.outcome
        if outcome.status == OK:
            with collected_notices() as notices:
                try:
                    self._take(candidate.method, self._answer(candidate, reader), notices)
                except InputError as error:
                    outcome = outcome._replace(status=failure_status(error), message=str(error))
            guesses = as_guesses(bearing_on(self._needs, notices), outcome.guesses)
            outcome = outcome._replace(guesses=guesses)
        self._results.outcomes.append(OutcomeRow(self._family, candidate.method, *outcome))
        return outcome

    def _answer(self, candidate: Candidate, reader: FamilyReader) -> _Answer:
        def ready(trees: list[Tree], settings: TreeSettings) -> Stack:
            return as_inferred(
                trees, self._reference, self._needs, settings, candidate.species_tree
            )

        trees = list(reader.family(candidate.source).trees)
        if candidate.aliases:
            trees = list(map(candidate.aliases.restored, trees))
        sample, chosen = (
            ready(trees, candidate.settings),
            self._settings.summary_for(candidate.method),
        )
        if len(sample) == 1:
            return _Answer(sample, sample, {chosen: np.ones(1)})
        clades, places = Clades(sample, self._rooted), np.arange(len(sample))
        summaries = {MEAN: weights_of(trees), MCC: 1.0 * (places == clades.most_credible())}
        if chosen != CONSENSUS:
            return _Answer(sample, sample, summaries)
        consensus = ready([clades.consensus()], candidate.settings._replace(correct=None))
        summaries = {kind: np.append(weights, 0) for kind, weights in summaries.items()}
        summaries[CONSENSUS] = np.append(np.zeros(len(sample)), 1)
        return _Answer(sample, sample.then(consensus), summaries)

    def _take(self, method: str, answer: _Answer, notices: list[Notice]) -> None:
        chosen = self._settings.summary_for(method)
        weights = answer.summaries.get(MCC if chosen == MEAN else chosen, np.ones(1))
        own = Answer(
            sample=answer.sample.trees,
            central=answer.trees.trees[int(weights.argmax())],
            has_own_events=all(given.kind != EVENTS_ADDED for given in notices),
        )
        if self._reference.is_known:
            self._score(method, answer, own)
        if not self._settings.brief:
            truth = self._reference.tree.to_nhx() if self._reference.is_known else ""
            self._results.trees.append(TreeRow(self._family, method, truth, own.central.to_nhx()))
        self.answers[method] = own

    def diagnose(
        self, *, truth_has_events: bool, model: str = "dtl", likelihoods: Likelihoods | None = None
    ) -> None:
        """Add the diagnostics of the answers, and of the true tree if there is one."""
        reference, answers = self._reference, dict(self.answers)
        if reference.species_tree is None or not answers:
            return
        if reference.is_known:
            answers[TRUE_TREES] = Answer([reference.tree], reference.topology, truth_has_events)
        self._results.extend(
            diagnose_family(self._family, answers, reference.species_tree, model, likelihoods)
        )

    def _score(self, method: str, answer: _Answer, own: Answer) -> None:
        family, reference, chosen = (
            self._family,
            self._reference,
            self._settings.summary_for(method),
        )
        measuring = Measuring(reference, answer.trees, self._rooted)
        genes = len(reference.tree.leaves)
        shared, true, inferred = weighted_mean(measuring.clade_counts(), answer.summaries[chosen])
        self._results.shapes.append(
            ShapeRow(
                family,
                method,
                shared=float(shared),
                true=float(true),
                inferred=float(inferred),
                possible=genes - (2 if self._rooted else 3),
                own_events=own.has_own_events,
            )
        )
        for measure in self._settings.measures:
            self._add_values(method, measure, measuring, answer)
        if self._settings.brief:
            return
        try:
            self._results.support += [
                *support_rows(family, method, reference, own.sample, self._rooted)
            ]
        except InputError as error:
            notice("support_not_judged", f"its support is not judged, because {error.cause}")

    def _add_values(
        self, method: str, measure: Measure, measuring: Measuring, answer: _Answer
    ) -> None:
        metric, values = measure.metric, dict.fromkeys(answer.summaries, Value())
        try:
            numbers = measuring.numbers(measure)
            values = {k: value_of(weighted_mean(numbers, w)) for k, w in answer.summaries.items()}
        except InputError as error:
            notice(f"no_{metric.name}", f"{metric.name} is left empty: {error.cause}")
        value, reference = values[self._settings.summary_for(method)], self._reference
        is_of_loci = reference.truth_for(metric) is not reference.topology
        self._results.distances.append(
            DistanceRow(
                self._family,
                method,
                leaves=len(reference.tree.leaves),
                metric=metric.name,
                parameter=measure.parameter,
                rooting="rooted" if sees_root(metric, self._rooted) else "unrooted",
                **value._asdict(),
                trees=len(answer.sample),
                normalized="normalize" in measure.options,
                reference="locus_tree" if is_of_loci else "gene_tree",
            )
        )
        if len(answer.sample) > 1:
            key = self._family, method, metric.name, measure.parameter
            self._results.samples += [SampleRow(*key, kind, *own) for kind, own in values.items()]

    def _add_worst(self, rows: Sequence[DistanceRow]) -> None:
        """The worst of the methods' values, and of a few random trees'.

        The methods alone would not do: if there are two, to fail would be to tie with the other.
        """
        rng = np.random.default_rng(seed_for(0, "worst", self._family))
        with collected_notices():
            measuring = None
            with suppress(InputError):
                drawn = [shuffled(self._reference.topology, rng) for _ in range(_RANDOM_TREES)]
                trees = as_inferred(drawn, self._reference, self._needs, TreeSettings())
                measuring = Measuring(self._reference, trees, self._rooted)
            for measure in self._settings.measures:
                key = measure.metric.name, measure.parameter
                own = (row for row in rows if (row.metric, row.parameter) == key)
                values = [Value(row.value, row.matched, row.out_of) for row in own]
                with suppress(InputError):
                    values += map(value_of, measuring.numbers(measure) if measuring else ())
                if values:
                    self._results.worst.append(WorstRow(self._family, *key, *_worst(values)))


def _worst(values: Sequence[Value]) -> Value:
    """A score at its worst matches nothing."""
    highest = np.fmax.reduce(np.array(values), axis=0)
    if np.isnan(out_of := float(highest[2])):
        return Value(float(highest[0]))
    return Value(0.0 if out_of else np.nan, 0.0, out_of)
