"""The duplications, transfers and losses that reconciliations imply, for many trees at once.

Losses follow from where the nodes lie, and are never taken from a file's loss tips, so that all
programs are counted alike. docs/reconciliations.md has the rules.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import starmap
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reconbench.errors import InputError, notice
from reconbench.reconciliation import tracing
from reconbench.reconciliation.embedded import embedded_species_tree
from reconbench.reconciliation.parsimony import placed_by_parsimony
from reconbench.reconciliation.species import (
    Finder,
    given_species,
    refuse_jump,
    routes_with_finders,
)
from reconbench.reconciliation.species_tree import NONE, species_index
from reconbench.reconciliation.tracing import KIND, NODE, SPECIES, TO, Lineages
from reconbench.trees.events import EVENT_NAMES, NO_EVENT, TRANSFER
from reconbench.trees.routes import OUTSIDE, Route
from reconbench.trees.stack import Stack
from reconbench.trees.tree import Tree

KINDS = ("duplication", "transfer", "loss")  # by their numbers in `tracing`


class _NumberedRoute(NamedTuple):
    arrival: int
    sends_to: int
    hops: list[tuple[int, int]]
    unknown: str  # a name in it that is no species


@lru_cache(2**14)
def _numbered(route: Route, find: Finder) -> _NumberedRoute:
    unknown = []

    def species(name: str) -> int:
        if name and find(name) < NONE:
            unknown.append(name)
        return find(name) if name else tracing.UNSTATED

    def recipient(name: str) -> int:
        return tracing.UNSAMPLED if name == OUTSIDE else species(name)

    return _NumberedRoute(
        arrival=tracing.NO_ARRIVAL if route.arrival is None else recipient(route.arrival),
        sends_to=recipient(route.sends_to),
        hops=[(species(donor), recipient(to)) for donor, to in route.hops],
        unknown=unknown[0] if unknown else "",
    )


def require_events(stack: Stack) -> None:
    """Refuse a tree that is not rooted, or lacks a known event at an inner node."""
    odd = ~stack.is_leaf & ((stack.event == NO_EVENT) | (stack.event >= len(EVENT_NAMES)))
    if odd_nodes := stack.firsts_by_tree(odd):
        tree, node = odd_nodes[0]
        has = f"the event {tree.event_at(node)!r}" if tree.event[node] else "no event"
        raise InputError(
            f"{tree.describe(node)} has {has}, and a reconciliation needs a speciation, "
            "duplication or transfer at each node.",
            "`reconbench reconcile` makes one.",
            place=tree.place,
        )
    for tree in stack.trees:
        if tree.declared_rooted is False:  # with events, a tree is rooted unless it says otherwise
            raise InputError("is unrooted, and a reconciliation needs a root.", place=tree.place)


def _with_transfers_placed(stack: Stack, species_tree: Tree) -> Stack:
    """Under transfers, a tree with no inner species need not follow the LCA mapping."""
    has_transfer = stack.any_by_tree(stack.event == TRANSFER)
    unplaced = has_transfer & ~stack.any_by_tree(stack.species.given & ~stack.is_leaf)
    if not unplaced.any():
        return stack
    trees = list(stack.trees)
    for at in np.flatnonzero(unplaced).tolist():
        trees[at] = placed_by_parsimony(trees[at], species_tree)
    return Stack(trees)


def _notice_jump(tree: Tree) -> None:
    notice(
        "hidden_transfer",
        "a gene lineage moves by a transfer that the file does not show, as in GeneRax's NHX "
        "or a rare label of ALE's; no event was counted for such jumps.",
        place=tree.place,
    )


class Histories:
    """Gene trees in one species tree. Nodes are numbered as in `stack`.

    Attributes:
        species: the species of each node, or NONE.
        steps, events: tables with the columns of `tracing`, in the order of their nodes.
        fits: by tree. A speciation that separates no species is part of no history, so a tree
            that has one does not fit, and has no losses.
    """

    def __init__(self, trees: Sequence[Tree], species_tree: Tree | None = None) -> None:
        stack = Stack(trees)
        require_events(stack)
        self.species_tree = species_tree or embedded_species_tree(trees, "counting events")
        self.index = species_index(self.species_tree)
        self.stack = _with_transfers_placed(stack, self.species_tree)
        self.species, finders = given_species(self.stack, self.index)
        genes, arrays = self._lineages(finders), self.index.arrays
        begin = tracing.beginnings(genes, arrays)
        nodes = len(self.species)
        self.steps = tracing.filled(tracing.fill_steps, 2 * nodes, genes, begin, arrays)
        self._judge_jumps()
        self.fits = self._judge_speciations(begin.doubt)
        likely = nodes + 2 * len(self.steps)
        self.events = tracing.filled(tracing.fill_events, likely, genes, self.steps, arrays)
        if not self.fits.all():
            fitting = self.fits[self.stack.tree_of[self.events[:, NODE]]]
            self.events = self.events[fitting | (self.events[:, KIND] != tracing.LOST)]

    def places(self) -> NDArray[np.int64]:
        """For each event, one number for its kind, its species and its recipient."""
        kind, species, to = self.events[:, KIND:].T.astype(np.int64)
        size = len(self.index.parent) + 1
        return (kind * size + species + 1) * size + to + 1

    def _lineages(self, finders: Sequence[Finder]) -> Lineages:
        """The stack, with its routes as numbers. A sample repeats most of them."""
        stack, count = self.stack, len(self.species)
        arrival = np.full(count, tracing.NO_ARRIVAL, np.int32)
        sends_to = np.full(count, tracing.UNSTATED, np.int32)
        first_hop, hops = np.zeros(count + 1, np.int32), np.zeros((0, 2), np.int32)
        if len(routed := stack.routes.nodes):
            pairs, codes = routes_with_finders(stack, finders)
            arrivals, recipients, own_hops, unknown = zip(*starmap(_numbered, pairs), strict=True)
            if any(unknown):
                at = np.array(list(map(bool, unknown)))[codes].argmax()
                self._refuse_species(unknown[codes[at]], stack.trees[stack.tree_of[routed[at]]])
            arrival[routed], sends_to[routed] = np.array((arrivals, recipients))[:, codes]
            first_hop[routed + 1] = sizes = np.array(list(map(len, own_hops)))[codes]
            first_hop.cumsum(out=first_hop)
            listed = [hop for code in codes[sizes > 0].tolist() for hop in own_hops[code]]
            hops = np.array(listed, np.int32).reshape(-1, 2)
        return Lineages(
            stack.subtree_start, stack.event, self.species, arrival, sends_to, first_hop, hops
        )

    def _refuse_species(self, name: str, tree: Tree) -> None:
        raise InputError(
            f"a transfer names the species {name!r}, which the species tree ({self.index.place}) "
            "does not have, or has twice.",
            "Check the species tree.",
            place=tree.place,
        )

    def _judge_jumps(self) -> None:
        """A jump is allowed only where the tree's program may have left out a transfer."""
        stack, jumps = self.stack, self.steps[self.steps[:, KIND] == tracing.JUMPS]
        for node, at, stop in jumps[:, [NODE, SPECIES, TO]].tolist():
            owner = stack.tree_of[node]
            tree = stack.trees[owner]
            if not (tree.partial or (tree.lost_transfers and not tree.routes)):
                refuse_jump(tree, self.index, stack.parent[node], at, stop)
            _notice_jump(tree)

    def _judge_speciations(self, doubt: np.ndarray) -> np.ndarray:
        """Returns which trees fit a history."""
        stack, labels = self.stack, self.index.labels
        if not doubt.any():
            return np.ones(len(stack), np.bool_)
        for tree, node in stack.firsts_by_tree(doubt == tracing.SAME_DAUGHTER):
            if not tree.partial:
                species = labels[self.species[stack.start[stack.trees.index(tree)] + node]]
                raise InputError(
                    f"{tree.describe(node)} is a speciation in {species!r}, but two of its "
                    "children are in the same daughter species.",
                    "Check the species tree, or reconcile the tree anew.",
                    place=tree.place,
                )
            _notice_jump(tree)
        in_polytomy = np.diff(self.index.arrays.first)[self.species] > 2
        is_excused = in_polytomy | stack.has_transfers[stack.tree_of]
        misfits = (doubt == tracing.CHILD_STAYS) & ~is_excused
        self._notice_first_of_each(
            misfits,
            "no_history",
            "its labels fit no history, since a speciation separates no species. Its losses are "
            "not counted.",
        )
        self._notice_first_of_each(  # as in Ensembl, where the species tree has a polytomy
            (doubt == tracing.CHILD_STAYS) & is_excused,
            "speciation_in_polytomy",
            "a speciation is in the same species as its child, and was taken as it is.",
        )
        return ~stack.any_by_tree(misfits)

    def _notice_first_of_each(self, nodes: np.ndarray, kind: str, text: str) -> None:
        """For each tree that has a node in the mask. Only a kind's first example is ever shown."""
        for at, (tree, node) in enumerate(self.stack.firsts_by_tree(nodes)):
            example = ""
            if at == 0:
                species = self.index.labels[self.species[nodes.argmax()]]
                example = f"See {tree.describe(node)}, in {species!r}."
            notice(kind, text, example=example, place=tree.place)
