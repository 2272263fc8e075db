"""How many families one job takes. A job needs a second or two to start, so it takes several."""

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
_FIRST_SECONDS = 25
_BATCHES_BEFORE_DOUBLING = 4
_MOST_DOUBLINGS = 3
# MAFFT and FastTree take about half a second on 20 genes of 144 residues.
_USUAL_RESIDUES = 20 * 144
_USUAL_SECONDS = 0.5
_LEAST_SECONDS = 0.05
# Other programs are slower. This factor is a guess, since their speed is not known before a run.
_SLOWER = 4


def _seconds(residues: float) -> float:
    return max(_LEAST_SECONDS, _USUAL_SECONDS * (residues / _USUAL_RESIDUES) ** 1.5)


def simulated_seconds(scenario: Scenario) -> float:
    """A rough estimate of the time that one family takes."""
    genes = scenario.species * math.exp(scenario.simulation.net_growth)
    return _seconds(genes * scenario.simulation.sequence_length)


def own_seconds(family: OwnFamily) -> float:
    """Estimate the time from the size of its sequence file. Without one, it is only scored."""
    with suppress(OSError, ValueError):
        return _seconds(os.path.getsize(family.sequences or family.alignment))  # noqa: PTH202
    return _LEAST_SECONDS


def batches(config: BenchmarkConfig, seconds: Mapping[str, float]) -> dict[str, Sequence[str]]:
    """Split the families in order, so that adding families does not change the full batches.

    A list of data sets is a long run from the start. Its batches do not depend on the methods.
    """
    if isinstance(config.batch_size, int):
        return in_batches(list(seconds), config.batch_size)
    if config.is_listed:
        return _filled(seconds, first_doublings=_MOST_DOUBLINGS)
    programs = [
        p for method in config.methods.values() if not method.is_given for p in method.programs
    ]
    is_slow = any(p.is_command or p.preset or p.choice == BOOTSTRAP for p in programs)
    return _filled({f: own * (_SLOWER if is_slow else 1) for f, own in seconds.items()})


def _filled(seconds: Mapping[str, float], first_doublings: int = 0) -> dict[str, Sequence[str]]:
    found: list[list[str]] = []
    room = 0.0
    for family, own in seconds.items():
        if room <= 0:
            doublings = first_doublings + len(found) // _BATCHES_BEFORE_DOUBLING
            room = _FIRST_SECONDS * 2 ** min(doublings, _MOST_DOUBLINGS)
            found.append([])
        found[-1].append(family)
        room -= own
    return {f"batch{number}": families for number, families in enumerate(found, 1)}
