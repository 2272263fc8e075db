"""Which runs end sooner than all the kernels could be compiled."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from reconbench.files import is_file

# Interpreted, one method's tree for a usual family is scored and diagnosed in about 0.3 s.
_MOST_TREES = 200


def is_small_run(config: Mapping[str, Any]) -> bool:
    """Only a benchmark alone can be. Its jobs still compile any kernel that proves worth it."""
    section = config["benchmark"]
    if list(config["studies"]) != ["benchmark"] or section["dataset"] or section["reference"]:
        return False
    scenarios = section["replicates"] * (1 + sum(map(len, section["sweep"].values())))
    families = section["families"] * scenarios
    if section["sheet"] and is_file(Path(section["sheet"])):
        families = Path(section["sheet"]).read_bytes().count(b"\n")
    return bool(families * len(section["methods"]) <= _MOST_TREES)
