"""The duplications, transfers and losses that reconciliations imply, for many trees at once.

Losses follow from where the nodes lie, and are never taken from a file's loss tips, so that all
programs are counted alike. docs/reconciliations.md has the rules.
"""

from collections.abc import Sequence
from functools import cached_property
from itertools import starmap

import numpy as np
from numpy.typing import NDArray

from reconbench.base.errors import InputError, notice
from reconbench.reconciliation import tracing
from reconbench.reconciliation.embedded import embedded_species_tree
from reconbench.reconciliation.numbered_routes import NumberedRoute, numbered
from reconbench.reconciliation.parsimony import placed_by_parsimony
from reconbench.reconciliation.species import (
    Finder,
    given_species,
    refuse_jump,
    routes_with_finders,
)
from reconbench.reconciliation.species_tree import species_index
from reconbench.reconciliation.stems import Stems, traced_stems
from reconbench.reconciliation.tracing import KIND, NODE, SPECIES, TO, Lineages
from reconbench.trees.events import EVENT_NAMES, NO_EVENT, TRANSFER
from reconbench.trees.stack import Stack
from reconbench.trees.tree import Tree, may_hide_transfers

KINDS = ("duplication", "transfer", "loss")  # by their numbers in `tracing`


def require_events(stack: Stack) -> None:
    """Refuse a tree that is not rooted, or lacks a known event at an inner node."""
    odd = ~stack.is_leaf & ((stack.event == NO_EVENT) | (stack.event >= len(EVENT_NAMES)))
    if odd_nodes := stack.firsts_by_tree(odd):
        tree, node = odd_nodes[0]
        has = f"the event {tree.event_at(node)!r}" if tree.event[node] else "no event"
        raise InputError(
            f"{tree.describe(node)} has {has}, and a reconciliation needs a speciation, "
            "duplication or transfer at each node.",
            "`reconbench reconcile` makes a reconciliation.",
            place=tree.place,
        )
    for tree in stack.trees:
        if tree.declared_rooted is False:  # with events, a tree is rooted unless it says otherwise
            raise InputError(
                "the tree is unrooted, and a reconciliation needs a root.", place=tree.place
            )


def _with_transfers_placed(stack: Stack, species_tree: Tree) -> Stack:
    """Place by parsimony the trees that have transfers but no inner species.

    The LCA mapping would be wrong for them, because a transfer moves a child out of its clade.
    """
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
        "or with a rare label of ALE's. No event was counted for such jumps.",
        place=tree.place,
    )


class Histories:
    """The histories of some gene trees in one species tree. Nodes are numbered as in `stack`.

    Attributes:
        species: The species of each node, or NONE.
        begins: The species in which the branch above each node begins, or NONE.
        steps, events: Tables with the columns that `tracing` names, in the order of their nodes.
        fits: For each tree, whether its labels fit a history. They do not if a speciation
            separates no species, and the tree's losses are then left out of `events`.
    """

    def __init__(self, trees: Sequence[Tree], species_tree: Tree | None = None) -> None:
        stack = Stack(trees)
        require_events(stack)
        self.species_tree = species_tree or embedded_species_tree(trees, "counting events")
        self.index = species_index(self.species_tree)
        self.stack = _with_transfers_placed(stack, self.species_tree)
        self.species, self._finders = given_species(self.stack, self.index)
        genes = self._lineages(self._finders)
        arrays = self.index.arrays
        begin = tracing.beginnings(genes, arrays)
        self.begins = begin.species
        nodes = len(self.species)
        self.steps = tracing.filled(tracing.fill_steps, 2 * nodes, genes, begin, arrays)
        self._judge_jumps()
        self.fits = self._judge_speciations(begin.doubt)
        likely_rows = nodes + 2 * len(self.steps)
        self.events = tracing.filled(tracing.fill_events, likely_rows, genes, self.steps, arrays)
        if not self.fits.all():
            fitting = self.fits[self.stack.tree_of[self.events[:, NODE]]]
            self.events = self.events[fitting | (self.events[:, KIND] != tracing.LOST)]

    @cached_property
    def stems(self) -> Stems:
        """What happened above the roots. No score uses it, so it is traced only on demand."""
        return traced_stems(self.stack, self.species, self._finders, self.index)

    def places(self) -> NDArray[np.int64]:
        """For each event, one number for its kind, its species and its recipient."""
        kind, species, to = self.events[:, KIND:].T.astype(np.int64)
        size = len(self.index.parent) + 1  # Adding 1 makes room for NONE, which is -1.
        return (kind * size + species + 1) * size + to + 1

    def _lineages(self, finders: Sequence[Finder]) -> Lineages:
        """Put the stack in the form that the kernels take."""
        stack = self.stack
        count = len(self.species)
        arrival = np.full(count, tracing.NO_ARRIVAL, np.int32)
        sends_to = np.full(count, tracing.UNSTATED, np.int32)
        first_hop = np.zeros(count + 1, np.int32)
        hops = np.zeros((0, 2), np.int32)
        routed = stack.routes.nodes
        if len(routed):
            routes, codes = self._numbered_routes(finders)
            arrival[routed] = np.array([route.arrival for route in routes])[codes]
            sends_to[routed] = np.array([route.sends_to for route in routes])[codes]
            hop_counts = np.array([len(route.hops) for route in routes])[codes]
            first_hop[routed + 1] = hop_counts
            first_hop.cumsum(out=first_hop)
            listed = [hop for code in codes[hop_counts > 0].tolist() for hop in routes[code].hops]
            hops = np.array(listed, np.int32).reshape(-1, 2)
        return Lineages(
            subtree_start=stack.subtree_start,
            event=stack.event,
            species=self.species,
            arrival=arrival,
            sends_to=sends_to,
            first_hop=first_hop,
            hops=hops,
        )

    def _numbered_routes(
        self, finders: Sequence[Finder]
    ) -> tuple[list[NumberedRoute], NDArray[np.int64]]:
        """Return the distinct routes, and which of them each node with a route has.

        A sample repeats most of its routes, so each is looked up only once.
        """
        stack = self.stack
        pairs, codes = routes_with_finders(stack, finders)
        routes = list(starmap(numbered, pairs))
        is_unknown = [bool(route.unknown) for route in routes]
        if any(is_unknown):
            first = np.array(is_unknown)[codes].argmax()
            tree = stack.trees[stack.tree_of[stack.routes.nodes[first]]]
            raise InputError(
                f"a transfer names the species {routes[codes[first]].unknown!r}, which the species "
                f"tree ({self.index.place}) does not have, or has twice.",
                "Check the species tree.",
                place=tree.place,
            )
        return routes, codes

    def _judge_jumps(self) -> None:
        """A jump is allowed only where the tree's program may have left out a transfer."""
        stack = self.stack
        jumps = self.steps[self.steps[:, KIND] == tracing.JUMPS]
        for node, at, stop in jumps[:, [NODE, SPECIES, TO]].tolist():
            owner = stack.tree_of[node]
            tree = stack.trees[owner]
            if not may_hide_transfers(tree):
                refuse_jump(tree, self.index, stack.parent[node], at, stop)
            _notice_jump(tree)

    def _judge_speciations(self, doubt: np.ndarray) -> np.ndarray:
        """Refuse or report the doubtful speciations, and return which trees fit a history."""
        stack = self.stack
        if not doubt.any():
            return np.ones(len(stack), np.bool_)
        for tree, node in stack.firsts_by_tree(doubt == tracing.SAME_DAUGHTER):
            if not tree.partial:
                first_node = stack.start[stack.trees.index(tree)]
                species = self.index.labels[self.species[first_node + node]]
                raise InputError(
                    f"{tree.describe(node)} is a speciation in {species!r}, but two of its "
                    "children are in the same daughter species.",
                    "Check the species tree, or reconcile the tree again.",
                    place=tree.place,
                )
            _notice_jump(tree)
        # A child may stay in its parent's species if that is a polytomy, as in Ensembl's trees.
        daughter_counts = np.diff(self.index.arrays.first)
        in_polytomy = daughter_counts[self.species] > 2
        is_excused = in_polytomy | stack.has_transfers[stack.tree_of]
        misfits = (doubt == tracing.CHILD_STAYS) & ~is_excused
        self._notice_first_of_each(
            misfits,
            "no_history",
            "the tree's labels fit no history, because a speciation separates no species. Its "
            "losses are not counted.",
        )
        self._notice_first_of_each(
            (doubt == tracing.CHILD_STAYS) & is_excused,
            "speciation_in_polytomy",
            "a speciation is in the same species as its child, and was left unchanged.",
        )
        return ~stack.any_by_tree(misfits)

    def _notice_first_of_each(self, nodes: np.ndarray, kind: str, text: str) -> None:
        """Give a notice for each tree that has a node in the mask.

        Only the first notice of a kind is printed, so only that one gets an example.
        """
        for at, (tree, node) in enumerate(self.stack.firsts_by_tree(nodes)):
            example = ""
            if at == 0:
                species = self.index.labels[self.species[nodes.argmax()]]
                example = f"See {tree.describe(node)}, in {species!r}."
            notice(kind, text, example=example, place=tree.place)
