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
from reconbench.reconciliation.tracing import KIND, NODE, SPECIES, TO
from reconbench.trees.events import DUPLICATION
from reconbench.trees.tree import Tree
from reconbench.trees.weights import weights_of

_Floats = NDArray[np.float64]
_COLUMN_OF = {"duplication": 0, "transfer": 1, "arrival": 2, "loss": 3}  # in `Tally.by_species`


class Place(NamedTuple):
    kind: str
    species: int
    recipient: int


class MeanEvents:
    """The events of some families. Each counts as the mean over its sample of trees.

    A family has no losses unless it `fits`, which is when all its trees fit a history.
    """

    def __init__(self, samples: Sequence[Sequence[Tree]], species_tree: Tree | None) -> None:
        trees = [tree for sample in samples for tree in sample]
        self._histories = histories = Histories(trees, species_tree)
        family = np.arange(len(samples)).repeat(list(map(len, samples)))
        weights = np.ones(len(trees))
        if any(tree.weight is not None for tree in trees):
            weights = np.concatenate(list(map(weights_of, samples)))
        self.fits = np.bincount(family, ~histories.fits) == 0
        self._totals = np.bincount(family, weights)
        # By node.
        self._family = family[histories.stack.tree_of]
        self._weight = weights[histories.stack.tree_of]
        self._share = self._weight / self._totals[self._family]

    def _by_species(self, species: NDArray[np.integer], amounts: _Floats) -> _Floats:
        """The sums, with a last entry for NONE."""
        size = len(self._histories.index.parent) + 1
        return np.bincount(species % size, amounts, size).astype(float)

    def origins(self) -> _Floats:
        """How many families have their root in each species, and last in NONE."""
        roots = self._histories.stack.roots
        return self._by_species(self._histories.species[roots], self._share[roots])

    def copies(self) -> list[float]:
        """At the end of each species branch: its parent's, plus its gains, less its losses."""
        histories, share = self._histories, self._share * self.fits[self._family]
        stack, events = histories.stack, histories.events
        # A root brings one copy, and a duplication one for each child after the first.
        children = np.bincount(stack.above + 1, minlength=len(share) + 1)[1:]
        gains = (stack.parent < 0) + (stack.event == DUPLICATION) * (children - 1)
        change = self._by_species(histories.species, gains * share)
        transfers = events[events[:, KIND] == tracing.TRANSFERRED]
        losses = events[events[:, KIND] == tracing.LOST]
        jumps = histories.steps[histories.steps[:, KIND] == tracing.JUMPS]
        for rows in (transfers, jumps):
            change += self._by_species(rows[:, TO], share[rows[:, NODE]])
        for rows in (losses, jumps):
            change -= self._by_species(rows[:, SPECIES], share[rows[:, NODE]])
        copies, parent = change[:NONE].tolist(), histories.index.parent.tolist()
        for species in reversed(range(len(copies) - 1)):
            copies[species] += copies[parent[species]]
        return copies

    def by_place(self) -> dict[Place, float]:
        """Summed over the families."""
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
        """For each family, the number of each of the `KINDS`. NaN is one that is not defined."""
        nodes, kinds = self._histories.events[:, NODE], self._histories.events[:, KIND]
        cells = self._family[nodes] * len(KINDS) + kinds
        sums = np.bincount(cells, self._weight[nodes], len(self.fits) * len(KINDS))
        means = sums.reshape(-1, len(KINDS)) / self._totals[:, None]
        means[~self.fits, tracing.LOST] = math.nan
        rows: list[list[float]] = means.tolist()
        return rows


class Tally:
    """By species: the sum over families of the mean over each one's sample."""

    def __init__(self, species_tree: Tree) -> None:
        self.species_tree = species_tree
        self.labels = [*species_index(species_tree).labels, ""]  # the last is NONE's
        self.by_species = np.zeros((len(self.labels), len(_COLUMN_OF)))
        self.transfers: dict[tuple[int, int], float] = defaultdict(float)
        self.origins, self.copies = np.zeros((2, len(self.labels)))
        self.families = self.without_losses = 0

    def add(self, events: MeanEvents) -> None:
        """For events in this species tree."""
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

    def species_rows(self) -> list[tuple[object, ...]]:
        """Every species in postorder; then, if there are any, the events that have none."""
        has_losses = self.without_losses < self.families
        rows: list[tuple[object, ...]] = []
        for species, (*events, losses) in enumerate(self.by_species.tolist()):
            origins, copies = (
                round(float(own[species]), 9) + 0.0 for own in (self.origins, self.copies)
            )
            if not has_losses:
                losses = copies = math.nan
            rows.append((self.labels[species], *events, losses, origins, copies))
        return rows if any(self.by_species[NONE]) or self.origins[NONE] else rows[:NONE]

    def transfer_rows(self) -> list[tuple[object, ...]]:
        """The most frequent first."""
        ordered = sorted(self.transfers.items(), key=lambda entry: (-round(entry[1], 9), entry[0]))
        return [(self.labels[donor], self.labels[to], count) for (donor, to), count in ordered]
