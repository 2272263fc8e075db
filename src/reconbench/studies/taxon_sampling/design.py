"""What follows from the config alone. The Snakefile imports this, so it has to stay light."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from reconbench.errors import InputError
from reconbench.methods.tools import TOOLS, find_tool
from reconbench.pipeline.families import check_simulation, family_names, in_batches
from reconbench.seeds import seed_for

Section = Mapping[str, Any]

ORDERS = LABEL_FIRST, PRUNE_FIRST = ("label_then_prune", "prune_then_label")
PAPER_METRICS = ("rf", "lrf")
MIN_FOCAL_GENES = 3

# The columns that identify one pair of trees.
PAIR_COLUMNS = ("family", "species", "method", "labelling", "order")


class SampleBatch(NamedTuple):
    replicate: int
    families: Sequence[str]


def check_section(section: Section) -> None:
    """Refuse values that the schema allows one by one, but that are impossible together."""
    if max(section["samples"]) > section["species"]:
        raise InputError(
            f"cannot sample {max(section['samples'])} species from a tree of {section['species']}.",
            "Lower the samples or raise taxon_sampling.species.",
            place="taxon_sampling.samples",
        )
    check_simulation(section["simulation"], "taxon_sampling.simulation")
    if section["simulation"]["coalescence_time"]:
        raise InputError(
            "this study needs one true tree with events, which lineage sorting does not give.",
            "Set it under benchmark.simulation.",
            place="taxon_sampling.simulation.coalescence_time",
        )


def replicate_seed(seed: int, replicate: int) -> int:
    """All of a replicate follows from this: species tree, samples and families."""
    return seed if replicate == 1 else seed_for(seed, "replicate", replicate)


def batches(section: Section) -> dict[str, SampleBatch]:
    """The names of the second replicate's batches and families begin with R2, and so on."""
    found = {}
    for replicate in range(1, section["replicates"] + 1):
        prefix = f"R{replicate}" if replicate > 1 else ""
        families = [prefix + family for family in family_names(section["families"])]
        for name, batch in in_batches(families, section["batch_size"]).items():
            found[prefix + name] = SampleBatch(replicate, batch)
    return found


def tool_versions(section: Section) -> dict[str, str]:
    """Of the installed aligner and tree builder that the section's choices stand for."""
    tools = (find_tool(role, section[role]) for role in TOOLS)
    return {tool.name: tool.version for tool in tools}


def figure_names(section: Section) -> list[str]:
    """The paper's figure for each labelling, if RF or LRF is computed, and one of all metrics."""
    as_published = any(metric in section["metrics"] for metric in PAPER_METRICS)
    return [*(section["labellings"] if as_published else []), "all_metrics"]
