"""Events added up over samples and families."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from reconbench.reconciliation.history import JUMPS, KINDS, History
from reconbench.reconciliation.species_tree import NONE, species_index
from reconbench.trees.events import DUPLICATION
from reconbench.trees.tree import Tree
from reconbench.trees.weights import weights_of


class Place(NamedTuple):
    kind: str
    species: int
    recipient: int


def _gains(history: History) -> Iterator[tuple[int, int]]:
    """The changes in the number of copies that are no counted event, as species and change."""
    yield history.species[-1], 1
    for step in (step for steps in history.steps for step in steps if step.kind == JUMPS):
        yield from ((step.species, -1), (step.to, 1))
    tree = history.tree
    children = np.bincount(tree.parent[:-1], minlength=len(tree.parent))
    for node in np.flatnonzero((children > 2) & (tree.event == DUPLICATION)).tolist():
        yield history.species[node], int(children[node]) - 2


class MeanEvents:
    """A sample's mean number of events in each place. It has no losses unless it `fits`."""

    def __init__(self, sample: Sequence[Tree], species_tree: Tree | None) -> None:
        weights = weights_of(sample).tolist()
        self._sums: dict[Place, float] = defaultdict(float)
        self._gains: dict[int, float] = defaultdict(float)
        self.origins: dict[int, float] = defaultdict(float)  # where the root lies
        self._total, self.fits = math.fsum(weights), True
        for tree, weight in zip(sample, weights, strict=True):
            history = History(tree, species_tree)
            self.fits &= history.fits
            for event in history.happenings():
                self._sums[Place(*event[:3])] += weight
            self.origins[history.species[-1]] += weight / self._total
            for species, change in _gains(history):
                self._gains[species] += weight * change
            self._parent = history.index.parent.tolist()

    def copies(self) -> list[float]:
        """At the end of each species branch: its parent's, plus its gains, less its losses."""
        copies = [self._gains.get(species, 0.0) for species in range(len(self._parent))]
        for (kind, species, recipient), count in self._sums.items():
            if (where := recipient if kind == "transfer" else species) != NONE:
                copies[where] += -count if kind == "loss" else count
        for species in reversed(range(len(copies) - 1)):
            copies[species] += copies[self._parent[species]]
        return [count / self._total for count in copies]

    def by_place(self) -> dict[Place, float]:
        counted = (place for place in self._sums if self.fits or place.kind != "loss")
        return {place: self._sums[place] / self._total for place in counted}

    def by_kind(self) -> list[float]:
        """Of each of the `KINDS`. NaN is a number that is not defined."""
        duplications, transfers, losses = (
            math.fsum(count for place, count in self._sums.items() if place.kind == kind)
            / self._total
            for kind in KINDS
        )
        return [duplications, transfers, losses if self.fits else math.nan]


class Tally:
    """By species: the sum over families of the mean over each one's sample."""

    def __init__(self, species_tree: Tree) -> None:
        self.species_tree = species_tree
        self.labels = [*species_index(species_tree).labels, ""]  # the last is NONE's
        # Duplications, transfers from it, transfers to it, and losses.
        self.by_species = [[0.0] * 4 for _ in self.labels]
        self.transfers: dict[tuple[int, int], float] = defaultdict(float)
        self.origins, self.copies = np.zeros((2, len(self.labels)))
        self.families = self.without_losses = 0

    def add(self, sample: Sequence[Tree]) -> None:
        events = MeanEvents(sample, self.species_tree)
        self.families += 1
        self.without_losses += not events.fits
        for species, share in events.origins.items():
            self.origins[species] += share
        if events.fits:
            self.copies[:NONE] += events.copies()
        for (kind, species, recipient), mean in events.by_place().items():
            self.by_species[species][{"duplication": 0, "transfer": 1, "loss": 3}[kind]] += mean
            if kind == "transfer":
                self.by_species[recipient][2] += mean
                self.transfers[species, recipient] += mean

    def species_rows(self) -> list[tuple[object, ...]]:
        """Every species in postorder; then, if there are any, the events that have none."""
        has_losses = self.without_losses < self.families
        rows: list[tuple[object, ...]] = []
        for species, (*events, losses) in enumerate(self.by_species):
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
