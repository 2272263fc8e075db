"""Which samples are counted, in which job. The rule file imports this, so it stays light."""

from typing import Literal, NamedTuple

from reconbench.pipeline.jobs import balanced_batches
from reconbench.studies.resolution.config import ResolutionConfig

FIGURES = ("distinct_values", "triplets")
_LEAVES_PER_JOB = 7_000_000  # summed over all pairs; this takes about half a minute


class Sample(NamedTuple):
    """All the trees with a number of leaves, or random ones."""

    kind: Literal["all", "random"]
    leaves: int


def batches(config: ResolutionConfig) -> list[list[Sample]]:
    """The samples of each job."""
    costs = {Sample("random", leaves): leaves * config.pairs for leaves in config.random_leaves}
    costs |= {Sample("all", leaves): 10**leaves for leaves in config.all_leaves}
    jobs = min(len(costs), 1 + sum(costs.values()) // _LEAVES_PER_JOB)
    return balanced_batches(costs, jobs)
