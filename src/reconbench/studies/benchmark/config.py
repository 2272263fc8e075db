"""The config's `benchmark` section as a typed record. config/config.yaml explains the keys."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, Literal

from reconbench.datasets.table import DataSet
from reconbench.errors import InputError
from reconbench.scoring.measures import measures
from reconbench.scoring.scores import ScoringSettings
from reconbench.studies.benchmark.method_entries import read_method
from reconbench.studies.benchmark.methods import Method
from reconbench.studies.benchmark.published import with_data_set


@dataclass(frozen=True)
class ComparisonKeys:
    """The keys that say how two trees are compared."""

    metrics: Sequence[str]
    alpha: Sequence[float | str]
    lam: Sequence[float]
    match: Sequence[str]
    normalize: bool
    unrooted: bool
    sample: str

    def settings(self, sample_of: Mapping[str, str]) -> ScoringSettings:
        """Refuses a metric that cannot be normalised."""
        parameters = {"alpha": self.alpha, "lambda": self.lam, "match": self.match}
        chosen = measures(self.metrics, parameters | {"normalize": self.normalize})
        return ScoringSettings(chosen, self.unrooted, self.sample, sample_of=sample_of)


@dataclass(frozen=True)
class BenchmarkConfig:
    name: str  # of the run
    seed: int
    methods: Mapping[str, Method]
    comparison: ComparisonKeys
    simulation: Mapping[str, Any]  # all its keys
    data_set: DataSet | None
    dataset_families: int | None
    stored: Sequence[str]  # the methods whose results came with the data set
    likelihoods: bool | None  # None is only where there are no true trees
    sheet: str | None
    reference: str | None
    species_tree: str | None
    map: str | None
    skip_bad_families: bool
    species: int
    families: int
    species_tree_error: float
    replicates: int
    sweep: Mapping[str, Sequence[float | str]]
    min_finished: float
    worst_families: int
    batch_size: int | Literal["auto"]

    @classmethod
    def of(cls, config: Mapping[str, Any]) -> "BenchmarkConfig":
        """From a whole config that has passed its schema."""
        section = with_data_set(config["benchmark"])
        methods: dict[str, Method] = {}
        for method in (read_method(entry, section) for entry in section["methods"]):
            if methods.setdefault(method.name, method) is not method:
                raise InputError(
                    f"{method.name}: two methods have this name.",
                    "Rename one.",
                    place="benchmark.methods",
                )
        values = section | {
            "name": config["name"],
            "seed": config["seed"],
            "methods": methods,
            "lam": section["lambda"],
            "simulation": config["taxon_sampling"]["simulation"] | section["simulation"],
        }
        values["comparison"] = ComparisonKeys(
            **{key.name: values[key.name] for key in fields(ComparisonKeys)}
        )
        return cls(**{key.name: values[key.name] for key in fields(cls)})

    @property
    def is_simulated(self) -> bool:
        return self.sheet is None and self.reference is None

    def scoring(self) -> ScoringSettings:
        return self.comparison.settings({m.name: m.sample for m in self.methods.values()})
