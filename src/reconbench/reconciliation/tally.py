"""Events added up over samples and families."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reconbench.reconciliation import tracing
from reconbench.reconciliation.histories import KINDS, Histories
from reconbench.reconciliation.species_tree import NONE, species_index
from reconbench.reconciliation.tracing import KIND, NODE, SPECIES
from reconbench.trees.events import SPECIATION
from reconbench.trees.tree import Tree
from reconbench.trees.weights import weights_of

_Floats = NDArray[np.float64]
_COLUMN_OF = {"duplication": 0, "transfer": 1, "arrival": 2, "loss": 3}  # in `Tally.by_species`


class Place(NamedTuple):
    """A kind of event in one species. Only a transfer has a recipient."""

    kind: str
    species: int
    recipient: int


class SpeciesRow(NamedTuple):
    species: str
    duplications: float
    transfers_from: float
    transfers_to: float
    losses: float
    origins: float
    copies: float


class TransferRow(NamedTuple):
    donor: str
    recipient: str
    transfers: float


def _rounded(total: float) -> float:
    """Remove the rounding errors of a sum. Adding 0.0 turns -0.0 into 0.0."""
    return round(float(total), 9) + 0.0


class MeanEvents:
    """The events of some families. Each counts as the mean over its sample of trees.

    `fits` says for each family whether all its trees fit a history. If they do not, its losses are
    not counted.
    """

    def __init__(self, samples: Sequence[Sequence[Tree]], species_tree: Tree | None) -> None:
        trees = [tree for sample in samples for tree in sample]
        histories = Histories(trees, species_tree)
        self._histories = histories
        family = np.arange(len(samples)).repeat(list(map(len, samples)))
        weights = np.ones(len(trees))
        if any(tree.weight is not None for tree in trees):
            weights = np.concatenate(list(map(weights_of, samples)))
        self.fits = np.bincount(family, ~histories.fits) == 0
        self._totals = np.bincount(family, weights)
        # For each node: its family, its tree's weight, and that weight's share of the family's.
        self._family = family[histories.stack.tree_of]
        self._weight = weights[histories.stack.tree_of]
        self._share = self._weight / self._totals[self._family]

    def _by_species(self, species: NDArray[np.integer], amounts: _Floats) -> _Floats:
        """Add up the amounts by species. NONE is -1, so it gets the last entry."""
        size = len(self._histories.index.parent) + 1
        return np.bincount(species % size, amounts, size).astype(float)

    def origins(self) -> _Floats:
        """How many families have their origin in each species, and last in NONE."""
        roots = self._histories.stack.roots
        return self._by_species(self._histories.stems.origins, self._share[roots])

    def copies(self) -> _Floats:
        """The number of gene lineages at the end of each species' branch.

        They are counted, and not worked out from the events, because a file may omit events.
        """
        histories = self._histories
        stack, species, steps = histories.stack, histories.species, histories.steps
        steps = np.concatenate((steps, histories.stems.steps))
        share = np.where(self.fits[self._family], self._share, 0.0)
        splits = (stack.event == SPECIATION) & ~histories.index.is_leaf[species]
        copies = self._by_species(species, share * (splits | stack.is_leaf))
        descents = steps[steps[:, KIND] == tracing.DESCENDS]
        copies += self._by_species(descents[:, SPECIES], share[descents[:, NODE]])
        # In a polytomy, one lineage may split in several steps, and it is still one copy.
        stays = (stack.above >= 0) & splits[stack.above] & (species == species[stack.above])
        stays[steps[:, NODE]] = False
        copies -= self._by_species(species, share * stays)
        return np.maximum(copies[:NONE], 0)

    def by_place(self) -> dict[Place, float]:
        """The mean number of events at each place, summed over the families."""
        events = self._histories.events
        counted = self.fits[self._family[events[:, NODE]]] | (events[:, KIND] != tracing.LOST)
        _, firsts, place = np.unique(
            self._histories.places()[counted], return_index=True, return_inverse=True
        )
        events = events[counted]
        sums = np.bincount(place, self._share[events[:, NODE]]).tolist()
        return {
            Place(KINDS[kind], species, to): mean
            for (_, kind, species, to), mean in zip(events[firsts].tolist(), sums, strict=True)
        }

    def by_kind(self) -> list[list[float]]:
        """For each family, the mean number of each of the `KINDS`. Uncounted losses are NaN."""
        nodes = self._histories.events[:, NODE]
        kinds = self._histories.events[:, KIND]
        cells = self._family[nodes] * len(KINDS) + kinds
        sums = np.bincount(cells, self._weight[nodes], len(self.fits) * len(KINDS))
        means = sums.reshape(-1, len(KINDS)) / self._totals[:, None]
        means[~self.fits, tracing.LOST] = math.nan
        rows: list[list[float]] = means.tolist()
        return rows


class Tally:
    """The events in each species, summed over families. A family counts as its sample's mean."""

    def __init__(self, species_tree: Tree) -> None:
        self.species_tree = species_tree
        self.labels = [*species_index(species_tree).labels, ""]  # the last is NONE's
        self.by_species = np.zeros((len(self.labels), len(_COLUMN_OF)))
        self.transfers: dict[tuple[int, int], float] = defaultdict(float)
        self.origins = np.zeros(len(self.labels))
        self.copies = np.zeros(len(self.labels))
        self.families = 0
        self.without_losses = 0  # the families whose losses are not counted

    def add(self, events: MeanEvents) -> None:
        """Add some families, whose events must have been counted in this species tree."""
        self.families += len(events.fits)
        self.without_losses += int(np.count_nonzero(~events.fits))
        self.origins += events.origins()
        self.copies[:NONE] += events.copies()
        for (kind, species, recipient), mean in events.by_place().items():
            self.by_species[species, _COLUMN_OF[kind]] += mean
            if kind == "transfer":
                self.by_species[recipient, _COLUMN_OF["arrival"]] += mean
                self.transfers[species, recipient] += mean

    def merge(self, other: "Tally") -> None:
        self.families += other.families
        self.without_losses += other.without_losses
        self.origins += other.origins
        self.copies += other.copies
        self.by_species += other.by_species
        for ends, mean in other.transfers.items():
            self.transfers[ends] += mean

    def species_rows(self) -> list[SpeciesRow]:
        """A row for each species, in postorder, and one for any events that have no species."""
        has_losses = self.without_losses < self.families
        rows = []
        for species, counts in enumerate(self.by_species.tolist()):
            duplications, transfers_from, transfers_to, losses = counts
            rows.append(
                SpeciesRow(
                    species=self.labels[species],
                    duplications=duplications,
                    transfers_from=transfers_from,
                    transfers_to=transfers_to,
                    losses=losses if has_losses else math.nan,
                    origins=_rounded(self.origins[species]),
                    copies=_rounded(self.copies[species]) if has_losses else math.nan,
                )
            )
        if not self.by_species[NONE].any() and not self.origins[NONE]:
            rows.pop()
        return rows

    def transfer_rows(self) -> list[TransferRow]:
        """A row for each pair of a donor and a recipient, with the most frequent first."""
        ordered = sorted(self.transfers, key=lambda ends: (-_rounded(self.transfers[ends]), ends))
        return [
            TransferRow(
                donor=self.labels[donor],
                recipient=self.labels[recipient],
                transfers=self.transfers[donor, recipient],
            )
            for donor, recipient in ordered
        ]
