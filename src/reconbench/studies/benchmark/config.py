"""The config's `benchmark` section as a typed record. config/config.yaml explains the keys."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from reconbench.datasets.table import DataSet
from reconbench.reporting.run_record import GridPoint
from reconbench.scoring.chosen_metrics import measures
from reconbench.scoring.settings import ScoringSettings
from reconbench.simulate.parameters import Simulation
from reconbench.studies.benchmark.data_set_entries import ChosenDataSet, chosen_data_sets
from reconbench.studies.benchmark.data_set_keys import with_data_set
from reconbench.studies.benchmark.grid_entries import without_grids
from reconbench.studies.benchmark.method_entries import read_methods
from reconbench.studies.benchmark.methods import Method


@dataclass(frozen=True)
class ComparisonKeys:
    """The keys that say how two trees are compared."""

    metrics: Sequence[str]
    alpha: Sequence[float | str]
    lam: Sequence[float]
    match: Sequence[str]
    normalize: bool | list[str]
    unrooted: bool
    sample: str

    def settings(self, sample_of: Mapping[str, str]) -> ScoringSettings:
        """Raises `InputError` if a metric is to be normalised and cannot be."""
        parameters = {"alpha": self.alpha, "lambda": self.lam, "match": self.match}
        chosen = measures(self.metrics, parameters | {"normalize": self.normalize})
        return ScoringSettings(chosen, self.unrooted, self.sample, sample_of=sample_of)


@dataclass(frozen=True)
class BenchmarkConfig:
    name: str  # of the run
    seed: int
    methods: Mapping[str, Method]
    comparison: ComparisonKeys
    simulation: Simulation
    data_set: ChosenDataSet | None
    dataset_families: int | None
    stored: Sequence[str]  # the methods whose results came with the data set
    likelihoods: bool | None  # None means: only for families with no true trees
    sheet: str | None
    reference: str | None
    species_tree: str | None
    wrong_species_tree: str  # the file that methods get in its place, or ""
    map: str | None
    skip_bad_families: bool
    blind: bool
    species: int
    families: int
    species_tree_error: float
    replicates: int
    sweep: Mapping[str, Sequence[float | str]]
    min_finished: float
    worst_families: int
    batch_size: int | Literal["auto"]
    # The methods of the data sets before this one, and whether each is a control. They keep their
    # colours.
    earlier_methods: Mapping[str, bool] = field(default_factory=dict)

    @classmethod
    def of(
        cls, config: Mapping[str, Any], data_set: ChosenDataSet | None = None
    ) -> "BenchmarkConfig":
        """Build the record from a whole config that has passed its schema.

        It is for one of the config's data sets, by default the first.
        """
        data_set = data_set or next(iter(chosen_data_sets(config["benchmark"])), None)
        entries = list(without_grids(config["benchmark"]["methods"]))
        section = with_data_set(config["benchmark"] | {"methods": entries}, data_set)
        simulation = config["taxon_sampling"]["simulation"] | section["simulation"]
        return cls(
            name=config["name"],
            seed=config["seed"],
            methods=read_methods(section),
            comparison=ComparisonKeys(
                metrics=section["metrics"],
                alpha=section["alpha"],
                lam=section["lambda"],
                match=section["match"],
                normalize=section["normalize"],
                unrooted=section["unrooted"],
                sample=section["sample"],
            ),
            simulation=Simulation(**simulation),
            data_set=data_set,
            dataset_families=section["dataset_families"],
            stored=section["stored"],
            likelihoods=section["likelihoods"],
            sheet=section["sheet"],
            reference=section["reference"],
            species_tree=section["species_tree"],
            wrong_species_tree=section.get("wrong_species_tree", ""),
            map=section["map"],
            skip_bad_families=section["skip_bad_families"],
            blind=section["blind"],
            species=section["species"],
            families=section["families"],
            species_tree_error=section["species_tree_error"],
            replicates=section["replicates"],
            sweep=section["sweep"],
            min_finished=section["min_finished"],
            worst_families=section["worst_families"],
            batch_size=section["batch_size"],
        )

    @property
    def is_simulated(self) -> bool:
        return self.sheet is None and self.reference is None

    @property
    def published(self) -> DataSet | None:
        return self.data_set.published if self.data_set else None

    @property
    def standard_scenario(self) -> str:
        return self.data_set.standard_scenario if self.data_set else ""

    @property
    def is_listed(self) -> bool:
        """Whether it is for one of a list of data sets."""
        return bool(self.data_set and self.data_set.is_listed)

    @property
    def grids(self) -> dict[str, GridPoint]:
        return {name: method.grid for name, method in self.methods.items() if method.grid}

    @property
    def methods_so_far(self) -> dict[str, bool]:
        """`earlier_methods` for the next data set."""
        own = {name: method.control for name, method in self.methods.items()}
        return {**self.earlier_methods, **own, **self.earlier_methods}

    def scoring(self) -> ScoringSettings:
        return self.comparison.settings({m.name: m.sample for m in self.methods.values()})
