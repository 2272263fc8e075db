"""Events added up over samples and families."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from reconbench.reconciliation.history import KINDS, History
from reconbench.reconciliation.species_tree import NONE, species_index
from reconbench.trees.tree import Tree


def mean_counts(samples: Sequence[Tree], species_tree: Tree | None) -> list[float]:
    """Of each of the `KINDS`."""
    histories = (History(tree, species_tree) for tree in samples)
    counts = Counter(event.kind for history in histories for event in history.happenings())
    return [counts[kind] / len(samples) for kind in KINDS]


class Tally:
    """By species: the sum over families of the mean over each one's samples."""

    def __init__(self, species_tree: Tree) -> None:
        self.species_tree = species_tree
        self.labels = [*species_index(species_tree).labels, ""]  # the last is NONE's
        # Duplications, transfers from it, transfers to it, and losses.
        self.by_species = [[0.0] * 4 for _ in self.labels]
        self.transfers: dict[tuple[int, int], float] = defaultdict(float)

    def add(self, samples: Sequence[Tree]) -> None:
        histories = (History(tree, self.species_tree) for tree in samples)
        counts = Counter(event[:3] for history in histories for event in history.happenings())
        for (kind, species, recipient), count in counts.items():
            mean = count / len(samples)
            self.by_species[species][{"duplication": 0, "transfer": 1, "loss": 3}[kind]] += mean
            if kind == "transfer":
                self.by_species[recipient][2] += mean
                self.transfers[species, recipient] += mean

    def species_rows(self) -> list[tuple[object, ...]]:
        """Every species in postorder; then, if there are any, the events that have none."""
        rows = [
            (label, *counts) for label, counts in zip(self.labels, self.by_species, strict=True)
        ]
        return rows if any(self.by_species[NONE]) else rows[:NONE]

    def transfer_rows(self) -> list[tuple[object, ...]]:
        """The most frequent first."""
        ordered = sorted(self.transfers.items(), key=lambda entry: (-round(entry[1], 9), entry[0]))
        return [(self.labels[donor], self.labels[to], count) for (donor, to), count in ordered]
