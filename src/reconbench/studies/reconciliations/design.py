"""The study's data sets. The rule file imports this, so it has to stay light."""

from collections.abc import Mapping
from typing import Any, NamedTuple

FIGURES = ("distributions", "diameter", "disagreements")
EXAMPLE = "example"
EXAMPLE_SPECIES, EXAMPLE_GENES = 5, 9


class Dataset(NamedTuple):
    name: str
    species: int
    genes: int  # each species has from 1 to this many
    decay: float
    speciation: float


def main_datasets(section: Mapping[str, Any]) -> list[Dataset]:
    """Those of distances.tsv, on which the claims are judged."""
    return [
        Dataset(f"s{species}_g{genes}", species, genes, section["decay"], section["speciation"])
        for species in sorted(section["species"])
        for genes in sorted(section["genes"])
    ]


def shown_datasets(section: Mapping[str, Any]) -> list[Dataset]:
    """One for each species tree: the more species, the fewer genes, as in the paper's Figure 5."""
    genes = sorted(section["genes"], reverse=True)
    wanted = {
        (species, genes[min(place, len(genes) - 1)])
        for place, species in enumerate(sorted(section["species"]))
    }
    return [data for data in main_datasets(section) if (data.species, data.genes) in wanted]


def speciation_rich_datasets(section: Mapping[str, Any]) -> list[Dataset]:
    return [
        Dataset(f"s{species}_speciation_rich", species, **section["speciation_rich"])
        for species in sorted(section["species"])
    ]


def illustration_datasets(section: Mapping[str, Any]) -> list[Dataset]:
    """Those that only figures use. The example's genes are dealt out, not drawn per species."""
    example = Dataset(EXAMPLE, EXAMPLE_SPECIES, 0, section["decay"], section["speciation"])
    return [*speciation_rich_datasets(section), example]


def reference_alpha(section: Mapping[str, Any]) -> str:
    """Where a figure or a claim takes one α: the paper's 1/n if it is swept, else the first."""
    return "1/n" if "1/n" in section["alpha"] else str(section["alpha"][0])
