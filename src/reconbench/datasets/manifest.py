"""The manifest of the standard: its design, its metrics, and the hashes of its frozen families."""

from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from reconbench.base.errors import InputError
from reconbench.base.files import file_hash, is_file

STANDARD = "standard_1"
SHIPPED = Path(__file__).parent / STANDARD
MANIFEST = "manifest.yaml"
FAMILIES = "families.tar.xz"  # in each scenario's folder
REINSTALL = "Install reconbench again."
_MANIFEST_SHA256 = "a94671366a7c2c9f3fd7d49c600de809ad97177c9b22f162907252b444ff0783"


class StandardScenario(NamedTuple):
    """`commands` simulate one species tree with its families, in {folder} and from {seed}."""

    about: str
    commands: Sequence[str]
    sha256: str  # of its FAMILIES


class Manifest(NamedTuple):
    """The file explains its keys."""

    name: str
    frozen: str
    licence: str
    citation: str
    species_trees: int
    families: int
    least_species: int
    seed: int
    versions: Mapping[str, str]
    primary_metric: str
    scoring: Mapping[str, Any]  # keys of the config's benchmark section
    scenarios: Mapping[str, StandardScenario]

    @property
    def families_in_a_scenario(self) -> int:
        return self.species_trees * self.families


def require_hash(path: Path, expected: str, advice: str = REINSTALL) -> None:
    if not is_file(path):
        raise InputError(f"this file of {STANDARD} is missing.", advice, place=path)
    if file_hash(path) != expected:
        cause = f"this file of {STANDARD} is cut off, damaged or changed."
        raise InputError(cause, advice, place=path)


@cache
def read_manifest() -> Manifest:
    require_hash(SHIPPED / MANIFEST, _MANIFEST_SHA256)
    keys = yaml.safe_load((SHIPPED / MANIFEST).read_text(encoding="utf-8"))
    scenarios = {name: StandardScenario(**own) for name, own in keys.pop("scenarios").items()}
    return Manifest(**keys, scenarios=scenarios)
