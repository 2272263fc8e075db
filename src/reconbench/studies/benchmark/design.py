"""What follows from the config and the sheet. The Snakefile imports this, so it stays light."""

import hashlib
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from reconbench.errors import InputError
from reconbench.files import file_hash
from reconbench.methods.commands import (
    check_family,
    check_template,
    given_values,
    require_program,
)
from reconbench.methods.programs import ALIGNER, BUILT_IN, NO_ALIGNER, TREE_BUILDER, Program
from reconbench.pipeline.families import check_simulation, family_names, in_batches
from reconbench.scoring.measures import Needs, needs_of
from reconbench.scoring.sheet import FILE_COLUMNS, column_name, read_sheet

_METHOD_DEFAULTS: dict[str, Any] = {
    "aligner": "auto",
    "tree_builder": "auto",
    "rooting": "auto",
    "labelling": "auto",
    "threads": 1,
    "mem_mb": 2000,
    "version": "",
}
_TREE_SETTINGS = ("rooting", "labelling")


class Design:
    """The families, batches and methods of one run, checked."""

    def __init__(self, config: Mapping[str, Any]) -> None:
        self.section = section = config["benchmark"]
        self.simulation = config["taxon_sampling"]["simulation"] | section["simulation"]
        check_simulation(self.simulation, "benchmark.simulation")

        self.methods: dict[str, dict[str, Any]] = {}
        for method in section["methods"]:
            self._add_method(method)
        self.inferring = [name for name, method in self.methods.items() if "column" not in method]
        columns = [method["column"] for method in self.methods.values() if "column" in method]

        self.files: dict[str, dict[str, str]] = {}
        self.unused_columns: list[str] = []
        if section["sheet"] is not None:
            self._read_sheet(columns)
        elif columns or section["species_tree"] is not None:
            needed_by = "a method's column" if columns else "benchmark.species_tree"
            raise InputError(f"benchmark.sheet: {needed_by} is of use only with a sample sheet")
        self.families = list(self.files) or family_names(section["families"])
        self._folders = dict(zip(self.families, family_names(len(self.families)), strict=True))
        self.batches = in_batches(self.families, section["batch_size"])

    def _add_method(self, given: Mapping[str, Any]) -> None:
        key = f"benchmark.methods: {given['name']}"
        if given["name"] in self.methods:
            raise InputError(f"{key}: two methods have this name; rename one")
        method = (
            _METHOD_DEFAULTS | {"timeout_seconds": self.section["timeout_seconds"]} | dict(given)
        )
        if "column" in given:
            if given.keys() & BUILT_IN:
                raise InputError(
                    f"{key}: give a column of trees or the tools to infer them, not both"
                )
            method["column"] = column_name(given["column"])
        for role, names in BUILT_IN.items():
            if method[role] not in names:
                check_template(method[role], f"{key}: {role}")
                if not given_values(method[role]):
                    raise InputError(
                        f"{key}: {role} must be one of {', '.join(names)}, or a command with "
                        f"{{input}}, not {method[role]!r}"
                    )
        if method[ALIGNER] == NO_ALIGNER and method[TREE_BUILDER] in BUILT_IN[TREE_BUILDER]:
            raise InputError(f"{key}: aligner: none suits only a command that aligns for itself")
        self.methods[given["name"]] = method

    def _read_sheet(self, tree_columns: list[str]) -> None:
        path, species_tree = self.section["sheet"], self.section["species_tree"]
        if species_tree is not None and not Path(species_tree).is_file():
            raise InputError(f"benchmark.species_tree: no file {species_tree}; check the path")
        columns, self.files, absent = read_sheet(path, tree_columns)
        if absent and not self.section["skip_bad_families"]:
            raise InputError(bad_families(absent))
        self.unused_columns = sorted({*columns} - {"family", *FILE_COLUMNS, *tree_columns})
        for family, files in self.files.items():
            for name in self.inferring:
                if not files.keys() & {"sequences", "alignment"}:
                    raise InputError(
                        f"{path}: the family {family!r} has neither sequences nor an alignment, "
                        f"and the method {name} needs one; add it, or change benchmark.methods"
                    )
                for role in BUILT_IN:
                    check_family(self.methods[name][role], family, f"benchmark.methods: {name}")

    def _needs(self) -> Needs:
        needs = needs_of(self.section["metrics"])
        for name, method in self.methods.items():
            asked = [given_values(method[role]) for role in BUILT_IN]
            settings = {method[key] for key in _TREE_SETTINGS} - {"auto", "midpoint", "overlap"}
            if settings or any("species_tree" in values for values in asked):
                needs = needs._replace(species_tree=f"the method {name}")
            if any("map" in values for values in asked):
                needs = needs._replace(species=f"the method {name}")
        return needs

    def sources(self, batch: str) -> dict[str, Any]:
        """Where a batch's families come from, and the folder of each."""
        folders = {family: self._folders[family] for family in self.batches[batch]}
        if not self.files:
            simulated = {"species": self.section["species"], "simulation": self.simulation}
            return {"folders": folders, "simulated": simulated}
        shared = {key: self.section[key] for key in ["species_tree"] if self.section[key]}
        files = {
            family: shared
            | {c: path for c, path in self.files[family].items() if c in FILE_COLUMNS}
            for family in folders
        }
        # A species tree meets every need, so then a new method or metric prepares nothing anew.
        lacking = any("species_tree" not in row for row in files.values())
        return {"folders": folders, "files": files, "needs": list(self._needs()) if lacking else []}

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
        method = self.methods[name]
        fields = {key: method[key] for key in ("timeout_seconds", "threads")}
        version = str(method["version"]) if method[role] not in BUILT_IN[role] else ""
        return {"role": role, "choice": method[role], "version": version} | fields

    def program_content(self, name: str, role: str, batch: str) -> str:
        """A hash of what the program is, for each family of a batch. Refuses a missing one."""
        program = Program(**self.program(name, role))
        if program.is_command:
            require_program(program.choice, f"benchmark.methods: {name}: {role}")
        families = self.batches[batch] if "{family}" in program.choice else [""]
        return hashlib.sha256(repr([*map(program.identity, families)]).encode()).hexdigest()

    def to_score(self, batch: str) -> dict[str, dict[str, Any]]:
        """Each method's `settings`, and for a column of the sheet its `given` trees."""
        scored: dict[str, dict[str, Any]] = {}
        for name, method in self.methods.items():
            scored[name] = {"settings": {key: method[key] for key in _TREE_SETTINGS}}
            if column := method.get("column"):
                rows = {family: self.files[family] for family in self.batches[batch]}
                scored[name]["given"] = {f: row[column] for f, row in rows.items() if column in row}
        return scored

    def given_content(self, batch: str) -> list[str]:
        methods = self.to_score(batch).values()
        return [file_hash(path) for method in methods for path in method.get("given", {}).values()]

    def tool_versions(self) -> dict[str, str]:
        programs = [Program(**self.program(n, role)) for n in self.inferring for role in BUILT_IN]
        return {tool.name: tool.version for program in programs if (tool := program.tool)}

    def figures(self) -> list[str]:
        wanted = {"cost": self.inferring, "worst_families": self.section["worst_families"]}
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
