"""What follows from the config alone. The Snakefile imports this, so it has to stay light."""

import math
from collections.abc import Mapping
from typing import Any

from reconbench.errors import InputError

Section = Mapping[str, Any]

ORDERS = LABEL_FIRST, PRUNE_FIRST = ("label_then_prune", "prune_then_label")
PAPER_METRICS = ("rf", "lrf")
MIN_FOCAL_GENES = 3

# The columns that identify one pair of trees.
PAIR_COLUMNS = ("family", "species", "method", "labelling", "order")

# A family is expected to grow by exp((duplication - loss) * height).
_MAX_GROWTH = 1000


def check_section(section: Section) -> None:
    """Refuse values that the schema allows one by one, but that are impossible together."""
    if max(section["samples"]) > section["species"]:
        raise InputError(
            f"taxon_sampling.samples: cannot sample {max(section['samples'])} species from a tree "
            f"of {section['species']}; lower the samples or raise taxon_sampling.species"
        )
    check_simulation(section["simulation"], "taxon_sampling.simulation")


def check_simulation(simulation: Section, key: str) -> None:
    if simulation["death_rate"] > simulation["birth_rate"]:
        raise InputError(
            f"{key}.death_rate: must be at most birth_rate, {simulation['birth_rate']}"
        )
    net_rate = simulation["duplication_rate"] - simulation["loss_rate"]
    if net_rate * simulation["height"] > math.log(_MAX_GROWTH):
        raise InputError(
            f"{key}.duplication_rate: each species would have over {_MAX_GROWTH} copies of a gene; "
            "lower it or the height, or raise loss_rate"
        )


def family_names(count: int) -> list[str]:
    return [f"F{number:04}" for number in range(1, count + 1)]


def batch_names(section: Section) -> list[str]:
    count = math.ceil(section["families"] / section["batch_size"])
    return [f"batch{number}" for number in range(1, count + 1)]


def figure_names(section: Section) -> list[str]:
    """The paper's figure for each labelling, if RF or LRF is computed, and one of all metrics."""
    as_published = any(metric in section["metrics"] for metric in PAPER_METRICS)
    return [*(section["labellings"] if as_published else []), "all_metrics"]
