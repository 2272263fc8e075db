"""What the families' files leave open, so that a table of counts rests on our own rules."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from reconbench.base.errors import counted
from reconbench.reconciliation.histories import Histories
from reconbench.reconciliation.tracing import NODE
from reconbench.trees.events import TRANSFER
from reconbench.trees.stack import Mask, Stack

_FORMATS_WITH_ORIGINS = frozenset(
    ("ale", "ale-dated", "alerax", "recphyloxml", "simphy", "zombi", "zombi2")
)


def without_recipient(stack: Stack) -> Mask:
    """The transfer nodes for which neither the node nor a child names a recipient."""
    lacking = stack.event == TRANSFER
    nodes, routes, codes = stack.routes
    if len(nodes):
        lacking[nodes[np.array([bool(one.sends_to) for one in routes])[codes]]] = False
        arriving = nodes[np.array([bool(one.arrival) for one in routes])[codes]]
        lacking[stack.above[arriving]] = False
    return lacking


@dataclass
class Unstated:
    """Numbers of families.

    A tree with no stem may begin at its root, or its program may not say. A format is taken to say
    so if it is known to, or if any tree in that format has a stem.
    """

    by_format: Counter[str] = field(default_factory=Counter)
    formats_with_stems: set[str] = field(default_factory=set)
    without_losses: int = 0
    without_species: int = 0
    without_recipients: int = 0

    def merge(self, other: "Unstated") -> None:
        self.by_format += other.by_format
        self.formats_with_stems |= other.formats_with_stems
        self.without_losses += other.without_losses
        self.without_species += other.without_species
        self.without_recipients += other.without_recipients

    def _of_all(self, count: int) -> str:
        return f"{count:,} of {counted(self.by_format.total(), 'family', 'families')}"

    def of_transfers(self) -> list[str]:
        """A sentence on the recipients that we placed, if there are any."""
        if not self.without_recipients:
            return []
        return [
            f"In {self._of_all(self.without_recipients)}, a transfer names no recipient, so "
            "reconbench took the species of its child."
        ]

    def of_genomes(self) -> list[str]:
        """A sentence on each thing that is missing from the counts, or that we placed."""
        sentences = []
        if self.without_losses:
            sentences.append(
                f"The losses leave out {self._of_all(self.without_losses)}, because no history of "
                "duplications, transfers and losses fits their labels. Their copies still count."
            )
        if self.without_species:
            sentences.append(
                f"In {self._of_all(self.without_species)}, inner nodes have no species, so "
                "reconbench placed them by the LCA mapping."
            )
        unknown = self.by_format.keys() - self.formats_with_stems - _FORMATS_WITH_ORIGINS
        if without_origin := sum(self.by_format[name] for name in unknown):
            sentences.append(
                f"For {self._of_all(without_origin)}, no origin is stated, so reconbench put it at "
                "the root of the gene tree."
            )
        return sentences + self.of_transfers()


def unstated_in(histories: Histories, family: NDArray[np.integer]) -> Unstated:
    """`family` has the family of each tree."""
    stack = histories.stack

    def families_of(trees: Mask) -> int:
        return len(np.unique(family[trees]))

    # A history that our parsimony made has no stated origin, and has its own notice for the rest.
    is_ours = np.array([tree.optima is not None for tree in stack.trees])
    formats = np.where(is_ours, "", np.array(stack.each("format"), object))
    is_placed = ~stack.is_leaf & ~stack.species.given & (histories.species >= 0)
    return Unstated(
        by_format=Counter(formats[np.unique(family, return_index=True)[1]]),
        formats_with_stems=set(formats[stack.tree_of[histories.stems.steps[:, NODE]]]),
        without_losses=families_of(~histories.fits),
        without_species=families_of(stack.any_by_tree(is_placed) & ~is_ours),
        without_recipients=families_of(stack.any_by_tree(without_recipient(stack))),
    )
