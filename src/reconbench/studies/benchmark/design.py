"""What follows from the config and the sheet. The Snakefile imports this, so it stays light."""

import hashlib
import math
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from reconbench.errors import InputError, collected_notices, some_of
from reconbench.families.companions import is_for_each_family
from reconbench.families.listing import source_in_sheet
from reconbench.families.reader import FamilyReader
from reconbench.families.sheet import FILE_COLUMNS, read_sheet
from reconbench.families.sources import Listing, Source
from reconbench.files import file_hash
from reconbench.methods.commands import check_family, require_program
from reconbench.methods.programs import ALIGNER, BUILT_IN, TREE_BUILDER, TRUE_ALIGNMENT, Program
from reconbench.pipeline.families import family_names, in_batches
from reconbench.reconciliation.completing import TreeSettings
from reconbench.scoring.measures import Needs, measures, needs_of
from reconbench.scoring.replicates import replicates_of
from reconbench.studies.benchmark.methods import (
    completed,
    program_fields,
    starter_of,
)
from reconbench.studies.benchmark.scenarios import Scenario, base_values, scenarios

# The keys of the section that a family's scores depend on.
SCORING_KEYS = ("metrics", "alpha", "lambda", "match", "normalize", "unrooted", "burnin", "sample")


class Design:
    """The families, batches and methods of one run, checked. `notices` are for its summary."""

    def __init__(self, config: Mapping[str, Any]) -> None:
        self.section = section = config["benchmark"]
        self.base = base_values(config)
        measures(section["metrics"], section)  # refuses what cannot be normalised
        self.methods: dict[str, dict[str, Any]] = {}
        for method in (completed(given, section) for given in section["methods"]):
            if self.methods.setdefault(method["name"], method) is not method:
                raise InputError(
                    f"{method['name']}: two methods have this name.",
                    "Rename one.",
                    place="benchmark.methods",
                )
        self.inferring = [
            name for name, m in self.methods.items() if not m.keys() & {"column", "trees"}
        ]
        columns = [method["column"] for method in self.methods.values() if "column" in method]

        self.files: dict[str, dict[str, str]] = {}
        self.batches: dict[str, Sequence[str]] = {}
        self.notices: list[str] = []
        self._references: dict[str, Source] = {}
        self._scenario_of: dict[str, Scenario] = {}
        if columns and section["sheet"] is None:
            raise InputError(
                "a method's column is of use only with a sample sheet.", place="benchmark.sheet"
            )
        self._reader = FamilyReader()
        with collected_notices() as notices:
            if section["sheet"] is None and section["reference"] is None:
                self._simulate(config)
            else:
                self._take_own_families(columns)
            self.families = [family for batch in self.batches.values() for family in batch]
            self._given = {
                name: self._given_trees(method)
                for name, method in self.methods.items()
                if name not in self.inferring
            }
        self.notices += [given.message() for given in {n.kind: n for n in notices}.values()]
        short = family_names(len(self.families)) if self.files else self.families
        self._folders = dict(zip(self.families, short, strict=True))
        self._refuse_inputs_among(Path("results", config["name"], "benchmark"))

    def _listing(self, place: str) -> Listing:
        return self._reader.expanded(self._reader.listing([place], self._besides()))

    def _given_trees(self, method: Mapping[str, Any]) -> dict[str, Source]:
        """By family, for a method whose trees were inferred elsewhere."""
        if column := method.get("column"):
            rows = (entry for entry in self.files.items() if column in entry[1])
            sources = [source_in_sheet(family, row, column) for family, row in rows]
            sources = [one._replace(events=one.events or method["events"]) for one in sources]
            listing = self._reader.with_one_scale(Listing(column, sources))
            return {source.name: source for source in listing.sources}
        listing = self._listing(method["trees"])
        if method["events"]:
            listing = self._reader.with_events(listing, method["events"])
        own = [self._references.get(family) or Source(family, ()) for family in self.families]
        references = Listing("the benchmark", own)
        return self._reader.paired(references, self._reader.with_one_scale(listing))

    def _refuse_inputs_among(self, results: Path) -> None:
        """Snakemake deletes a job's old results before it runs the job."""
        sides = (self._references, *self._given.values())
        paths = {path for side in sides for source in side.values() for path in source.paths}
        paths.update(path for row in self.files.values() for path in row.values())
        paths.update(filter(None, [self.section["sheet"], *self._besides()]))
        if not results.exists():
            return
        inside = f"{results.resolve()}{os.sep}"
        for path in sorted(paths):
            if os.path.realpath(path).startswith(inside):
                raise InputError(
                    "is an input, and lies among the results that this run replaces.",
                    "Copy it to another folder, or give this run another name.",
                    place=path,
                )

    def _besides(self) -> list[str]:
        return list(filter(None, (self.section["species_tree"], self.section["map"])))

    def _simulate(self, config: Mapping[str, Any]) -> None:
        for key in ("species_tree", "map"):
            if self.section[key] is not None:
                raise InputError(
                    f"benchmark.{key} is of use only with a sample sheet or a reference.",
                    place="benchmark.sheet",
                )
        for scenario in scenarios(config):
            families = [scenario.prefix + name for name in family_names(self.section["families"])]
            for name, batch in in_batches(families, self.section["batch_size"]).items():
                self.batches[scenario.prefix + name] = batch
                self._scenario_of[scenario.prefix + name] = scenario

    def _take_own_families(self, tree_columns: list[str]) -> None:
        section = self.section
        for key, plain in (("sweep", {}), ("replicates", 1), ("species_tree_error", 0)):
            if section[key] != plain:
                raise InputError(
                    "is for simulated families.", "Remove it.", place=f"benchmark.{key}"
                )
        for key in ("species_tree", "map"):
            is_for_each = key == "map" and is_for_each_family(section[key] or "")
            if section[key] is not None and not (is_for_each or Path(section[key]).is_file()):
                raise InputError(
                    f"no file {section[key]}.", "Check the path.", place=f"benchmark.{key}"
                )
        if section["sheet"] is None:
            references = self._listing(section["reference"])
            self.files = {source.name: {} for source in references.sources}
        elif section["reference"] is None:
            self._read_sheet(tree_columns)
            references = Listing(
                section["sheet"], [source_in_sheet(*row) for row in self.files.items()]
            )
        else:
            raise InputError("give it or a sheet, not both.", place="benchmark.reference")
        shared = self._reader.with_species(references, section["map"], None).sources
        for own, source in zip(references.sources, shared, strict=True):
            # A sheet's own cells come before the section's keys, and those before a folder's files.
            row = self.files[own.name]
            self._references[own.name] = source._replace(
                species_map=row.get("map", source.species_map)
            )
            if section["species_tree"]:
                row.setdefault("species_tree", section["species_tree"])
        self._replicates = replicates_of(
            {
                f: self.files[f].get("species_tree", s.species_tree)
                for f, s in self._references.items()
            }
        )
        self.batches = in_batches(list(self.files), section["batch_size"])
        for name in self.inferring:
            key, method = f"benchmark.methods: {name}", self.methods[name]
            if method[ALIGNER] == TRUE_ALIGNMENT:
                raise InputError(f"only simulated families have a {TRUE_ALIGNMENT}", place=key)
            for family, files in self.files.items():
                if not files.keys() & {"sequences", "alignment"}:
                    raise InputError(
                        f"the family {family!r} has neither sequences nor an alignment, and the "
                        f"method {name} needs one.",
                        "Add it to a sheet, or change benchmark.methods.",
                        place=section["sheet"] or section["reference"],
                    )
                for role in BUILT_IN:
                    check_family(method[role], family, key)

    def _read_sheet(self, tree_columns: list[str]) -> None:
        tables = [f"{column}_events" for column in tree_columns]
        columns, self.files, absent = read_sheet(self.section["sheet"], tree_columns, tables)
        if absent and not self.section["skip_bad_families"]:
            raise InputError(bad_families(absent))
        if unused := sorted({*columns} - {"family", *FILE_COLUMNS, *tree_columns, *tables}):
            self.notices.append(f"benchmark: no method uses the sheet's columns {some_of(unused)}.")

    def _needs(self) -> Needs:
        needs = needs_of(self.section["metrics"])
        for name, method in self.methods.items():
            asked = {
                value for role in BUILT_IN for value in Program(**self.program(name, role)).given
            }
            settings = {method[key] for key in TreeSettings._fields} - {
                "auto",
                "midpoint",
                "overlap",
                None,
            }
            if settings or "species_tree" in asked:
                needs = needs._replace(species_tree=f"the method {name}")
            if "map" in asked:
                needs = needs._replace(species=f"the method {name}")
        return needs

    def sources(self, batch: str) -> dict[str, Any]:
        """Where a batch's families come from, and the folder of each."""
        folders = {family: self._folders[family] for family in self.batches[batch]}
        if not self.files:
            return {"folders": folders, "scenario": self._scenario_of[batch]._asdict()}
        files = {
            family: {c: path for c, path in self.files[family].items() if c in FILE_COLUMNS}
            for family in folders
        }
        references = {family: self._references[family]._asdict() for family in folders}
        # A species tree meets every need, so then a new method or metric prepares nothing anew.
        needs = (
            list(self._needs()) if any("species_tree" not in row for row in files.values()) else []
        )
        return {
            "folders": folders,
            "files": files,
            "references": references,
            "replicates": {family: self._replicates[family] for family in folders},
            "needs": needs,
        }

    def source_content(self, batch: str) -> list[str]:
        sources = self.sources(batch)
        paths = [path for row in sources.get("files", {}).values() for path in row.values()]
        paths += [p for family in sources.get("files", ()) for p in self._references[family].paths]
        return list(map(file_hash, paths))

    def alignment_of(self, name: str) -> str:
        """The folder of a method's alignments. Methods that align alike share one."""
        aligner = Program(**self.program(name, ALIGNER))
        label = "command" if aligner.is_command else aligner.choice
        return f"{label}-{hashlib.sha256(repr(aligner).encode()).hexdigest()[:8]}"

    def method_with(self, alignment: str) -> str:
        return next(name for name in self.inferring if self.alignment_of(name) == alignment)

    def program(self, name: str, role: str) -> dict[str, Any]:
        """The fields of a `Program`, which can be a rule's params."""
        return program_fields(self.methods[name], role)

    def starter(self, name: str) -> dict[str, Any] | None:
        return starter_of(self.methods[name])

    def _programs(self, name: str, role: str) -> list[Program]:
        """Its own, and the one that makes its starting tree."""
        fields = self.program(name, role), self.starter(name) if role == TREE_BUILDER else None
        return [Program(**own) for own in fields if own]

    def program_content(self, name: str, role: str, batch: str) -> str:
        """A hash of what the program is, for each family of a batch. Refuses a missing one."""
        program, *starter = self._programs(name, role)
        if program.is_command:
            require_program(program.choice, f"benchmark.methods: {name}: {role}")
        families = self.batches[batch] if "{family}" in program.choice else [""]
        facts = [*map(program.identity, families), *map(Program.identity, starter)]
        return hashlib.sha256(repr(facts).encode()).hexdigest()

    def to_score(self, batch: str) -> dict[str, dict[str, Any]]:
        """Each method's `settings`, and the fields of the `Source` of each `given` tree."""
        scored: dict[str, dict[str, Any]] = {}
        for name, method in self.methods.items():
            scored[name] = {"settings": {key: method[key] for key in TreeSettings._fields}}
            if name in self._given:
                own = filter(self._given[name].__contains__, self.batches[batch])
                scored[name]["given"] = {f: self._given[name][f]._asdict() for f in own}
        return scored

    def given_content(self, batch: str) -> list[str]:
        sources = (side.get(f) for side in self._given.values() for f in self.batches[batch])
        return [file_hash(path) for source in sources if source for path in source.paths]

    def tool_versions(self) -> dict[str, str]:
        programs = [
            p for name in self.inferring for role in BUILT_IN for p in self._programs(name, role)
        ]
        return {tool.name: tool.version for program in programs if (tool := program.tool)}

    def controls(self) -> list[str]:
        return [name for name, method in self.methods.items() if method["control"]]

    def figures(self) -> list[str]:
        wanted = {
            "sweep": self.section["sweep"],
            "cost": self.inferring,
            "worst_families": self.section["worst_families"],
        }
        return ["leaderboard", *(name for name, drawn in wanted.items() if drawn)]

    def minutes(self, name: str) -> int:
        """Time enough for a batch in which every family uses all that it may."""
        families = min(self.section["batch_size"], len(self.families))
        return 10 + math.ceil(families * self.methods[name]["timeout_seconds"] / 60)


def bad_families(problems: list[str], shown: int = 20) -> str:
    """One message for all that is wrong with the families' own files."""
    rest = [f"and {len(problems) - shown:,} more"] if len(problems) > shown else []
    return (
        "benchmark: mend these, or set benchmark.skip_bad_families: true to go on without their "
        "families:" + "".join(f"\n    {line}" for line in (*problems[:shown], *rest))
    )
