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
    """An event, with its species as numbers, which may be NONE. Its genes are below `node`."""

    kind: str
    species: int
    recipient: int
    node: int


class Event(NamedTuple):
    """A duplication in `species`, a transfer from it to `recipient`, or a loss of the gene in it.

    `genes` are the genes below the duplication, below the transferred branch, or below the branch
    on which the loss happens.
    """

    event: str
    species: str
    recipient: str
    genes: tuple[str, ...]


class History:
    """A gene tree in a species tree. It has no losses unless it `fits`, as `Histories` explains."""

    def __init__(self, tree: Tree, species_tree: Tree | None = None) -> None:
        traced = Histories([tree], species_tree)
        self._traced = traced
        self.tree = traced.stack.trees[0]
        self.species_tree = traced.species_tree
        self.index = traced.index
        self.fits = bool(traced.fits[0])
        self.species: list[int] = traced.species.tolist()  # of each node

    @cached_property
    def steps(self) -> list[list[Step]]:
        """For each node, the steps of the branch above it, from the top down."""
        steps: list[list[Step]] = [[] for _ in self.species]
        for node, kind, species, to in self._traced.steps.tolist():
            steps[node].append(Step(kind, species, to))
        return steps

    @cached_property
    def stem_steps(self) -> list[Step]:
        """The steps from the family's origin down to the root."""
        return [Step(*step) for _, *step in self._traced.stems.steps.tolist()]

    def happenings(self) -> list[Happening]:
        """List the events by node, in postorder. Those of one branch go from the top down."""
        rows = self._traced.events.tolist()
        return [Happening(KINDS[kind], species, to, node) for node, kind, species, to in rows]

    def label(self, species: int) -> str:
        return self.index.labels[species] if species >= 0 else ""

    def named(self, happening: Happening) -> Event:
        kind, species, recipient, node = happening
        first, end = np.searchsorted(self.tree.leaves, (self.tree.subtree_start[node], node + 1))
        return Event(
            event=kind,
            species=self.label(species),
            recipient=self.label(recipient),
            genes=self.tree.leaf_names[first:end],
        )


def events(tree: Tree, species_tree: Tree | None = None) -> list[Event]:
    """List every duplication, transfer and loss of a reconciled tree.

    Losses are inferred from the species of the nodes, and never taken from a file's loss tips. If
    the labels fit no history, as when a speciation separates no species, no losses are listed and a
    notice says so. An ancestor with no name is called `a+b`, after two species whose last common
    ancestor it is.

    Args:
        tree: A rooted gene tree with an event at every inner node.
        species_tree: The species tree. By default it is the one that the gene tree carries, from
            its file or from `reconcile`.

    Returns:
        A record for each event, with the fields `event`, `species`, `recipient` and `genes`. For a
        transfer, `species` is the donor. For a loss, it is the species that lost the gene. `genes`
        are the genes below the event, or below the branch on which it happens.

    Raises:
        InputError: If there is no species tree, or the tree is not a reconciliation in it.

    Example:
        >>> genes, species = rb.parse_trees("((a_1,b_1)S,a_2)D; (a,b)ab;")
        >>> for event in rb.events(genes, species):
        ...     print(event)
        Event(event='loss', species='b', recipient='', genes=('a_2',))
        Event(event='duplication', species='ab', recipient='', genes=('a_1', 'b_1', 'a_2'))
    """
    history = History(tree, species_tree)
    return list(map(history.named, history.happenings()))
