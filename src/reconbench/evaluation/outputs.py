"""What `score` and `diagnose` say on the terminal, and what they write to their folder."""

import json
import os
import platform
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from reconbench.base.advice import OptionAdvice
from reconbench.base.errors import remark
from reconbench.base.files import atomic_write
from reconbench.base.packages import installed
from reconbench.evaluation.sides import Sides
from reconbench.families.family import Families
from reconbench.formats.text import source_name
from reconbench.methods.store import MISSING, OK
from reconbench.ranking.accounts import guesses
from reconbench.ranking.diagnostic_totals import Diagnosis
from reconbench.reporting.benchmark import Benchmark
from reconbench.scoring.rows import BAD_INPUT, TABLES, Results

if TYPE_CHECKING:
    from reconbench.reporting.benchmark_section import Setting

_TABLES = [table for table in TABLES if table not in ("usage", "profiles")]
FILES = (
    *(f"{table}.tsv" for table in (*_TABLES, "summary", "differences", "claims", "species_trees")),
    "diagnostics.tsv",
    *("leaderboard.md", "leaderboard.tex", "provenance.json", "section.json", "report.html"),
    *(
        f"figures/{name}.{end}"
        for name in ("leaderboard", "worst_families")
        for end in ("png", "pdf")
    ),
)
_DIAGNOSIS_TABLES = "families", "outcomes", "diagnoses", "agreement", "profiles"
DIAGNOSIS_FILES = (
    *(f"{table}.tsv" for table in (*_DIAGNOSIS_TABLES, "diagnostics", "summary", "claims")),
    *("provenance.json", "section.json", "report.html"),
)
_WORST_FAMILIES = 3
_LINES_SHOWN = 5
_SEE_ALL = OptionAdvice("{} lists them all.", ("--output",), in_python="output= lists them all.")


def tell(results: Results, summary: Iterable[str]) -> None:
    """Give notices of the first few failures and guesses, and then of the summary."""
    faults = [f"{row.family}: {row.message}" for row in results.families if row.status == BAD_INPUT]
    faults += [
        f"{row.family}, {row.method}: {row.message}"
        for row in results.outcomes
        if row.status not in (OK, MISSING)
    ]
    guessed = [
        f"{guess.method}, in {len(guess.families):,} of the families: {guess.text}"
        for guess in guesses(results)
    ]
    for lines in (faults, guessed):
        for line in lines[:_LINES_SHOWN]:
            remark(line)
        if len(lines) > _LINES_SHOWN:
            remark(f"There are {len(lines) - _LINES_SHOWN:,} more of these.", _SEE_ALL)
    for line in summary:
        remark(line)


def _origin_of(reference: Families) -> str:
    """Say where the families come from. A path such as "." is replaced by the folder's name."""
    if not isinstance(reference, str | os.PathLike):
        return "with reference trees that were given in memory"
    path = Path(reference)
    if path.name in ("", ".."):
        reference = path.resolve().name or path.resolve()
    return f'with reference trees from "{source_name(reference)}"'


def setting_of(sides: Sides, reference: Families, shown_as: str) -> "Setting":
    from reconbench.reporting.benchmark_section import Setting

    return Setting(
        origin=_origin_of(reference),
        shown_folder=source_name(shown_as),
        species_tree_of=sides.species_tree_of,
        worst_families=_WORST_FAMILIES,
    )


def write(
    benchmark: Benchmark, config: Mapping[str, Any], setting: "Setting", folder: Path
) -> None:
    from reconbench.reporting.benchmark_section import write_benchmark

    results = benchmark.results
    results.write(folder, [*_TABLES, "usage"] if results.usage else _TABLES)
    (folder / "figures").mkdir()
    write_benchmark(benchmark, setting, folder)
    _write_report(config, folder)


def write_diagnostics(
    diagnosis: Diagnosis,
    results: Results,
    sides: Sides,
    config: Mapping[str, Any],
    folder: Path,
    notes: list[str],
) -> None:
    from reconbench.reporting.benchmark_section import Setting
    from reconbench.reporting.leaderboard_figures import method_looks
    from reconbench.reporting.section_without_truth import write_diagnosis

    results.write(folder, _DIAGNOSIS_TABLES)
    (folder / "figures").mkdir()
    setting = Setting(
        origin="that the methods have trees for"
        if sides.has_trees_in_memory
        else "in the methods' files",
        shown_folder="",
        species_tree_of=sides.species_tree_of,
        worst_families=0,
        notes=notes,
    )
    controls = [name for name, record in sides.records.items() if record.control]
    write_diagnosis(
        diagnosis, results, method_looks(list(sides.methods), controls), setting, folder
    )
    _write_report(config, folder)


def _write_report(config: Mapping[str, Any], folder: Path) -> None:
    from reconbench.reporting.page import write_lone_report

    provenance = {
        "seed": config.get("seed", 1),
        "config": config,
        "platform": {"system": platform.platform()},
        "tools": {},
        "packages": installed(("reconbench", "numpy", "numba", "scipy")),
    }
    with atomic_write(folder / "provenance.json") as file:
        json.dump(provenance, file, indent=1, default=str)
    write_lone_report(folder)
