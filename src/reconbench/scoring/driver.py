"""The one way through scoring, for `score`, `diagnose` and the workflow.

They differ only in their `Supply`, which says where the trees are. A tree that cannot be scored
raises no error. It is recorded as a failure in the table of outcomes.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol, TypeVar

from reconbench.base.errors import Notice, collected_notices, repeat
from reconbench.families.reader import FamilyReader
from reconbench.families.repeats import FamilyKey, notice_repeats
from reconbench.methods.runner import Runner
from reconbench.methods.sequences import failure_status
from reconbench.methods.store import OK
from reconbench.parallel.tasks import in_processes
from reconbench.scoring.answers import Answer, Candidate, Submission, answers_to, submission_of
from reconbench.scoring.attempts import Attempt, attempt
from reconbench.scoring.authorship import NOTHING, Authorship
from reconbench.scoring.family_diagnostics import (
    NO_LIKELIHOOD,
    TRUE_TREES,
    Described,
    Diagnosed,
    Likelihoods,
    agreement_rows,
    diagnose_family,
    notice_no_diagnostics,
)
from reconbench.scoring.kept_scores import Scored
from reconbench.scoring.measuring import Measured, measured
from reconbench.scoring.method_rows import MethodRows
from reconbench.scoring.profile import family_profile
from reconbench.scoring.readying import bearing_on
from reconbench.scoring.references import Reference
from reconbench.scoring.replicates import replicate_numbers, species_key
from reconbench.scoring.rows import (
    AuthorshipRow,
    FamilyRow,
    Outcome,
    OutcomeRow,
    Results,
    UsageRow,
    as_guesses,
)
from reconbench.scoring.settings import DiagnosticSettings, ScoringSettings
from reconbench.scoring.worst import worst_rows

_Result = TypeVar("_Result")


class Case(NamedTuple):
    """One family, with all that is needed to score it. One that is left out has only its row."""

    row: FamilyRow
    reference: Reference | None = None
    candidates: Sequence[Candidate] = ()
    alignment: Mapping[str, str] = {}  # by the genes' real names
    key: FamilyKey | None = None  # given if nothing has yet looked for repeated families
    # By method. If given, these are not scored again, and the others are added to it.
    scored: dict[str, Scored] | None = None


class Supply(Protocol):
    """The families to score. `work_of` estimates a family's work, in bytes of trees."""

    @property
    def reader(self) -> FamilyReader: ...

    @property
    def families(self) -> Sequence[str]: ...

    def work_of(self, family: str) -> int: ...

    def cases(self, families: Sequence[str], settings: ScoringSettings) -> list[Case]: ...


@dataclass
class _Entry:
    """One method on one family, as it goes through the steps. A failed step ends its way."""

    candidate: Candidate
    reference: Reference
    outcome: Outcome
    notices: list[Notice] = field(default_factory=list)
    answer: Answer | None = None
    measured: Measured | None = None
    is_kept: bool = False  # an earlier run gave the next two
    rows: Results | None = None  # its own, if they are to be kept
    described: Described | None = None

    def take(self, step: Attempt[_Result]) -> _Result | None:
        self.notices += step.notices
        if step.error is not None:
            status = failure_status(step.error)
            self.outcome = self.outcome._replace(status=status, message=str(step.error))
            self.answer = None
        return step.result


def _read(entry: _Entry, reader: FamilyReader) -> Submission:
    return submission_of(entry.candidate, entry.reference, reader)


def _work_through(
    entries: Sequence[_Entry], reader: FamilyReader, settings: ScoringSettings
) -> None:
    """Read, prepare and measure the trees. Each step takes all the entries that are left."""
    finished = [entry for entry in entries if entry.outcome.status == OK and not entry.is_kept]
    reader.expect(entry.candidate.source for entry in finished)
    submitted = []
    for entry in finished:
        if submission := entry.take(attempt(lambda one: _read(one, reader), entry)):
            submitted.append((entry, submission))
    answered = []
    steps = answers_to([submission for _, submission in submitted], settings)
    for (entry, _), step in zip(submitted, steps, strict=True):
        entry.answer = entry.take(step)
        if entry.answer and entry.reference.is_known:
            answered.append((entry, entry.answer))
    measurements = measured([answer for _, answer in answered], settings)
    for (entry, _), measurement in zip(answered, measurements, strict=True):
        entry.measured = entry.take(measurement)


def _add_method(family: str, entry: _Entry, settings: ScoringSettings, results: Results) -> None:
    method = entry.candidate.method
    if entry.answer:
        rows = MethodRows(family, method, entry.answer, settings)
        results.authorship.append(AuthorshipRow(family, method, *entry.answer.authorship))
        if entry.measured:
            rows.add_scores(entry.measured, results)
        if settings.for_report:
            rows.add_trees(results)
        if settings.for_report and entry.measured:
            with collected_notices() as notices:
                rows.add_support(entry.candidate, results)
            entry.notices += notices
    status, message, log, guesses = entry.outcome
    needs = settings.needs(rooted=settings.is_rooted(entry.reference))
    guesses = as_guesses(bearing_on(needs, entry.notices), guesses)
    results.outcomes.append(OutcomeRow(family, method, status, message, log, guesses))
    if entry.candidate.effort:
        results.usage.append(UsageRow(family, method, *entry.candidate.effort))


def _add_scores(
    family: str, entries: Sequence[_Entry], settings: ScoringSettings, results: Results
) -> None:
    before = len(results.distances)
    for entry in entries:
        if not entry.is_kept:
            _add_method(family, entry, settings, entry.rows or results)
        if entry.rows:
            results.extend(entry.rows)
    rows = results.distances[before:]
    defined = [row for row in rows if not (math.isnan(row.value) and math.isnan(row.out_of))]
    # The worst result is needed only if some method has a value that another method lacks.
    if 0 < len(defined) < len(entries) * len(settings.measures):
        results.worst += worst_rows(defined, entries[0].reference, settings)


def _diagnostics(case: Case, entries: Sequence[_Entry], settings: DiagnosticSettings) -> Results:
    """The family's profile, and the diagnostics of its answers and of its true tree."""
    family, reference = case.row.family, case.reference
    assert reference is not None
    results = Results()
    likelihoods = None
    if case.alignment:
        results.profiles.append(family_profile(family, case.alignment, reference))
        if settings.store is not None:
            likelihoods = Likelihoods(case.alignment, Runner(settings.store))
    trees = {
        entry.candidate.method: Diagnosed(answer.sample.trees, answer.central, answer.authorship)
        for entry in entries
        if (answer := entry.answer)
    }
    if reference.species_tree is None or not (trees or any(one.described for one in entries)):
        return results
    if reference.is_known:
        authorship = Authorship() if case.row.own_events else Authorship(events=NOTHING)
        trees[TRUE_TREES] = Diagnosed([reference.tree], reference.topology, authorship)
    species_tree = reference.species_tree
    new = diagnose_family(family, trees, species_tree, settings.model, likelihoods)
    described = {}
    for entry in entries:
        entry.described = entry.described or new.pop(entry.candidate.method, None)
        if entry.described:
            described[entry.candidate.method] = entry.described
    described |= new  # Only the true trees are left.
    results.diagnoses += [one.row for one in described.values()]
    results.agreement += agreement_rows(family, described)
    return results


def _add_diagnostics(
    case: Case, entries: Sequence[_Entry], settings: ScoringSettings, results: Results
) -> bool:
    """Return False if they failed."""
    wanted = settings.diagnostics
    if wanted is None or case.row.factor:  # of a sweep, only the base is described
        return True
    done = attempt(lambda one: _diagnostics(one, entries, wanted), case)
    # If the family has scores, their guesses already say all but this.
    has_scores = bool(settings.measures) and entries[0].reference.is_known
    for given in done.notices:
        if given.kind == NO_LIKELIHOOD or not has_scores:
            repeat(given)
    if done.error is not None:
        notice_no_diagnostics(case.row.family, done.error)
    if done.result is not None:
        results.extend(done.result)
    return done.error is None


def _entries_of(case: Case) -> list[_Entry]:
    if case.reference is None:
        return []
    reference = case.reference
    entries = [_Entry(one, reference.with_salt(one.salt), one.outcome) for one in case.candidates]
    if case.scored is not None:
        for entry in entries:
            kept = case.scored.get(entry.candidate.method)
            entry.is_kept = kept is not None
            entry.rows, entry.described = kept or Scored(Results(), None)
    return entries


def _keep(entries: Sequence[_Entry], scored: dict[str, Scored]) -> None:
    for entry in entries:
        assert entry.rows is not None
        scored[entry.candidate.method] = Scored(entry.rows, entry.described)


def _score_cases(cases: Sequence[Case], reader: FamilyReader, settings: ScoringSettings) -> Results:
    by_case = list(map(_entries_of, cases))
    _work_through([entry for entries in by_case for entry in entries], reader, settings)
    results = Results(families=[case.row for case in cases])
    for case, entries in zip(cases, by_case, strict=True):
        if entries:
            _add_scores(case.row.family, entries, settings, results)
            is_whole = _add_diagnostics(case, entries, settings, results)
            if is_whole and case.scored is not None:
                _keep(entries, case.scored)
    return results


class _Part(NamedTuple):
    """The results of some families, and what is needed to compare them with the other families."""

    results: Results
    keys: list[FamilyKey]
    species_keys: list[bytes]


def score_families(supply: Supply, settings: ScoringSettings, processes: int = 1) -> Results:
    """Score every method on every family, some hundreds of small families at a time."""

    def work(families: Sequence[str]) -> _Part:
        cases = supply.cases(families, settings)
        return _Part(
            results=_score_cases(cases, supply.reader, settings),
            keys=[case.key for case in cases if case.key],
            species_keys=[
                species_key(case.reference.species_tree) if case.reference else b""
                for case in cases
            ],
        )

    whole = _Part(Results(), [], [])
    if supply.families:
        sizes = list(map(supply.work_of, supply.families))
        for part in in_processes(work, supply.families, sizes, processes, "Scoring"):
            whole.results.extend(part.results)
            whole.keys.extend(part.keys)
            whole.species_keys.extend(part.species_keys)
    notice_repeats(whole.keys)
    results = whole.results
    numbered = zip(results.families, replicate_numbers(whole.species_keys), strict=True)
    results.families = [row._replace(replicate=number) for row, number in numbered]
    return results
