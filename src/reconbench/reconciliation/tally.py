"""Events added up over samples and families."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reconbench.reconciliation import tracing
from reconbench.reconciliation.branch_counts import COLUMNS, BranchCounts, branch_counts
from reconbench.reconciliation.copies import copies_of
from reconbench.reconciliation.histories import KINDS, Histories
from reconbench.reconciliation.species_tree import NONE, species_index
from reconbench.reconciliation.tracing import KIND, NODE, SPECIES, TO
from reconbench.reconciliation.unstated import Unstated, unstated_in
from reconbench.trees.tree import Tree
from reconbench.trees.weights import weights_of

_DIGITS = 9  # Means that agree in these decimals are tied.
_KEPT_DIGITS = 11  # Rounding to these removes the errors of a sum, and no digit that is printed.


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
    presence: float
    singletons: float
    stem_losses: float
    verticality: float
    stem_transfers_from: float
    stem_transfers_to: float
    gained: float
    lost: float


class FamilyTransfers(NamedTuple):
    """The family and the species are numbers."""

    family: int
    donor: int
    recipient: int
    transfers: float


class TransferRow(NamedTuple):
    donor: str
    recipient: str
    transfers: float


class MeanEvents:
    """The events of some families. Each counts as the mean over its sample of trees.

    `fits` says for each family whether all its trees fit a history. If they do not, its losses are
    not counted.
    """

    def __init__(self, samples: Sequence[Sequence[Tree]], species_tree: Tree | None) -> None:
        trees = [tree for sample in samples for tree in sample]
        histories = Histories(trees, species_tree)
        self._histories = histories
        self.species_tree = histories.species_tree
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

    @property
    def labels(self) -> list[str]:
        """The name of each species. The last is "", for NONE."""
        return [*self._histories.index.labels, ""]

    def copies(self) -> NDArray[np.floating]:
        """The mean number of copies in each species, summed over the families, without stems."""
        found = copies_of(self._histories, with_stems=False)
        shares = self._share[self._histories.stack.roots]
        size = len(self._histories.index.parent)
        return np.bincount(found.species, shares[found.tree], size).astype(float)

    def by_branch(self) -> BranchCounts:
        """Each family's counts in each species. Losses that are not counted are NaN."""
        roots = self._histories.stack.roots
        counts = branch_counts(self._histories, self._family[roots], self._weight[roots])
        counts.values[~self.fits[counts.family], COLUMNS.index("losses")] = math.nan
        return counts

    def transfers(self) -> list[FamilyTransfers]:
        """Each family's mean transfers between two species, with its most frequent first."""
        events = self._histories.events
        events = events[events[:, KIND] == tracing.TRANSFERRED]
        size = len(self.labels)
        donor, recipient = events[:, SPECIES] % size, events[:, TO] % size
        keys = (self._family[events[:, NODE]] * size + donor) * size + recipient
        _, firsts, row = np.unique(keys, return_index=True, return_inverse=True)
        family = self._family[events[firsts, NODE]]
        means = np.bincount(row, self._weight[events[:, NODE]]) / self._totals[family]
        order = np.lexsort((-means.round(_DIGITS), family))
        order = order[means[order] > 0]
        columns = family, events[firsts, SPECIES], events[firsts, TO], means
        return list(map(FamilyTransfers, *(column[order].tolist() for column in columns)))

    def unstated(self) -> Unstated:
        return unstated_in(self._histories, self._family[self._histories.stack.roots])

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
    """The counts in each species, summed over families. A family counts as its sample's mean."""

    def __init__(self, species_tree: Tree) -> None:
        self.species_tree = species_tree
        self.labels = [*species_index(species_tree).labels, ""]  # the last is NONE's
        self._sums = np.zeros((len(self.labels), len(COLUMNS)))
        self._has_losses = False  # whether those of any family are counted
        self.transfers: dict[tuple[int, int], float] = defaultdict(float)
        self.families = 0

    def add(self, events: MeanEvents) -> None:
        """Add some families, whose events must have been counted in this species tree."""
        self.families += len(events.fits)
        self._has_losses |= bool(events.fits.any())
        counts = events.by_branch()
        np.add.at(self._sums, counts.species, np.nan_to_num(counts.values))
        for _, donor, recipient, mean in events.transfers():
            self.transfers[donor, recipient] += mean

    def merge(self, other: "Tally") -> None:
        self.families += other.families
        self._has_losses |= other._has_losses
        self._sums += other._sums
        for ends, mean in other.transfers.items():
            self.transfers[ends] += mean

    def species_rows(self) -> list[SpeciesRow]:
        """A row for each species, in postorder, and one for any events that have no species."""
        rows = []
        for label, sums in zip(self.labels, self._sums.round(_KEPT_DIGITS).tolist(), strict=True):
            counts = dict(zip(COLUMNS, sums, strict=True))
            if not self._has_losses:
                counts["losses"] = math.nan
            entered = counts["singletons"] + counts["origins"] + counts["transfers_to"]
            verticality = counts["singletons"] / entered if entered else math.nan
            rows.append(SpeciesRow(species=label, verticality=verticality, **counts))
        return rows if self._sums[NONE].any() else rows[:NONE]

    def transfer_rows(self) -> list[TransferRow]:
        """A row for each pair of a donor and a recipient, with the most frequent first."""
        ordered = sorted(
            self.transfers, key=lambda ends: (-round(self.transfers[ends], _DIGITS), ends)
        )
        return [
            TransferRow(
                donor=self.labels[donor],
                recipient=self.labels[recipient],
                transfers=self.transfers[donor, recipient],
            )
            for donor, recipient in ordered
        ]
