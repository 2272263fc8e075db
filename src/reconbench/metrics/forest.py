"""Trees laid out for comparison: leaves numbered alike, each tree indexed once for all pairs."""

from collections.abc import Callable, Sequence
from copy import copy
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reconbench.advice import Advice, OptionAdvice
from reconbench.errors import InputError, some_of
from reconbench.metrics import layout as rows
from reconbench.metrics.layout import FINE, FOREIGN_LEAF, empty_layout
from reconbench.threads import in_threads, shares
from reconbench.trees.names import Indices, Names, hash_names
from reconbench.trees.stack import Stack
from reconbench.trees.tree import Tree, cached_property

# Takes the forest's indices of the first and of the second tree of each pair.
PairFunction = Callable[[Indices, Indices], NDArray[Any]]

_NODES_PER_THREAD = 1 << 16


class LeavesDifferError(InputError):
    """The trees of a forest do not all have the same leaves."""


def require_distinct_leaves(tree: Tree) -> None:
    if "" in tree.repeated_leaves:
        raise InputError("several leaves have no name.", "Name them.", place=tree.place)
    if tree.repeated_leaves:
        raise InputError(
            f"more than one leaf is called {some_of(tree.repeated_leaves)}. Trees are compared by "
            "leaf name, so rename or remove the repeats.",
            place=tree.place,
        )


def _leaves_differ(a: Tree, b: Tree) -> LeavesDifferError:
    for tree in (a, b):
        require_distinct_leaves(tree)
    sides = [
        f"only the {which} has {some_of(sorted(extra))}"
        for which, own, other in (("first", a, b), ("second", b, a))
        if (extra := set(own.leaf_names).difference(other.leaf_names))
    ]
    advice: Advice = OptionAdvice(
        "Compare what they share with {}, or use grf.",
        ("--common-leaves",),
        in_python="Compare what they share with common_leaves=True, or use grf.",
    )
    if set(a.leaf_names).isdisjoint(b.leaf_names):
        advice = "They have no leaf in common; check the leaves' names."
    return LeavesDifferError(
        f"the leaves of {a.place} and of {b.place} differ: {'; '.join(sides)}.", advice
    )


class Forest:
    """Trees on one set of leaves, all taken as rooted or all as unrooted.

    With `overlapping`, the leaves are those of any tree, in the order of their names. `pairs` is
    how many pairs will be asked for, so that a metric can tell whether an index would pay.
    """

    def __init__(
        self,
        trees: Sequence[Tree] | Stack,
        rooted: bool,
        *,
        pairs: int = 1,
        overlapping: bool = False,
        threads: int = 1,
    ) -> None:
        self.stack = trees if isinstance(trees, Stack) else Stack(trees)
        self.trees = trees = self.stack.trees
        self.rooted, self.pairs, self.overlapping = rooted, pairs, overlapping
        self.threads = max(1, min(threads, len(self.stack.parent) // _NODES_PER_THREAD))
        self.start = self.stack.start[:-1]  # of each row's tree, in the stack
        self.mate = np.zeros(len(trees), np.int32)  # a row that numbers its leaves as each does
        if overlapping:
            self.names = Names.of(sorted({name for tree in trees for name in tree.leaf_names}))
        else:
            self.names = trees[0].names.take(trees[0].leaves)
        self.leaves = len(self.names)
        self._lay_out()

    def _lay_out(self) -> None:
        stack, trees = self.stack, self.trees
        self.layout, self._status = empty_layout(len(trees), self.leaves), np.full(len(trees), FINE)
        slots, first = hash_names(self.names.buffer, self.names.spans)
        table = slots, self.names.buffer, self.names.spans
        nodes = stack.start, stack.parent, stack.event, stack.names.buffer, stack.names.spans
        # No name comes before its first occurrence, so the sum is this high only without repeats.
        is_known = not self.overlapping and 2 * int(first.sum()) == self.leaves * (self.leaves - 1)
        arguments = nodes, table, self.rooted, is_known, self._status
        in_threads(
            lambda share: rows.lay_out_trees(self.layout, share, *arguments),
            shares(len(trees), self.threads),
            self.threads,
        )
        if FOREIGN_LEAF in self._status:
            raise _leaves_differ(trees[0], trees[int(self._status.argmin())])
        if not self.overlapping and self.layout.rank.min() < 0:
            raise _leaves_differ(trees[0], trees[self.layout.rank.min(axis=1).argmin()])

    @cached_property
    def unrooted(self) -> "Forest":
        if not self.rooted:
            return self
        forest = copy(self)
        forest.rooted = False
        forest._lay_out()
        return forest

    def leaf_name(self, row: int, leaf: int) -> str:
        return self.trees[row].names[self.layout.leaf_node[row, leaf]]

    def require_events(self, needed_by: str) -> None:
        if self._status.max() == FINE:
            return
        row = int(np.argmax(self._status != FINE))
        tree, node = self.trees[row], self._status[row]
        lack = f"{tree.describe(node)} has none" if tree.has_events else "this tree has no events"
        raise InputError(
            f"{needed_by} needs an event on every inner node, but {lack}.",
            OptionAdvice(
                "Label the tree with {} reconciliation, overlap, names or tag:KEY.",
                ("--label-from",),
                in_python="Label the tree with label_by_reconciliation or label_by_overlap.",
            ),
            place=tree.place,
        )

    def clusters(self, row: int) -> list[int]:
        """Each inner node's leaves, as a bit mask."""
        masks = [0] * self.leaves
        for leaf, holder in enumerate(self.layout.holder[row].tolist()):
            masks[holder] |= 1 << leaf
        inner = self.layout.inner[row]
        for node, parent in enumerate(self.layout.parent[row, :inner].tolist()):
            masks[parent] |= masks[node]
        return masks[:inner]


class PairForest(Forest):
    """Pairs that have as many leaves as each other, but each its own. First trees come first.

    A pair that is not `whole` is laid out on the leaves that it shares; `trees` has them all.
    """

    def __init__(
        self, stack: Stack, members: Indices, whole: NDArray[np.bool_], leaves: int, rooted: bool
    ) -> None:
        self.stack, self._members, self._whole = stack, members, whole
        self.leaves, self.rooted, self.pairs = leaves, rooted, len(whole)
        self.overlapping, self.threads = False, 1
        self.trees = list(map(stack.trees.__getitem__, members.tolist()))
        self.start, self.mate = stack.start[members], np.arange(len(members), dtype=np.int32)
        self.mate[len(whole) :] -= len(whole)
        self._lay_out()

    def _lay_out(self) -> None:
        stack, count = self.stack, len(self._members)
        self.layout, self._status = empty_layout(count, self.leaves), np.empty(count, np.int64)
        nodes = stack.start, stack.parent, stack.event, leaf_codes(stack)
        if "scratch" not in stack.memo:
            stack.memo["scratch"] = np.full(len(stack.parent) + 1, -1, np.int32)
        arguments = nodes, stack.memo["scratch"], self.rooted, self._status
        rows.lay_out_pairs(self.layout, self._members, self._whole, *arguments)


def leaf_codes(stack: Stack) -> Indices:
    if "codes" not in stack.memo:
        names = stack.names
        stack.memo["codes"] = rows.code_leaves(stack.start, stack.parent, names.buffer, names.spans)
    return stack.memo["codes"]


def pair_by_pair(function: Callable[[int, int], float]) -> PairFunction:
    """For a metric that is not one kernel."""
    return lambda first, second: np.array(
        list(map(function, first.tolist(), second.tolist())), np.float64
    )
