"""Trees as rows of arrays, with their leaves numbered alike: what every metric's kernel reads."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reconbench.kernels import kernel, to_int
from reconbench.trees.events import NO_EVENT
from reconbench.trees.names import Indices, preload, probe
from reconbench.trees.shape import branching_nodes, leaf_nodes, subtree_starts

# What became of a row, unless it is a node with no event.
FINE, FOREIGN_LEAF = -1, -2

_LEAVES_IN_CACHE, _PRELOADED = 1 << 14, 128

_Bytes = NDArray[np.uint8]
_Longs = NDArray[np.int64]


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
    leaf_node: Indices  # its number in the Tree
    # by inner node
    parent: Indices
    first: Indices
    size: Indices
    event: Indices
    node: Indices  # its number in the Tree
    # by rank
    filed: Indices  # Day's table: each cluster is filed under its first or its last rank


def empty_layout(rows: int, leaves: int) -> Layout:
    arrays = np.zeros((len(Layout._fields) - 1, rows, leaves), np.int32)
    return Layout(np.zeros(rows, np.int32), *arrays)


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
        layout.leaf_node[row, leaf] = origin[leaves[rank]]
        first[above] = rank
        size[above] += 1
    unlabelled = FINE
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
def _restricted(parent: Indices, leaf_id: Indices) -> tuple[Indices, Indices]:
    """The tree on the leaves that have a number: its nodes in postorder, and their parents."""
    kept = branching_nodes(parent, leaf_id >= 0)
    lists = np.empty((3, len(parent) + 1), np.int32)
    origin, above, heir = lists[0], lists[1], lists[2]
    count = 0
    for node in range(len(parent)):
        count += kept[node]
    done, heir[-1] = count, -1
    for node in range(len(parent) - 1, -1, -1):
        heir[node] = heir[parent[node]]
        if kept[node]:
            done -= 1
            origin[done], above[done], heir[node] = node, heir[node], done
    return origin[:count], above[:count]


@kernel
def _place(
    layout: Layout,
    row: int,
    parent: Indices,
    event: Indices,
    leaf_id: Indices,
    whole: bool,
    rooted: bool,
) -> int:
    """Fill a row from a tree whose leaves are numbered; unless `whole`, only some of them are."""
    layout.rank[row], layout.holder[row] = -1, layout.rank.shape[1] - 1
    if whole:
        origin, above = np.arange(len(parent), dtype=np.int32), parent.copy()
    else:
        origin, above = _restricted(parent, leaf_id)
    if rooted:
        return _lay_out(layout, row, above, origin, leaf_id, event)
    if len(origin) <= 3:  # one leaf or two, and no inner node
        for node in range(min(len(origin), 2)):
            layout.rank[row, leaf_id[origin[node]]] = node
            layout.leaf_node[row, leaf_id[origin[node]]] = origin[node]
        return FINE
    anchor = to_int(0)
    for node in range(len(origin)):
        if leaf_id[origin[node]] == 0:
            anchor = node
    order, hung = _hang_from(above, anchor)
    for at in range(len(order)):
        order[at] = origin[order[at]]
    return _lay_out(layout, row, hung, order, leaf_id, event)


@kernel
def lay_out_trees(
    layout: Layout,
    rows: tuple[int, int],
    nodes: tuple[_Longs, Indices, Indices, _Bytes, Indices],
    table: tuple[Indices, _Bytes, Indices],
    rooted: bool,
    first_is_known: bool,
    status: _Longs,
) -> None:
    """A row for each tree of a stack, with its leaves numbered as in a hash table of names.

    `first_is_known` says that those names are the first tree's own, in order and without repeats.
    An unknown or repeated leaf is a FOREIGN_LEAF, and ends the work.
    """
    start, parents, events, buffer, all_spans = nodes
    slots, known, known_spans = table
    scratch, seen_in = np.empty(_PRELOADED, np.int32), np.full(len(known_spans), -1, np.int32)
    for row in range(rows[0], rows[1]):
        own = slice(start[row], start[row + 1])
        parent, spans, is_known = parents[own], all_spans[own], first_is_known and row == 0
        leaves, leaf_id = leaf_nodes(parent), np.full(len(parent), -1, np.int32)
        for rank, node in enumerate(leaves):
            if rank % _PRELOADED == 0 and len(leaves) > _LEAVES_IN_CACHE and not is_known:
                upcoming = leaves[rank : rank + _PRELOADED]
                preload(slots, known, known_spans, buffer, spans, upcoming, scratch)
            begin, end = spans[node, 0], spans[node, 1]
            leaf_id[node] = (
                rank if is_known else slots[probe(slots, known, known_spans, buffer, begin, end)]
            )
        for node in leaves:
            if leaf_id[node] < 0 or seen_in[leaf_id[node]] == row:
                status[row] = FOREIGN_LEAF
                return
            seen_in[leaf_id[node]] = row
        status[row] = _place(layout, row, parent, events[own], leaf_id, len(leaves) > 0, rooted)


@kernel
def code_leaves(start: _Longs, parent: Indices, buffer: _Bytes, spans: Indices) -> Indices:
    """For each leaf of a stack, the first node that has its name; -1 for inner nodes."""
    capacity = 4
    while capacity < 1.5 * len(parent):
        capacity *= 2
    slots, code = np.full(capacity, -1, np.int32), np.full(len(parent), -1, np.int32)
    for tree in range(len(start) - 1):
        for leaf in leaf_nodes(parent[start[tree] : start[tree + 1]]):
            node = start[tree] + leaf
            slot = probe(slots, buffer, spans, buffer, spans[node, 0], spans[node, 1])
            if slots[slot] < 0:
                slots[slot] = node
            code[node] = slots[slot]
    return code


@kernel
def count_leaves(
    start: _Longs, code: Indices, first: Indices, second: Indices
) -> tuple[Indices, Indices]:
    """Of each pair: the leaves that both trees have, or 0 if a name repeats; and the others."""
    common, others = np.zeros(len(first), np.int32), np.zeros(len(first), np.int32)
    seen_in = np.full(len(code) + 1, -1, np.int32)  # the last is the inner nodes'
    for pair in range(len(first)):
        shared = leaves = repeats = 0
        for side, tree in enumerate((first[pair], second[pair])):
            for name in code[start[tree] : start[tree + 1]]:
                is_leaf, last = name >= 0, seen_in[name]
                leaves += is_leaf
                repeats += is_leaf & (last == 2 * pair + side)
                shared += is_leaf & (last == 2 * pair)
                seen_in[name] = 2 * pair + side
        common[pair], others[pair] = 0 if repeats else shared, leaves - 2 * shared
    return common, others


@kernel
def lay_out_pairs(
    layout: Layout,
    members: Indices,
    whole: NDArray[np.bool_],
    nodes: tuple[_Longs, Indices, Indices, Indices],
    number: Indices,
    rooted: bool,
    status: _Longs,
) -> None:
    """Row `i` and row `i + len(whole)` take a pair of a stack's trees, on the leaves they share.

    `number` is scratch, by leaf code, and is -1 before and after.
    """
    start, parent, event, code = nodes
    for pair in range(len(whole)):
        a, b = members[pair], members[pair + len(whole)]
        in_a, in_b = code[start[a] : start[a + 1]], code[start[b] : start[b + 1]]
        for name in in_b:
            number[name] = -2
        number[-1], count = -1, 0
        for name in in_a:
            is_shared = number[name] == -2
            number[name] = count if is_shared else -1
            count += is_shared
        for row in (pair, pair + len(whole)):
            own = slice(start[members[row]], start[members[row] + 1])
            leaf_id = code[own].copy()
            for node in range(len(leaf_id)):
                leaf_id[node] = number[leaf_id[node]]
            status[row] = _place(layout, row, parent[own], event[own], leaf_id, whole[pair], rooted)
        for name in in_b:
            number[name] = -1
