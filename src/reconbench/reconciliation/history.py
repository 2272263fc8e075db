"""One tree's history in its species tree, as records with names."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from reconbench.reconciliation.histories import KINDS, Histories
from reconbench.trees.tree import Tree


class Step(NamedTuple):
    """One step of a gene branch, from a species to the next. `tracing` lists the kinds."""

    kind: int
    species: int
    to: int


class Happening(NamedTuple):
    """An event, by numbers. Its genes are those below `node`. A species may be NONE."""

    kind: str
    species: int
    recipient: int
    node: int


class Event(NamedTuple):
    """A duplication in `species`, a transfer from it to `recipient`, or a loss of the gene in it.

    `genes` are below the duplication, the branch that arrives, or the branch on which it is lost.
    """

    event: str
    species: str
    recipient: str
    genes: tuple[str, ...]


class History:
    """A gene tree in a species tree. It has no losses unless it `fits`, as `Histories` explains."""

    def __init__(self, tree: Tree, species_tree: Tree | None = None) -> None:
        self._traced = traced = Histories([tree], species_tree)
        self.tree, self.species_tree = traced.stack.trees[0], traced.species_tree
        self.index, self.fits = traced.index, bool(traced.fits[0])
        self.species: list[int] = traced.species.tolist()  # of each node

    @cached_property
    def steps(self) -> list[list[Step]]:
        """Of the branch above each node, from the top."""
        steps: list[list[Step]] = [[] for _ in self.species]
        for node, kind, species, to in self._traced.steps.tolist():
            steps[node].append(Step(kind, species, to))
        return steps

    def happenings(self) -> list[Happening]:
        """By node, in postorder; a branch's own from the top."""
        rows = self._traced.events.tolist()
        return [Happening(KINDS[kind], species, to, node) for node, kind, species, to in rows]

    def label(self, species: int) -> str:
        return self.index.labels[species] if species >= 0 else ""

    def named(self, happening: Happening) -> Event:
        kind, species, recipient, node = happening
        first, end = np.searchsorted(self.tree.leaves, (self.tree.subtree_start[node], node + 1))
        return Event(
            kind, self.label(species), self.label(recipient), self.tree.leaf_names[first:end]
        )


def events(tree: Tree, species_tree: Tree | None = None) -> list[Event]:
    """Every duplication, transfer and loss of a reconciled tree.

    The species tree is by default the one in the tree's own file. An ancestor with no name is
    called `a+b`, after two species whose last common ancestor it is. If the labels fit no history,
    as when a speciation separates no species, there are no losses, and a notice says so.

    Raises:
        InputError: naming the node, if the tree is no reconciliation in this species tree.
    """
    history = History(tree, species_tree)
    return list(map(history.named, history.happenings()))
