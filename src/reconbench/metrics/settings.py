"""The settings of a metric, and the checks on them."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Literal

from reconbench.base.errors import InputError

if TYPE_CHECKING:
    from reconbench.trees.tree import Tree

Normalize = bool | Literal["parle"]
InnerSpecies = Literal["given", "lca"]
MATCHES = ("place", "genes", "both", "donor", "recipient")


def _unit_number(name: str, given: float | str, forms: str = "") -> float:
    """Read a number from 0 to 1, which may be a fraction such as "1/3"."""
    try:
        is_fraction = isinstance(given, str) and "/" in given
        value = float(Fraction(given) if is_fraction else given)
    except (ValueError, TypeError, ZeroDivisionError, OverflowError):
        value = math.nan
    if not 0 <= value <= 1:
        raise InputError(f"{name} is {given!r}.", f"Give a number from 0 to 1{forms}.")
    return value


@dataclass(frozen=True)
class Settings:
    """What a metric's value may depend on besides the trees. See `reconbench.distance`."""

    species_tree: Tree | None = None
    alpha: float | str = "1/n"
    lam: float | str = 0.0
    normalize: Normalize = False
    inner_species: InnerSpecies = "given"
    match: str = "place"
    overlapping: bool = False
    species_may_differ: bool = False

    def __post_init__(self) -> None:
        # These two refuse a bad alpha or lambda.
        self.path_weight(species=1)
        self.length_weight()
        if self.normalize not in (False, True, "parle"):
            raise InputError(f"normalize is {self.normalize!r}.", "Give True, False or 'parle'.")
        if self.inner_species not in ("given", "lca"):
            raise InputError(f"inner_species is {self.inner_species!r}.", "Give 'given' or 'lca'.")
        if self.match not in MATCHES:
            raise InputError(
                f"match is {self.match!r}.", "Give place, genes, both, donor or recipient."
            )

    @property
    def matches_genes(self) -> bool:
        """Whether two events are the same only if they have the same genes below them."""
        return self.match in ("genes", "both")

    def path_weight(self, species: int) -> float:
        """PLR's alpha for a species tree of this many leaves."""
        if self.alpha == "1/n":
            return 1 / species
        return _unit_number("alpha", self.alpha, ", or 1/n")

    def length_weight(self) -> float:
        """The lambda of Kendall and Colijn."""
        return _unit_number("lambda", self.lam)

    def parameter_text(self, parameter: str) -> str:
        """The value of a metric's parameter as it was given, or "" if the metric has none."""
        values = {"": "", "alpha": self.alpha, "lambda": self.lam, "match": self.match}
        return str(values[parameter])
