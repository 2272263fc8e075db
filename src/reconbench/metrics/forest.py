"""Trees laid out for comparison: leaves numbered alike, each tree indexed once for all pairs."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from reconbench.errors import InputError, some_of
from reconbench.kernels import kernel, to_int
from reconbench.trees.events import EVENT_NAMES, NO_EVENT
from reconbench.trees.names import Indices, Names, hash_names, preload, probe
from reconbench.trees.shape import leaf_nodes, subtree_starts
from reconbench.trees.tree import Tree

# Takes the forest's indices of the first and of the second tree of each pair.
PairFunction = Callable[[Indices, Indices], NDArray[Any]]

_FINE, _FOREIGN_LEAF = -1, -2
_LEAVES_IN_CACHE, _PRELOADED = 1 << 14, 128


class Layout(NamedTuple):
    """One row a tree, and as many columns as the forest has leaves.

    Inner nodes are numbered on their own, in postorder. There are fewer of them than leaves, so
    the last column is spare: it stands for the parent of the root and of an absent leaf. A cluster
    is the `size` leaves from rank `first` on. An unrooted tree hangs from the node next to leaf 0,
    which makes equal splits equal clusters.
    """

    inner: Indices  # how many inner nodes, one number a tree
    # by leaf
    rank: Indices  # its place from left to right, or -1 if the tree lacks it
    holder: Indices  # the inner node above it
    # by inner node
    parent: Indices
    first: Indices
    size: Indices
    event: Indices
    node: Indices  # its number in the Tree
    # by rank
    filed: Indices  # Day's table: each cluster is filed under its first or its last rank


class LeavesDifferError(InputError):
    """The trees of a forest do not all have the same leaves."""


@kernel
def _hang_from(parent: Indices, leaf: int) -> tuple[Indices, Indices]:
    """Drop a binary root, then root at the leaf's neighbour: the nodes in postorder, and parents.

    The path from the leaf turns around. So from the old root down, each node on it comes with what
    it has besides the path, and those are two runs of the old order.
    """
    start, above, root = subtree_starts(parent), parent.copy(), len(parent) - 1
    path = np.empty(len(parent), np.int32)
    path[0], steps = leaf, 0
    while path[steps] != root:
        path[steps + 1] = parent[path[steps]]
        above[path[steps + 1]] = path[steps] if steps else -1
        steps += 1
    eldest = start[root - 1] - 1
    is_binary = start[eldest] == 0
    order = np.empty(len(parent), np.int32)
    place = np.full(len(parent) + 1, -1, np.int32)
    if is_binary:
        other = eldest + root - 1 - path[steps - 1]
        above[other] = above[root]
        if steps == 1:
            above[leaf] = other
    order[0], place[leaf], done = leaf, 0, 1 if steps == 1 else 0
    for step in range(steps, 0, -1):
        node, below = path[step], path[step - 1]
        keeps_leaf = step == 1 and steps > 1
        left, stop = start[below] + keeps_leaf, node + 1 - (is_binary and node == root)
        for begin, end in ((to_int(start[node]), left), (below + 1, stop)):
            for moved in range(begin, end):
                order[done], place[moved] = moved, done
                done += 1
    for at in range(done):
        path[at] = place[above[order[at]]]
    return order[:done], path[:done]


@kernel
def _lay_out(
    layout: Layout, row: int, parent: Indices, origin: Indices, leaf_id: Indices, event: Indices
) -> int:
    """Fill a row from a tree in postorder, whose node `v` is the Tree's `origin[v]`.

    Leaves and inner nodes get a loop each: a test for which is which would be mispredicted.
    """
    first, size, filed = layout.first[row], layout.size[row], layout.filed[row]
    lists = np.empty((3, len(parent) + 1), np.int32)
    number, leaves, inner = lists[0], lists[1], lists[2]
    leaf_count = inner_count = 0
    for node in range(len(parent)):
        is_leaf = leaf_id[origin[node]] >= 0
        leaves[leaf_count] = inner[inner_count] = node
        number[node] = inner_count
        leaf_count += is_leaf
        inner_count += not is_leaf
    number[-1] = len(first) - 1  # for the root's parent
    layout.inner[row] = inner_count
    for rank in range(leaf_count - 1, -1, -1):
        leaf, above = leaf_id[origin[leaves[rank]]], number[parent[leaves[rank]]]
        layout.rank[row, leaf], layout.holder[row, leaf] = rank, above
        first[above] = rank
        size[above] += 1
    unlabelled = _FINE
    for own in range(inner_count):
        node, above = origin[inner[own]], number[parent[inner[own]]]
        # Any leaf of the parent that lies to the left is counted by now, as are elder siblings.
        is_eldest = (size[above] == 0) | (first[above] > first[own])
        filed[first[own] + is_eldest * (size[own] - 1)] = own
        first[above] += is_eldest * (first[own] - first[above])
        size[above] += size[own]
        layout.parent[row, own], layout.node[row, own] = above, node
        layout.event[row, own] = event[node]
        if event[node] == NO_EVENT:
            unlabelled = node
    return unlabelled


@kernel
def _add_tree(
    layout: Layout,
    row: int,
    slots: Indices,
    known: NDArray[np.uint8],
    known_spans: Indices,
    parent: Indices,
    event: Indices,
    buffer: NDArray[np.uint8],
    spans: Indices,
    rooted: bool,
    is_known: bool,
) -> int:
    """Returns _FINE, _FOREIGN_LEAF for an unknown or repeated leaf, or a node with no event.

    `is_known` says that the known names are this tree's own, in order and without repeats.
    """
    leaves = leaf_nodes(parent)
    leaf_id = np.full(len(parent), -1, np.int32)
    scratch = np.empty(_PRELOADED, np.int32)
    for rank, node in enumerate(leaves):
        if rank % _PRELOADED == 0 and len(leaves) > _LEAVES_IN_CACHE and not is_known:
            upcoming = leaves[rank : rank + _PRELOADED]
            preload(slots, known, known_spans, buffer, spans, upcoming, scratch)
        start, end = spans[node, 0], spans[node, 1]
        found = rank if is_known else slots[probe(slots, known, known_spans, buffer, start, end)]
        if found < 0:
            return _FOREIGN_LEAF
        leaf_id[node] = found
    for rank, node in enumerate(leaves):
        if layout.rank[row, leaf_id[node]] >= 0:
            return _FOREIGN_LEAF
        layout.rank[row, leaf_id[node]] = rank
    if rooted:
        origin = np.empty(len(parent), np.int32)
        for node in range(len(parent)):
            origin[node] = node
        return _lay_out(layout, row, parent.copy(), origin, leaf_id, event)
    if len(leaves) <= 2:  # no inner node
        return _FINE
    origin, hung = _hang_from(parent, leaves[max(layout.rank[row, 0], 0)])
    return _lay_out(layout, row, hung, origin, leaf_id, event)


def require_distinct_leaves(tree: Tree) -> None:
    if "" in tree.repeated_leaves:
        raise InputError(f"{tree.place}: several leaves have no name. Name them.")
    if tree.repeated_leaves:
        raise InputError(
            f"{tree.place}: more than one leaf is called {some_of(tree.repeated_leaves)}. "
            "Trees are compared by leaf name, so rename or remove the repeats."
        )


def _leaves_differ(a: Tree, b: Tree) -> LeavesDifferError:
    for tree in (a, b):
        require_distinct_leaves(tree)
    sides = [
        f"only the {which} has {some_of(sorted(extra))}"
        for which, own, other in (("first", a, b), ("second", b, a))
        if (extra := set(own.leaf_names).difference(other.leaf_names))
    ]
    advice = "Compare what they share with --common-leaves (common_leaves=True), or use grf."
    if set(a.leaf_names).isdisjoint(b.leaf_names):
        advice = "They have no leaf in common; check the leaves' names."
    return LeavesDifferError(
        f"the leaves of {a.place} and of {b.place} differ: {'; '.join(sides)}. {advice}"
    )


class Forest:
    """Trees on one set of leaves, all taken as rooted or all as unrooted.

    With `overlapping`, the leaves are those of any tree. `pairs` is how many pairs will be asked
    for, so that a metric can tell whether an index over the whole forest would pay.
    """

    def __init__(
        self, trees: Sequence[Tree], rooted: bool, *, pairs: int = 1, overlapping: bool = False
    ) -> None:
        self.trees, self.rooted, self.pairs = trees, rooted, pairs
        if overlapping:
            self.names = Names.of(dict.fromkeys(name for tree in trees for name in tree.leaf_names))
        else:
            self.names = trees[0].names.take(trees[0].leaves)
        self.leaves = len(self.names)
        self.event_names: tuple[str, ...] = EVENT_NAMES
        self._unlabelled: tuple[Tree, int] | None = None
        rows = np.zeros((len(Layout._fields) - 1, len(trees), self.leaves), np.int32)
        self.layout = Layout(np.zeros(len(trees), np.int32), *rows)
        self.layout.rank.fill(-1)
        self.layout.holder.fill(self.leaves - 1)
        slots, first = hash_names(self.names.buffer, self.names.spans)
        known = slots, self.names.buffer, self.names.spans
        # No name comes before its first occurrence, so the sum is this high only without repeats.
        is_known = not overlapping and 2 * int(first.sum()) == self.leaves * (self.leaves - 1)
        for row, tree in enumerate(trees):
            own = tree.parent, self._shared_events(tree), tree.names.buffer, tree.names.spans
            arguments = known + own
            status = _add_tree(self.layout, row, *arguments, rooted, is_known and row == 0)
            if status == _FOREIGN_LEAF:
                raise _leaves_differ(trees[0], tree)
            if status != _FINE and self._unlabelled is None:
                self._unlabelled = tree, status
        if not overlapping and self.layout.rank.min() < 0:
            raise _leaves_differ(trees[0], trees[self.layout.rank.min(axis=1).argmin()])

    def _shared_events(self, tree: Tree) -> Indices:
        if len(tree.event_names) == len(EVENT_NAMES):
            return tree.event
        codes = {name: code for code, name in enumerate(self.event_names)}
        shared = [codes.setdefault(name, len(codes)) for name in tree.event_names]
        self.event_names = tuple(codes)
        event = np.array(shared, np.int32)[tree.event]
        event.setflags(write=False)  # as a Tree's, or the kernel would compile twice
        return event

    def require_events(self, needed_by: str) -> None:
        if self._unlabelled is None:
            return
        tree, node = self._unlabelled
        lack = f"{tree.describe(node)} has none" if tree.has_events else "this tree has no events"
        raise InputError(
            f"{tree.place}: {needed_by} needs an event on every inner node, but {lack}. Label the "
            "tree with --label-from reconciliation, overlap, names or tag:KEY."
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


def pair_by_pair(function: Callable[[int, int], float]) -> PairFunction:
    """For a metric that is not one kernel."""
    return lambda first, second: np.array(
        list(map(function, first.tolist(), second.tolist())), np.float64
    )
