"""What the studies of gene families share. The Snakefile imports this, so it stays light."""

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from reconbench.errors import InputError
from reconbench.methods.programs import Program
from reconbench.seeds import seed_for

_MAX_GROWTH = 1000
_MAX_COALESCENCE = 100  # times the height; long before that, gene trees ignore the species tree
WRONG_SPECIES_TREE = "wrong_species_tree.nwk"  # where a family has one, methods get that


def net_growth(simulation: Mapping[str, Any]) -> float:
    """The logarithm of the expected number of a family's genes in one species."""
    added = simulation["transfer_rate"] * (1 - simulation["replacing_share"])
    net_rate = simulation["duplication_rate"] + added - simulation["loss_rate"]
    return float(net_rate * simulation["height"])


def check_simulation(simulation: Mapping[str, Any], key: str) -> None:
    """Refuse values that the schema allows one by one, but that are impossible together."""
    if simulation["death_rate"] > simulation["birth_rate"]:
        raise InputError(
            f"must be at most birth_rate, {simulation['birth_rate']}", place=f"{key}.death_rate"
        )
    if simulation["coalescence_time"] > _MAX_COALESCENCE * simulation["height"]:
        raise InputError(
            f"must be at most {_MAX_COALESCENCE} times the height, which has the same unit.",
            place=f"{key}.coalescence_time",
        )
    if net_growth(simulation) > math.log(_MAX_GROWTH):
        raise InputError(
            f"each species would have over {_MAX_GROWTH} copies of a gene.",
            "Lower it, transfer_rate or the height, or raise loss_rate.",
            place=f"{key}.duplication_rate",
        )


def family_names(count: int) -> list[str]:
    return [f"F{number:04}" for number in range(1, count + 1)]


def in_batches(families: Sequence[str], size: int) -> dict[str, Sequence[str]]:
    """In order, so that more families leave the full batches as they were."""
    starts = range(0, len(families), size)
    return {f"batch{start // size + 1}": families[start : start + size] for start in starts}


def link_into(folder: Path, paths: Iterable[Path]) -> None:
    """Show what the batches hold in one folder, where a family is found by its name alone."""
    folder.mkdir(parents=True, exist_ok=True)
    for path in paths:
        if not path.name.startswith("."):
            (folder / path.name).symlink_to(os.path.relpath(path, folder))


def program_seed(seed: int, program: Program, family: str) -> int:
    """It is the same for all methods, so that those that run the same program share its result."""
    return seed_for(seed, "benchmark", program.noun, family) % 2**31
