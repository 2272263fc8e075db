"""The duplications, transfers and losses that a reconciliation implies.

Losses follow from where the nodes lie, and are never taken from a file's loss tips, so that all
programs are counted alike. docs/reconciliations.md has the rules.
"""

from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from reconbench.errors import InputError, notice
from reconbench.reconciliation.embedded import embedded_species_tree
from reconbench.reconciliation.parsimony import placed_by_parsimony
from reconbench.reconciliation.species import given_species, refuse_jump
from reconbench.reconciliation.species_tree import NONE, species_index
from reconbench.trees.edit import children_of
from reconbench.trees.events import DUPLICATION, EVENT_NAMES, NO_EVENT, SPECIATION, TRANSFER
from reconbench.trees.routes import OUTSIDE, STAYS
from reconbench.trees.tree import Tree

KINDS = ("duplication", "transfer", "loss")

# The steps of a gene branch. `Step.to` is where it goes on.
ARRIVES = "arrives"  # from its parent, a transfer
DESCENDS = "descends"  # through a speciation whose other daughters lose the gene
HOPS = "hops"  # and is lost in the donor
LEAVES = "leaves"  # for an unsampled lineage, and is lost where it was
JUMPS = "jumps"  # by a transfer that its file does not show


class Step(NamedTuple):
    kind: str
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
    """A gene tree in a species tree: `species` of each node, and `steps` of the branch above it.

    It has no losses unless it `fits`: a speciation that separates no species is part of no history.
    """

    def __init__(self, tree: Tree, species_tree: Tree | None = None) -> None:
        require_events(tree)
        self.species_tree = species_tree or embedded_species_tree([tree], "counting events")
        self.index = index = species_index(self.species_tree)
        if TRANSFER in tree.event and not tree.species.given[~tree.is_leaf].any():
            tree = placed_by_parsimony(tree, self.species_tree)
        self.tree, self._start = tree, index.start.tolist()
        mapped, self._find = given_species(tree, index)
        self.species: list[int] = mapped.tolist()
        self.steps: list[list[Step]] = [[] for _ in self.species]
        self._events, self.fits = tree.event.tolist(), True
        for node, children in enumerate(children_of(tree)):
            if children:
                self._follow(node, children)

    def _within(self, species: int, ancestor: int) -> bool:
        return self._start[ancestor] <= species <= ancestor

    def _daughter(self, species: int, towards: int) -> int:
        daughters = self.index.children[species]
        return daughters[bisect_left(daughters, towards)]

    def _species_called(self, name: str) -> int:
        found = self._find(name)
        if found < NONE:
            raise InputError(
                f"a transfer names the species {name!r}, which the species tree "
                f"({self.index.place}) does not have, or has twice.",
                "Check the species tree.",
                place=self.tree.place,
            )
        return found

    def _first_stop(self, node: int) -> int:
        hops = self.tree.routes.get(node, STAYS).hops
        return self._species_called(hops[0].donor) if hops else self.species[node]

    def _arrivals(self, node: int, children: list[int]) -> dict[int, str]:
        """Which children a transfer sends away, and where to. If its file is silent, by fit."""
        routes, donor = self.tree.routes, self.species[node]
        stated = {c: to for c in children if (to := routes.get(c, STAYS).arrival) is not None}
        if stated:
            return stated
        name = routes.get(node, STAYS).sends_to
        recipient = self._species_called(name)

        def fit(child: int) -> tuple[bool, bool, int]:
            stop = self._first_stop(child)
            reached = recipient < 0 or self._within(stop, recipient)
            others = (self._first_stop(other) for other in children if other != child)
            stay = donor < 0 or all(self._within(other, donor) for other in others)
            return reached and stay, reached, child

        return {max(children, key=fit): name}

    def _follow(self, node: int, children: list[int]) -> None:
        event = self._events[node]
        arrivals = self._arrivals(node, children) if event == TRANSFER else {}
        if self.species[node] < 0 and event != TRANSFER:
            stops = [stop for stop in map(self._first_stop, children) if stop >= 0]
            self.species[node] = self.index.lca(min(stops), max(stops)) if stops else NONE
        own, entered = self.species[node], []
        for child in children:
            at = own
            if child in arrivals:
                if arrivals[child] != OUTSIDE:
                    at = self._species_called(arrivals[child])
                    at = self._first_stop(child) if at < 0 else at
                    self.steps[child].append(Step(ARRIVES, own, at))
            elif event == SPECIATION and own >= 0:
                stop = self._first_stop(child)
                if self._within(stop, own):
                    at = own if stop == own else self._daughter(own, stop)
                    entered.append(at)
            self._travel(node, child, at)
        if own in entered or len(set(entered)) < len(entered):
            self._doubt(node, own in entered)

    def _doubt(self, node: int, in_own_species: bool) -> None:
        tree, species = self.tree, self.index.labels[self.species[node]]
        said = f"{tree.describe(node)} is a speciation in {species!r}, but"
        in_polytomy = len(self.index.children[self.species[node]]) > 2
        if in_own_species and not (in_polytomy or tree.has_transfers):
            self.fits = False
            notice(
                "no_history",
                "its labels fit no history, since a speciation separates no species. Its losses "
                "are not counted.",
                example=f"See {tree.describe(node)}, in {species!r}.",
                place=tree.place,
            )
        elif in_own_species:  # as in Ensembl, where the species tree has a polytomy
            notice(
                "speciation_in_polytomy",
                "a speciation is in the same species as its child, and was taken as it is.",
                example=f"It is {tree.describe(node)}, in {species!r}.",
                place=tree.place,
            )
        elif tree.partial:
            self._notice_jump()
        else:
            raise InputError(
                f"{said} two of its children are in the same daughter species.",
                "Check the species tree, or reconcile the tree anew.",
                place=tree.place,
            )

    def _notice_jump(self) -> None:
        notice(
            "hidden_transfer",
            "a gene lineage moves by a transfer that the file does not show, as in GeneRax's NHX "
            "or a rare label of ALE's; no event was counted for such jumps.",
            place=self.tree.place,
        )

    def _travel(self, node: int, child: int, at: int) -> None:
        steps = self.steps[child]
        for hop in self.tree.routes.get(child, STAYS).hops:
            donor = self._species_called(hop.donor) if hop.donor else at
            self._descend(node, child, at, donor)
            if hop.recipient == OUTSIDE:
                steps.append(Step(LEAVES, donor, at := donor))
            else:
                at = self._species_called(hop.recipient) if hop.recipient else self.species[child]
                steps.append(Step(HOPS, donor, at))
        self._descend(node, child, at, self.species[child])

    def _descend(self, node: int, child: int, at: int, stop: int) -> None:
        if at == stop or at < 0 or stop < 0:
            return
        if not self._within(stop, at):
            if not (self.tree.partial or (self.tree.lost_transfers and not self.tree.routes)):
                refuse_jump(self.tree, self.index, node, at, stop)
            self._notice_jump()
            self.steps[child].append(Step(JUMPS, at, stop))
            return
        while at != stop:
            self.steps[child].append(Step(DESCENDS, at, at := self._daughter(at, stop)))

    def happenings(self) -> Iterator[Happening]:
        """By node, in postorder; a branch's own from the top."""
        for node, steps in enumerate(self.steps):
            for kind, species, to in steps:
                if kind in (ARRIVES, HOPS):
                    yield Happening("transfer", species, to, node)
                if not self.fits:
                    continue
                if kind in (HOPS, LEAVES):
                    yield Happening("loss", species, NONE, node)
                elif kind == DESCENDS:
                    for daughter in self.index.children[species]:
                        if daughter != to:
                            yield Happening("loss", daughter, NONE, node)
            if self._events[node] == DUPLICATION:
                yield Happening("duplication", self.species[node], NONE, node)

    def label(self, species: int) -> str:
        return self.index.labels[species] if species >= 0 else ""

    def named(self, happening: Happening) -> Event:
        kind, species, recipient, node = happening
        first, end = np.searchsorted(self.tree.leaves, (self.tree.subtree_start[node], node + 1))
        return Event(
            kind, self.label(species), self.label(recipient), self.tree.leaf_names[first:end]
        )


def require_events(tree: Tree) -> None:
    odd = ~tree.is_leaf & ((tree.event == NO_EVENT) | (tree.event >= len(EVENT_NAMES)))
    for node in np.flatnonzero(odd)[:1]:
        has = f"the event {tree.event_at(node)!r}" if tree.event[node] else "no event"
        raise InputError(
            f"{tree.describe(node)} has {has}, and a reconciliation needs a speciation, "
            "duplication or transfer at each node.",
            "`reconbench reconcile` makes one.",
            place=tree.place,
        )
    if not tree.rooted:
        raise InputError("is unrooted, and a reconciliation needs a root.", place=tree.place)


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
