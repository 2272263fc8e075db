"""The config's `reconciliations` section as records. config/config.yaml explains the keys."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, kw_only=True)
class SpeciationRichKeys:
    genes: int
    decay: float
    speciation: float


@dataclass(frozen=True, kw_only=True)
class DatasetKeys:
    """The keys that decide which trees are simulated. A new `alpha` does not change the trees."""

    species: Sequence[int]
    genes: Sequence[int]
    trees: int
    decay: float
    speciation: float
    speciation_rich: SpeciationRichKeys

    @classmethod
    def of(cls, section: Mapping[str, Any]) -> "DatasetKeys":
        return cls(
            species=section["species"],
            genes=section["genes"],
            trees=section["trees"],
            decay=section["decay"],
            speciation=section["speciation"],
            speciation_rich=SpeciationRichKeys(**section["speciation_rich"]),
        )


@dataclass(frozen=True, kw_only=True)
class ReconciliationsConfig:
    datasets: DatasetKeys
    alpha: Sequence[float | str]

    @classmethod
    def of(cls, section: Mapping[str, Any]) -> "ReconciliationsConfig":
        return cls(datasets=DatasetKeys.of(section), alpha=section["alpha"])

    @property
    def reference_alpha(self) -> str:
        """The α for a figure or a claim that takes only one: the paper's 1/n, or else the first."""
        return "1/n" if "1/n" in self.alpha else str(self.alpha[0])
