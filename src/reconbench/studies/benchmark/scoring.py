"""Scoring one batch: the trees that the methods built, and those that were given."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from reconbench.base.errors import InputError
from reconbench.base.files import file_hash, is_file
from reconbench.base.fingerprint import fingerprint
from reconbench.base.kernels import expect_steps
from reconbench.families.markings import marking_of_files
from reconbench.families.reader import FamilyReader
from reconbench.families.sources import Conventions, Marking, Source, Splitting, work_of
from reconbench.families.stored.finding import StoredResults
from reconbench.families.stored.run_folder import REFERENCE
from reconbench.formats import read_tree_file
from reconbench.methods.programs import NO_ALIGNER, TRUE_ALIGNMENT
from reconbench.methods.sequences import read_alignment
from reconbench.methods.store import MISSING, OK, Store
from reconbench.scoring.answers import Candidate
from reconbench.scoring.driver import Case, score_families
from reconbench.scoring.kept_scores import Scored, keep_scores, kept_scores
from reconbench.scoring.references import Reference
from reconbench.scoring.rows import Effort, Outcome, Results
from reconbench.scoring.settings import DiagnosticSettings, ScoringSettings
from reconbench.scoring.stored_results import stored_candidate
from reconbench.studies.benchmark.config import ComparisonKeys
from reconbench.studies.benchmark.folders import Folders, PreparedFamily
from reconbench.studies.benchmark.methods import TREE, Method
from reconbench.studies.benchmark.step_outcomes import Progress, read_progress, result_files

_STEPS_PER_TREE = 10_000  # with its diagnostics


@dataclass(frozen=True)
class Entrant:
    """A method with its trees for one batch: `given`, or in these `parts` of its results."""

    method: Method
    given: Mapping[str, Source]
    parts: Sequence[str]

    def state(self, folders: Folders, batch: str) -> list[object]:
        """It changes if a job that leads to these trees ran again, or if a given file changed."""
        tables = [folders.trees(self.method.name, part) / "outcomes.tsv" for part in self.parts]
        tables.append(folders.prepared(batch) / "families.tsv")
        files = [path for source in self.given.values() for path in source.paths]
        stored = StoredResults.at(self.method.trees) if self.method.stored else None
        files += stored.paths if stored else []
        return [*(table.stat().st_mtime_ns for table in tables), *map(file_hash, files)]


class MethodFiles:
    """What one method gave for the families of a batch."""

    def __init__(self, entrant: Entrant, folders: Folders, batch: str) -> None:
        self.method = entrant.method
        starts = (one for one in self.method.suppliers if one.placeholder == TREE)
        self._starting_trees = next((folders.supplied(one, batch) for one in starts), None)
        self._given = entrant.given
        self._stored = StoredResults.at(self.method.trees) if self.method.stored else None
        self.progress: dict[str, Progress] = {}
        self._folder_of: dict[str, Path] = {}
        for folder in (folders.trees(self.method.name, part) for part in entrant.parts):
            own = read_progress(folder)
            self.progress |= own
            self._folder_of |= dict.fromkeys(own, folder)

    @cached_property
    def _marking(self) -> Marking:
        preset = self.method.builder.preset
        if preset and preset.bare_speciations:
            return Marking.BARE_SPECIATIONS
        if not self.method.has_unknown_marking:
            return Marking.AS_WRITTEN
        folders = dict.fromkeys(self._folder_of.values())
        return marking_of_files(str(path) for one in folders for path in one.glob("*.tree"))

    def candidate(self, family: PreparedFamily, reference: Reference) -> Candidate:
        method = self.method
        if self._stored:
            found = family.found_in(self._stored, family.identity(reference))
            return stored_candidate(method.name, found, reference, method.tree_settings)
        candidate = Candidate(
            method.name, settings=method.tree_settings, species_tree=family.wrong_species_tree()
        )
        if method.is_given:
            return self._as_given(candidate, family.name)
        progress = self.progress[family.name]
        files = result_files(self._folder_of[family.name], family.row.folder, progress.files)
        source = Source(
            family.name,
            tuple(map(str, files)),
            splitting=Splitting.RUNS,
            burnin=method.burnin,
            conventions=Conventions(marking=self._marking),
        )
        aliases = family.aliases(short=method.short_names)
        candidate = candidate._replace(
            source=source, outcome=progress.outcome, aliases=aliases, effort=self._effort(progress)
        )
        if self._starting_trees and progress.status == OK:
            (start,) = read_tree_file(self._starting_trees / f"{family.row.folder}.nwk")
            return candidate._replace(starting_tree=family.aliases().restored(start))
        return candidate

    def _effort(self, progress: Progress) -> Effort:
        seconds, cpu_seconds, peak_mb = (round(value, 4) for value in progress.usage)
        if not self.method.builder.has_own_process:
            peak_mb = math.nan
        return Effort(seconds, cpu_seconds, peak_mb, progress.programs)

    def _as_given(self, candidate: Candidate, family: str) -> Candidate:
        source = self._given.get(family)
        if source is None:
            return candidate._replace(outcome=Outcome(MISSING, "no file is given for it"))
        if not is_file(Path(source.files[0])):
            return candidate._replace(
                outcome=Outcome(MISSING, f"there is no file {source.files[0]}")
            )
        return candidate._replace(source=source._replace(burnin=self.method.burnin))


class _Batch:
    """The prepared families of one batch, as a supply for the driver of scoring."""

    def __init__(self, folders: Folders, batch: str, entrants: Sequence[Entrant]) -> None:
        self._folders = folders
        self._batch = batch
        self._prepared = {family.name: family for family in folders.included(batch)}
        self.methods = [MethodFiles(entrant, folders, batch) for entrant in entrants]
        self.families = list(self._prepared)
        self.reader = FamilyReader()
        self.scored: dict[str, dict[str, Scored]] = {}  # by family and method, if they are kept
        self._references = {name: family.reference() for name, family in self._prepared.items()}
        self._candidates = {
            name: [own.candidate(family, self._references[name]) for own in self.methods]
            for name, family in self._prepared.items()
        }

    def work_of(self, family: str) -> int:
        reference = Source(family, (str(self._prepared[family].folder / REFERENCE),))
        sources = [one.source for one in self._candidates[family] if one.source.files]
        return sum(map(work_of, (reference, *sources)))

    def cases(self, families: Sequence[str], settings: ScoringSettings) -> list[Case]:
        return [
            Case(
                own.row,
                self._references[own.name],
                self._candidates[own.name],
                self._alignment(own),
                scored=self.scored.get(own.name) if self._references[own.name].is_known else None,
            )
            for own in map(self._prepared.__getitem__, families)
        ]

    def _alignment(self, family: PreparedFamily) -> dict[str, str]:
        """Return the given alignment, or the true one, or else the first that a method made."""
        paths = [family.folder / "alignment.fasta", family.folder / f"{TRUE_ALIGNMENT}.fasta"]
        for method in (own.method for own in self.methods):
            if not method.is_given and method.aligner.choice != NO_ALIGNER:
                folder = self._folders.alignments(method.aligner, self._batch)
                paths.append(folder / f"{family.row.folder}.fasta")
        shown = family.aliases().genes
        for path in filter(is_file, paths):
            with suppress(InputError):  # the method's outcome says what is wrong with it
                rows = read_alignment(path, shown.values())
                return {gene: rows[name] for gene, name in shown.items()}
        return {}


def _score_what_is_new(
    supply: _Batch, settings: ScoringSettings, stamps: Mapping[str, str], folder: Path
) -> Results:
    """Take a method's scores from the `folder` if they have its stamp. Put new ones there."""
    paths = {method: folder / f"{method}.json.gz" for method in stamps}
    kept = {method: kept_scores(paths[method], stamp) for method, stamp in stamps.items()}
    for family in supply.families:
        supply.scored[family] = {
            method: own[family] for method, own in kept.items() if family in own
        }
    results = score_families(supply, settings)
    for method, stamp in stamps.items():
        now = {family: own[method] for family, own in supply.scored.items() if method in own}
        if len(now) > len(kept[method]):
            keep_scores(paths[method], stamp, now)
    return results


def score_batch(
    folders: Folders,
    batch: str,
    entrants: Sequence[Entrant],
    comparison: ComparisonKeys,
    store: Store,
    *,
    with_likelihoods: bool = False,
    code: object = None,
) -> Results:
    """Score every method on a batch. An unusable result becomes a failure in the store.

    Given the versions of the `code`, it keeps each method's scores for the next run.
    That is not possible with likelihoods, whose test takes the trees of all methods at once.
    """
    supply = _Batch(folders, batch, entrants)
    settings = replace(
        comparison.settings({one.method.name: one.method.sample for one in entrants}),
        diagnostics=DiagnosticSettings(store=store if with_likelihoods else None),
    )
    expect_steps(_STEPS_PER_TREE * len(supply.families) * (1 + len(entrants)))
    if code is None or with_likelihoods:
        results = score_families(supply, settings)
    else:
        stamps = {
            one.method.name: fingerprint(code, comparison, one, one.state(folders, batch))
            for one in entrants
        }
        results = _score_what_is_new(supply, settings, stamps, folders.kept_scores(batch))
    by_name = {own.method.name: own for own in supply.methods}
    for outcome in results.outcomes:
        own = by_name[outcome.method]
        progress = own.progress.get(outcome.family)
        if progress and progress.key and progress.status == OK and outcome.status != OK:
            store.reject(progress.key)
    return results
