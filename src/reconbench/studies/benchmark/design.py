"""What follows from the config and the sheet. The Snakefile imports this, so it stays light."""

import hashlib
import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from reconbench.errors import InputError, collected_notices, some_of
from reconbench.files import file_hash
from reconbench.methods.commands import check_family, require_program
from reconbench.methods.programs import ALIGNER, BUILT_IN, TREE_BUILDER, TRUE_ALIGNMENT, Program
from reconbench.pipeline.families import family_names, in_batches
from reconbench.scoring.measures import Needs, measures, needs_of
from reconbench.scoring.pairing import Source, method_sources, reference_sources
from reconbench.scoring.sheet import FILE_COLUMNS, read_sheet
from reconbench.studies.benchmark.methods import (
    TREE_SETTINGS,
    completed,
    program_fields,
    starter_of,
)
from reconbench.studies.benchmark.scenarios import Scenario, base_values, scenarios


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
        if section["sheet"] is None and section["reference"] is None:
            self._simulate(config)
        else:
            self._take_own_families(columns)
        self.families = [family for batch in self.batches.values() for family in batch]
        short = family_names(len(self.families)) if self.files else self.families
        self._folders = dict(zip(self.families, short, strict=True))
        with collected_notices() as notices:
            self._trees = {
                name: method_sources(method["trees"], self.families, self._besides())
                for name, method in self.methods.items()
                if "trees" in method
            }
        self.notices += [given.message() for given in notices]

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
            if section[key] is not None and not Path(section[key]).is_file():
                raise InputError(
                    f"no file {section[key]}.", "Check the path.", place=f"benchmark.{key}"
                )
        if section["sheet"] is None:
            self._references = reference_sources(section["reference"], self._besides())
            self.files = {f: {"reference_tree": one.path} for f, one in self._references.items()}
        elif section["reference"] is None:
            self._read_sheet(tree_columns)
        else:
            raise InputError("give it or a sheet, not both.", place="benchmark.reference")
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
            settings = {method[key] for key in TREE_SETTINGS} - {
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
        shared = {key: self.section[key] for key in ("species_tree", "map") if self.section[key]}
        files = {
            family: shared
            | {c: path for c, path in self.files[family].items() if c in FILE_COLUMNS}
            for family in folders
        }
        names = {family: self._references[family].name for family in folders if self._references}
        # A species tree meets every need, so then a new method or metric prepares nothing anew.
        needs = (
            list(self._needs()) if any("species_tree" not in row for row in files.values()) else []
        )
        return {"folders": folders, "files": files, "tree_names": names, "needs": needs}

    def source_content(self, batch: str) -> list[str]:
        rows = self.sources(batch).get("files", {}).values()
        return [file_hash(path) for row in rows for path in row.values()]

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
        """Each method's `settings`. A `given` tree is a file, a name in it and its events."""
        scored: dict[str, dict[str, Any]] = {}
        for name, method in self.methods.items():
            scored[name] = {"settings": {key: method[key] for key in TREE_SETTINGS}}
            if column := method.get("column"):
                rows = {family: self.files[family] for family in self.batches[batch]}
                scored[name]["given"] = {
                    family: [row[column], "", row.get(f"{column}_events", method["events"])]
                    for family, row in rows.items()
                    if column in row
                }
            elif "trees" in method:
                own = filter(self._trees[name].__contains__, self.batches[batch])
                scored[name]["given"] = {f: [*self._trees[name][f], method["events"]] for f in own}
        return scored

    def given_content(self, batch: str) -> list[str]:
        given = (method.get("given", {}).values() for method in self.to_score(batch).values())
        return [file_hash(path) for rows in given for row in rows for path in row[::2] if path]

    def tool_versions(self) -> dict[str, str]:
        programs = [
            p for name in self.inferring for role in BUILT_IN for p in self._programs(name, role)
        ]
        return {tool.name: tool.version for program in programs if (tool := program.tool)}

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
