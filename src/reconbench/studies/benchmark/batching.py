"""How many families one job takes. To start a job costs a second or two, so it should do more."""

import math
import os
from collections.abc import Mapping, Sequence
from contextlib import suppress

from reconbench.methods.programs import BOOTSTRAP
from reconbench.pipeline.families import in_batches
from reconbench.studies.benchmark.config import BenchmarkConfig
from reconbench.studies.benchmark.own_families import OwnFamily
from reconbench.studies.benchmark.scenarios import Scenario

# A long run gets longer jobs: their work doubles after every few batches, up to a limit.
_FIRST_SECONDS, _BATCHES_BEFORE_DOUBLING, _MOST_DOUBLINGS = 25, 4, 3
# MAFFT and FastTree take about half a second on 20 genes of 144 residues.
_USUAL_RESIDUES, _USUAL_SECONDS, _LEAST_SECONDS = 20 * 144, 0.5, 0.05
# Other programs are slower, by a factor that only a run would show.
_SLOWER = 4


def _seconds(residues: float) -> float:
    return max(_LEAST_SECONDS, _USUAL_SECONDS * (residues / _USUAL_RESIDUES) ** 1.5)


def simulated_seconds(scenario: Scenario) -> float:
    """A rough estimate of the time that one family takes."""
    genes = scenario.species * math.exp(scenario.simulation.net_growth)
    return _seconds(genes * scenario.simulation.sequence_length)


def own_seconds(family: OwnFamily) -> float:
    """Likewise. A family with no sequences is only scored."""
    with suppress(OSError, ValueError):
        return _seconds(os.path.getsize(family.sequences or family.alignment))  # noqa: PTH202
    return _LEAST_SECONDS


def batches(config: BenchmarkConfig, seconds: Mapping[str, float]) -> dict[str, Sequence[str]]:
    """The families in order, so that more of them leave the full batches as they were."""
    if isinstance(config.batch_size, int):
        return in_batches(list(seconds), config.batch_size)
    programs = [
        p for method in config.methods.values() if not method.is_given for p in method.programs
    ]
    is_slow = any(p.is_command or p.preset or p.choice == BOOTSTRAP for p in programs)
    found: list[list[str]] = []
    room = 0.0
    for family, own in seconds.items():
        if room <= 0:
            room = _FIRST_SECONDS * 2 ** min(
                len(found) // _BATCHES_BEFORE_DOUBLING, _MOST_DOUBLINGS
            )
            found.append([])
        found[-1].append(family)
        room -= own * (_SLOWER if is_slow else 1)
    return {f"batch{number}": families for number, families in enumerate(found, 1)}
