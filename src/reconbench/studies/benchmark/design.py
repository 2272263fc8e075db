"""What follows from the config and the sheet. The Snakefile imports this, so it stays light."""

import hashlib
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from reconbench.errors import InputError
from reconbench.methods.commands import check_template, own_files, placeholders, require_program
from reconbench.methods.tools import find_aligner, find_tree_builder
from reconbench.studies.benchmark.sheet import FILE_COLUMNS, column_name, read_sheet
from reconbench.studies.taxon_sampling.design import check_simulation, family_names

BUILT_IN = {
    "aligner": ("auto", "mafft", "mafft-rs", "none"),
    "tree_builder": ("auto", "fasttree", "veryfasttree", "neighbor_joining"),
}
FIGURES = ("leaderboard", "cost", "worst_families")

_METHOD_DEFAULTS: dict[str, Any] = {
    "aligner": "auto",
    "tree_builder": "auto",
    "threads": 1,
    "mem_mb": 2000,
}


class Design:
    """The families, batches and methods of one run, checked."""

    def __init__(self, config: Mapping[str, Any]) -> None:
        self.section = section = config["benchmark"]
        self.simulation = config["taxon_sampling"]["simulation"] | section["simulation"]
        check_simulation(self.simulation, "benchmark.simulation")

        self.methods: dict[str, dict[str, Any]] = {}
        for method in section["methods"]:
            self._add_method(method)
        columns = [method["column"] for method in self.methods.values() if "column" in method]

        self.files: dict[str, dict[str, str]] = {}
        self.unused_columns: list[str] = []
        if section["sheet"] is not None:
            self._read_sheet(columns)
        elif columns or section["species_tree"] is not None:
            needed_by = "a method's column" if columns else "benchmark.species_tree"
            raise InputError(f"benchmark.sheet: {needed_by} is of use only with a sample sheet")
        self.families = list(self.files) or family_names(section["families"])
        size = section["batch_size"]
        self.batches = {
            f"batch{start // size + 1}": self.families[start : start + size]
            for start in range(0, len(self.families), size)
        }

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
                if not placeholders(method[role]):
                    raise InputError(
                        f"{key}: {role} must be one of {', '.join(names)}, or a command with "
                        f"{{input}}, not {method[role]!r}"
                    )
                check_template(method[role], f"{key}: {role}")
        if method["aligner"] == "none" and method["tree_builder"] in BUILT_IN["tree_builder"]:
            raise InputError(f"{key}: aligner: none suits only a command that aligns for itself")
        self.methods[given["name"]] = method

    def _read_sheet(self, tree_columns: list[str]) -> None:
        path, species_tree = self.section["sheet"], self.section["species_tree"]
        if species_tree is None:
            raise InputError("benchmark.species_tree: a sample sheet needs one; give its path")
        if not Path(species_tree).is_file():
            raise InputError(f"benchmark.species_tree: no file {species_tree}; check the path")
        columns, self.files = read_sheet(path, tree_columns)
        self.unused_columns = sorted({*columns} - {"family", *FILE_COLUMNS, *tree_columns})
        inferring = [name for name, method in self.methods.items() if "column" not in method]
        for family, files in self.files.items():
            if inferring and not files.keys() & {"sequences", "alignment"}:
                raise InputError(
                    f"{path}: the family {family!r} has neither sequences nor an alignment, and "
                    f"the method {inferring[0]} needs one; add it, or change benchmark.methods"
                )

    def sources(self) -> dict[str, Any]:
        """Where the families come from. It names no method, so a new one prepares nothing anew."""
        if not self.files:
            return {key: self.section[key] for key in ("species", "families")} | {
                "simulation": self.simulation
            }
        files = {
            family: {column: path for column, path in row.items() if column in FILE_COLUMNS}
            for family, row in self.files.items()
        }
        return {"species_tree": self.section["species_tree"], "files": files}

    def source_files(self) -> list[str]:
        if not self.files:
            return []
        rows = self.sources()["files"].values()
        return [self.section["species_tree"], *(path for row in rows for path in row.values())]

    def alignment_of(self, name: str) -> str:
        """The folder of a method's alignments. Methods that align alike share one."""
        method = self.methods[name]
        settings = [method[key] for key in ("aligner", "threads", "timeout_seconds")]
        label = method["aligner"] if method["aligner"] in BUILT_IN["aligner"] else "command"
        return f"{label}-{hashlib.sha256(repr(settings).encode()).hexdigest()[:8]}"

    def method_with(self, alignment: str) -> dict[str, Any]:
        return next(m for name, m in self.methods.items() if self.alignment_of(name) == alignment)

    def step(self, method: Mapping[str, Any], role: str) -> dict[str, Any]:
        """What a job runs, with the version if it is known. Refuses a missing program."""
        program = method[role]
        step = {"program": program, "timeout_seconds": method["timeout_seconds"]}
        if program not in BUILT_IN[role]:
            require_program(program, f"benchmark.methods: {method['name']}: {role}")
        elif program not in ("none", "neighbor_joining"):
            tool = (find_aligner if role == "aligner" else find_tree_builder)(program)
            step["tool"] = {tool.name: tool.version}
        return step

    def to_score(self, batch: str) -> dict[str, dict[str, Any]]:
        """Each method's rooting and labelling, and for a column of the sheet its `given` trees."""
        scored = {}
        for name, method in self.methods.items():
            scored[name] = {key: method.get(key, "auto") for key in ("rooting", "labelling")}
            if column := method.get("column"):
                rows = {family: self.files[family] for family in self.batches[batch]}
                scored[name]["given"] = {f: row[column] for f, row in rows.items() if column in row}
        return scored

    def given_files(self, batch: str) -> list[str]:
        methods = self.to_score(batch).values()
        return [path for method in methods for path in method.get("given", {}).values()]

    def tool_versions(self) -> dict[str, str]:
        inferring = [method for method in self.methods.values() if "column" not in method]
        steps = [self.step(method, role) for method in inferring for role in BUILT_IN]
        return {name: version for step in steps for name, version in step.get("tool", {}).items()}

    def scripts(self, method: Mapping[str, Any], role: str) -> list[str]:
        """A user's own script is an input of its jobs, so that editing it runs them again."""
        return [] if method[role] in BUILT_IN[role] else own_files(method[role])

    def minutes(self, method: Mapping[str, Any]) -> int:
        """Time enough for a batch in which every family uses all that it may."""
        families = min(self.section["batch_size"], len(self.families))
        return 10 + math.ceil(families * method["timeout_seconds"] / 60)
