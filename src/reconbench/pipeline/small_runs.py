"""Which runs are so short that compiling all the kernels first would only slow them down."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from reconbench.base.files import is_file
from reconbench.pipeline.grids import combinations

# Interpreted, one method's tree for a usual family is scored and diagnosed in about 0.3 s.
_MOST_TREES = 200


def _rows_in(sheet: Path) -> float:
    return sheet.read_bytes().count(b"\n") if is_file(sheet) else math.inf


def _trees_in(folder: Path, methods: int) -> float:
    """A published data set, which is no folder, is never small."""
    return _rows_in(folder / "sheet.tsv") * (methods + len(list(folder.glob("methods/*/"))))


def is_small_run(config: Mapping[str, Any]) -> bool:
    """Only a run of the benchmark alone can be small. Its jobs still compile any slow kernel."""
    section = config["benchmark"]
    if list(config["studies"]) != ["benchmark"] or section["reference"]:
        return False
    methods = sum(len(combinations(one)) if "grid" in one else 1 for one in section["methods"])
    if given := section["dataset"]:
        folders = map(Path, given if isinstance(given, list) else [given])
        return sum(_trees_in(folder, methods) for folder in folders) <= _MOST_TREES
    scenarios = 1 + sum(len(levels) for levels in section["sweep"].values())
    families = section["families"] * section["replicates"] * scenarios
    if section["sheet"] and is_file(Path(section["sheet"])):
        families = _rows_in(Path(section["sheet"]))
    return bool(families * methods <= _MOST_TREES)
