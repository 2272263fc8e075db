"""Which samples are counted, in which job. The rule file imports this, so it stays light."""

from collections.abc import Mapping
from typing import Any

from reconbench.pipeline.jobs import balanced_batches

FIGURES = ("distinct_values", "triplets")
_LEAVES_PER_JOB = 7_000_000  # summed over pairs: about half a minute


def batches(section: Mapping[str, Any]) -> list[list[tuple[str, int]]]:
    """Each job's (sample, leaves)."""
    costs = {("random", leaves): leaves * section["pairs"] for leaves in section["random_leaves"]}
    costs |= {("all", leaves): 10**leaves for leaves in section["all_leaves"]}
    return balanced_batches(costs, min(len(costs), 1 + sum(costs.values()) // _LEAVES_PER_JOB))
