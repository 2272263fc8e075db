"""The settings that `compare` and `explain` share. This module is quick to import."""

from dataclasses import dataclass

from reconbench.metrics.settings import InnerSpecies


@dataclass(frozen=True, kw_only=True)
class ComparisonSettings:
    """The values of `options.comparison_options`, whose help describes each of them."""

    rooted: bool | None
    root: str | None
    common_leaves: bool
    label_from: str
    species_tree: str | None
    species_map: str | None
    species_regex: str | None
    events: tuple[str, ...]
    soft_polytomies: bool
    inner_species: InnerSpecies
    ldr: bool
