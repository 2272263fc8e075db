"""The study's data sets. The rule file imports this, so it has to stay light."""

from typing import NamedTuple

from reconbench.studies.reconciliations.config import DatasetKeys

FIGURES = ("distributions", "diameter", "disagreements")
EXAMPLE = "example"
EXAMPLE_SPECIES, EXAMPLE_GENES = 5, 9


class Dataset(NamedTuple):
    name: str
    species: int
    genes: int  # each species has from 1 to this many
    decay: float
    speciation: float


def main_datasets(keys: DatasetKeys) -> list[Dataset]:
    """The data sets of distances.tsv, on which the claims are judged."""
    return [
        Dataset(
            name=f"s{species}_g{genes}",
            species=species,
            genes=genes,
            decay=keys.decay,
            speciation=keys.speciation,
        )
        for species in sorted(keys.species)
        for genes in sorted(keys.genes)
    ]


def shown_datasets(keys: DatasetKeys) -> list[Dataset]:
    """Choose one data set for each species tree.

    As in the paper's Figure 5, a tree with more species is shown with fewer genes.
    """
    genes = sorted(keys.genes, reverse=True)
    wanted = {
        (species, genes[min(place, len(genes) - 1)])
        for place, species in enumerate(sorted(keys.species))
    }
    return [data for data in main_datasets(keys) if (data.species, data.genes) in wanted]


def speciation_rich_datasets(keys: DatasetKeys) -> list[Dataset]:
    rich = keys.speciation_rich
    return [
        Dataset(
            name=f"s{species}_speciation_rich",
            species=species,
            genes=rich.genes,
            decay=rich.decay,
            speciation=rich.speciation,
        )
        for species in sorted(keys.species)
    ]


def illustration_datasets(keys: DatasetKeys) -> list[Dataset]:
    """The data sets of illustrations.tsv."""
    example = Dataset(
        name=EXAMPLE,
        species=EXAMPLE_SPECIES,
        genes=0,  # not used: the example has EXAMPLE_GENES genes in all
        decay=keys.decay,
        speciation=keys.speciation,
    )
    return [*speciation_rich_datasets(keys), example]
