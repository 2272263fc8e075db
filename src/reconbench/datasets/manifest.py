"""The manifest of the standard: its design, its metrics, and the hashes of its frozen families."""

from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import yaml

STANDARD = "standard_1"
SHIPPED = Path(__file__).parent / STANDARD
MANIFEST = "manifest.yaml"
FAMILIES = "families.tar.xz"  # in each scenario's folder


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


@cache
def read_manifest() -> Manifest:
    keys = yaml.safe_load((SHIPPED / MANIFEST).read_text(encoding="utf-8"))
    scenarios = {name: StandardScenario(**own) for name, own in keys.pop("scenarios").items()}
    return Manifest(**keys, scenarios=scenarios)
