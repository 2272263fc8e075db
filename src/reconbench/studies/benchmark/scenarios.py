"""The simulated scenarios of a benchmark: the base, and those that change one factor of it."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from reconbench.errors import InputError
from reconbench.pipeline.families import check_simulation
from reconbench.scoring.measures import number_text
from reconbench.studies.benchmark.config import BenchmarkConfig

_OWN_FACTORS = ("species", "species_tree_error")


class Scenario(NamedTuple):
    """One species tree's worth of families. `factor` is "" for the base."""

    factor: str
    level: str
    replicate: int
    species: int
    species_tree_error: float
    simulation: dict[str, Any]

    @property
    def tag(self) -> str:
        """Of its replicate. With a family's number it gives the seed, whatever the factor."""
        return f"R{self.replicate}" if self.replicate > 1 else ""

    @property
    def prefix(self) -> str:
        """Of the names of its batches and families."""
        return f"{self.factor}_{self.level}-{self.tag}" if self.factor else self.tag


def base_values(config: BenchmarkConfig) -> dict[str, Any]:
    """Of every factor that a sweep can change."""
    own = {"species": config.species, "species_tree_error": config.species_tree_error}
    return {**config.simulation, **own}


def scenarios(config: BenchmarkConfig) -> Iterator[Scenario]:
    base = base_values(config)
    changes = [
        (f, level) for f, levels in config.sweep.items() for level in levels if level != base[f]
    ]
    for factor, level in [("", ""), *changes]:
        values = base | ({factor: level} if factor else {})
        species, error = map(values.pop, _OWN_FACTORS)
        check_simulation(values, "benchmark.sweep" if factor else "benchmark.simulation")
        if error and species < 4:
            raise InputError("needs four species or more.", place="benchmark.species_tree_error")
        for replicate in range(1, config.replicates + 1):
            yield Scenario(factor, number_text(level), replicate, species, error, values)
