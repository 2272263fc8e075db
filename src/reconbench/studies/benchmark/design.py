"""The jobs that follow from the config: which families, in which batches, for which methods."""

import os
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from reconbench.base.errors import InputError, collected_notices, notice, some_of
from reconbench.base.files import file_hash
from reconbench.base.fingerprint import fingerprint
from reconbench.families.listing import source_in_sheet
from reconbench.families.markings import with_marking
from reconbench.families.reader import FamilyReader
from reconbench.families.sources import EventRows, Listing, Source
from reconbench.families.stored.data_sets import method_may_not_suit
from reconbench.families.stored.files import FILES
from reconbench.families.stored.finding import method_places
from reconbench.methods.commands import require_program
from reconbench.methods.programs import TRUE_TOPOLOGY, Program
from reconbench.methods.tools import find_preset
from reconbench.methods.topology_tests import has_iqtree
from reconbench.metrics.table import METRICS
from reconbench.pipeline.families import family_names
from reconbench.scoring.chosen_metrics import Needs, needs_of
from reconbench.scoring.rows import OF_METHODS
from reconbench.studies.benchmark.batching import batches, own_seconds, simulated_seconds
from reconbench.studies.benchmark.config import BenchmarkConfig, ComparisonKeys
from reconbench.studies.benchmark.data_set_entries import ChosenDataSet
from reconbench.studies.benchmark.export import Export
from reconbench.studies.benchmark.families import Batch
from reconbench.studies.benchmark.method_records import record_to_store
from reconbench.studies.benchmark.methods import Method, Supplier
from reconbench.studies.benchmark.option_checks import check_simulated_sequences
from reconbench.studies.benchmark.own_families import OwnFamilies
from reconbench.studies.benchmark.scenarios import Scenario, scenarios
from reconbench.studies.benchmark.scoring import Entrant

SCORE_FILES = tuple(f"{table}.tsv" for table in OF_METHODS)


class Part(NamedTuple):
    """The families of one job of a tree builder, and the batches in which they lie."""

    batches: Sequence[str]
    families: Sequence[str]


class Supply(NamedTuple):
    """A supplier of starting trees or samples, and the method whose limits its jobs use."""

    supplier: Supplier
    method: Method


def _possible_methods(
    config: BenchmarkConfig, *, has_truth: bool, lacks_species_tree: bool
) -> dict[str, Method]:
    """Leave out the methods that need true trees or a species tree, if the families have none."""
    reasons = {}
    for name, method in config.methods.items():
        if not has_truth and any(program.choice == TRUE_TOPOLOGY for program in method.programs):
            reasons[name] = "true trees"
        elif lacks_species_tree and method.needs_species_tree:
            reasons[name] = "species tree"
    for lacking in dict.fromkeys(reasons.values()):
        names = [name for name, reason in reasons.items() if reason == lacking]
        text = f"the study left out {some_of(names)}, since these families have no {lacking}."
        notice(f"no_{lacking}", text, place="benchmark.methods")
    if len(reasons) == len(config.methods):
        raise InputError("no method suits these families.", "Add one.", place="benchmark.methods")
    return {name: method for name, method in config.methods.items() if name not in reasons}


def _without_species_tree(comparison: ComparisonKeys, own: OwnFamilies) -> ComparisonKeys:
    """Leave out the metrics that need a species tree. With maps, events can still be inferred."""
    has_maps = all("map" in row for row in own.rows.values())
    lost = [
        name
        for name in comparison.metrics
        if METRICS[name].needs_species_tree or (METRICS[name].needs_events and not has_maps)
    ]
    if lost:
        text = f"these families have no species tree, so {some_of(lost)} cannot be scored."
        notice("metrics_left_out", text, place="benchmark.metrics")
    kept = [name for name in comparison.metrics if name not in lost]
    return replace(comparison, metrics=kept or ["rf"])


def _aligning(methods: Sequence[Method]) -> dict[str, Method]:
    """For each folder of alignments, the first method that uses it."""
    found: dict[str, Method] = {}
    for method in methods:
        found.setdefault(method.alignment_folder, method)
    return found


def _supplying(methods: Sequence[Method]) -> dict[str, Supply]:
    """For each folder of starting trees or samples, its method with the longest time limit."""
    found = {}
    for method in sorted(methods, key=lambda method: method.builder.timeout_seconds):
        for supplier in method.suppliers:
            found[supplier.folder] = Supply(supplier=supplier, method=method)
    return found


class Design:
    """The checked jobs of one run, or of one of its data sets.

    Its `notices` are given by the job that makes the summary. The methods named `*_content` give
    hashes for the rules' params, since Snakemake sees a change in text, but not in a record.
    """

    def __init__(
        self, whole_config: Mapping[str, Any], data_set: ChosenDataSet | None = None
    ) -> None:
        self.batches: dict[str, Sequence[str]] = {}
        self._scenario_of: dict[str, Scenario] = {}
        with collected_notices() as notices:
            config = BenchmarkConfig.of(whole_config, data_set)
            self._reader = FamilyReader(species_map=config.map, other_files=[config.species_tree])
            config.scoring()  # this refuses a metric that cannot be normalised
            if config.sheet is None and any(method.column for method in config.methods.values()):
                raise InputError(
                    "a method has a column, but there is no sample sheet.",
                    "Give one.",
                    place="benchmark.sheet",
                )
            self._own = None if config.is_simulated else OwnFamilies(config, self._reader)
            self.has_truth = self._own is None or self._own.has_truth
            lacks_tree = bool(config.data_set and self._own and not self._own.has_species_tree)
            if lacks_tree and self._own:
                comparison = _without_species_tree(config.comparison, self._own)
                config = replace(config, comparison=comparison)
            self.methods = _possible_methods(
                config, has_truth=self.has_truth, lacks_species_tree=lacks_tree
            )
            self.config = replace(config, methods=self.methods)
            self.inferring = [method for method in self.methods.values() if not method.is_given]
            self.exported = [method for method in self.methods.values() if not method.stored]
            self.stored = {m.name: m.trees for m in self.methods.values() if m.stored}
            if self._own:
                seconds = {name: own_seconds(own) for name, own in self._own.families.items()}
                self.batches = batches(config, seconds)
            else:
                self._simulate()
            self.families = [family for batch in self.batches.values() for family in batch]
            self._given = {m.name: self._given_trees(m) for m in self.exported if m.is_given}
        self.notices = [given.message() for given in {n.kind: n for n in notices}.values()]
        short = family_names(len(self.families)) if self._own else self.families
        self._folders = dict(zip(self.families, short, strict=True))
        self._wholes = self._by_species_tree()
        self.aligning = _aligning(self.inferring)
        self.supplying = _supplying(self.inferring)
        self._refuse_inputs_among(Path("results", config.name, "benchmark"))

    def _simulate(self) -> None:
        config = self.config
        for key, value in (("species_tree", config.species_tree), ("map", config.map)):
            if value is not None:
                raise InputError(
                    f"benchmark.{key} can be used only with a sample sheet or a reference.",
                    place="benchmark.sheet",
                )
        for scenario in scenarios(config):
            for method in self.inferring:
                check_simulated_sequences(method, scenario.simulation.substitution_model)
            families = [scenario.prefix + name for name in family_names(config.families)]
            seconds = dict.fromkeys(families, simulated_seconds(scenario))
            for name, batch in batches(config, seconds).items():
                self.batches[scenario.prefix + name] = batch
                self._scenario_of[scenario.prefix + name] = scenario

    def _given_trees(self, method: Method) -> dict[str, Source]:
        """Find each family's trees, for a method that was run outside the workflow."""
        if self._own and method.column:
            sources = [
                source_in_sheet(family, row, method.column)
                for family, row in self._own.rows.items()
                if method.column in row
            ]
            shared = EventRows(method.events)
            sources = [
                one if one.companions.events.table else one.with_companions(events=shared)
                for one in sources
            ]
            listing = self._reader.with_one_scale(with_marking(Listing(method.column, sources)))
            if self.config.published and method.column in self.config.published.unrooted:
                listing = listing.with_conventions(are_unrooted=True)
            return {source.name: source for source in listing.sources}
        listing = self._reader.side(method.trees, method.name)
        if method.events:
            listing = self._reader.with_events(listing, method.events)
        references = [
            self._own.families[family].reference if self._own else Source(family, ())
            for family in self.families
        ]
        listing = self._reader.with_one_scale(listing)
        with method_may_not_suit(is_listed=self.config.is_listed):
            return self._reader.paired(Listing("the benchmark", references), listing)

    def _whole_of(self, family: str, batch: str) -> str:
        """The name of the job that takes all the families of this family's species tree."""
        if self._own:
            return f"all{self._own.families[family].replicate}"
        return f"{self._scenario_of[batch].prefix}all"

    def _by_species_tree(self) -> dict[str, Part]:
        batch_of: dict[str, dict[str, str]] = defaultdict(dict)
        for batch, families in self.batches.items():
            for family in families:
                batch_of[self._whole_of(family, batch)][family] = batch
        return {
            name: Part(batches=list(dict.fromkeys(own.values())), families=list(own))
            for name, own in batch_of.items()
        }

    def _refuse_inputs_among(self, results: Path) -> None:
        """Snakemake deletes a job's old results before it runs the job."""
        if not results.exists():
            return
        paths = {*self._given_files(), *self._stored_files()}
        paths.update(self._own.paths() if self._own else ())
        paths.update(filter(None, (self.config.sheet, self.config.species_tree, self.config.map)))
        inside = f"{results.resolve()}{os.sep}"
        for path in sorted(paths):
            if os.path.realpath(path).startswith(inside):
                raise InputError(
                    "this input lies among the results that this run replaces.",
                    "Copy it to another folder, or give this run another name.",
                    place=path,
                )

    def _needs(self) -> Needs:
        needs = needs_of(tuple(self.config.comparison.metrics))
        for name, method in self.methods.items():
            if method.needs_species_tree:
                needs = needs._replace(species_tree=f"the method {name}")
            if "map" in (*method.aligner.given, *method.builder.given):
                needs = needs._replace(species=f"the method {name}")
        return needs

    def batch(self, name: str) -> Batch:
        """Say where the families of a batch come from."""
        folders = {family: self._folders[family] for family in self.batches[name]}
        if self._own is None:
            return Batch(folders, scenario=self._scenario_of[name])
        own = {family: self._own.families[family] for family in folders}
        # With a species tree, a family has all that any method or metric needs. The needs are then
        # left out, so that a new method or metric does not prepare the families again.
        has_all = all(family.species_tree for family in own.values())
        needs = Needs() if has_all else self._needs()
        return Batch(folders, own=own, needs=needs, blind=self.config.blind)

    def part(self, name: str) -> Part:
        return self._wholes.get(name) or Part(batches=[name], families=self.batches[name])

    def parts_of(self, method: Method, batch: str) -> list[str]:
        """The parts that hold the method's trees for a batch, or that show how to read them."""
        if method.has_unknown_marking:
            return list(self._wholes if method.builder.takes_all else self.batches)
        if not method.builder.takes_all:
            return [] if method.is_given else [batch]
        return list(dict.fromkeys(self._whole_of(family, batch) for family in self.batches[batch]))

    def entrants(self, batch: str) -> list[Entrant]:
        entrants = []
        for name, method in self.methods.items():
            given = self._given.get(name, {})
            own = {family: given[family] for family in self.batches[batch] if family in given}
            entrants.append(Entrant(method=method, given=own, parts=self.parts_of(method, batch)))
        return entrants

    def with_likelihoods(self) -> bool:
        if self.config.likelihoods is None:
            return not self.has_truth and has_iqtree()
        return self.config.likelihoods

    def batch_content(self, name: str) -> str:
        batch = self.batch(name)
        return fingerprint(batch, [file_hash(p) for own in batch.own.values() for p in own.paths])

    def program_content(self, method: Method, program: Program, part: str) -> str:
        """Hash one of a method's programs for one job. Raises `InputError` if it is missing."""
        if program.is_command:
            require_program(program.choice, f"{method.place}: {program.role}")
        families = self.part(part).families
        # A command with {family} can name other files for each family.
        names_files = program.is_command and "family" in program.given and not program.takes_all
        identities = list(map(program.identity, families if names_files else [""]))
        short_names = method.short_names if program is method.builder else False
        return fingerprint(program, identities, families, short_names)

    def scoring_content(self, batch: str) -> str:
        entrants = self.entrants(batch)
        paths = [path for one in entrants for source in one.given.values() for path in source.paths]
        paths += self._stored_files()
        iqtree = find_preset("iqtree")[0].version if self.with_likelihoods() else ""
        return fingerprint(self.config.comparison, entrants, list(map(file_hash, paths)), iqtree)

    def _given_files(self) -> list[str]:
        return [p for side in self._given.values() for one in side.values() for p in one.paths]

    def _stored_files(self) -> list[str]:
        places = (place for path in self.stored.values() for place in method_places(path))
        return [str(place.folder / name) for place in places for name in FILES]

    def references(self) -> dict[str, Source]:
        return (
            {name: one.reference for name, one in self._own.families.items()} if self._own else {}
        )

    def stored_content(self) -> str:
        sequences = (source.companions.sequences for source in self.references().values())
        hashes = list(map(file_hash, (*self._stored_files(), *filter(None, sequences))))
        return fingerprint(self.stored, hashes)

    def exports(self) -> list[Export]:
        by_batch = {batch: self.entrants(batch) for batch in self.batches}
        own = self._own.families.values() if self._own else ()
        are_aligned = bool(own) and all(family.alignment for family in own)
        return [
            Export(
                record_to_store(method, self.config, are_aligned=are_aligned),
                {batch: entrants[at] for batch, entrants in by_batch.items()},
            )
            for at, method in enumerate(self.methods.values())
            if not method.stored
        ]

    def export_content(self) -> str:
        return fingerprint(self.exports(), list(map(file_hash, self._given_files())))

    def summary_content(self) -> str:
        return fingerprint(self.config)

    def tool_versions(self) -> dict[str, str]:
        programs = (program for method in self.inferring for program in method.programs)
        tools = [tool for program in programs for tool in program.tools]
        if self.with_likelihoods():
            tools += find_preset("iqtree")
        return {tool.name: tool.version for tool in tools}

    def figures(self) -> list[str]:
        """The figures that are drawn whatever the results are."""
        wanted = {
            "leaderboard": self.has_truth,
            "fit_and_cost": not self.has_truth,
            "sweep": self.config.sweep,
            "grid": self.has_truth and self.config.grids,
            "cost": self.inferring,
            "worst_families": self.has_truth and self.config.worst_families,
        }
        return [name for name, is_drawn in wanted.items() if is_drawn]

    def files(self) -> list[str]:
        """The tables with which the study ends, besides its summary."""
        files = list(SCORE_FILES)
        if self.has_truth:
            files += ["differences.tsv", "species_trees.tsv", "leaderboard.md", "leaderboard.tex"]
        return files
