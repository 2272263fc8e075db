"""Many trees end to end, so that one call of a kernel or of NumPy serves them all."""

from collections.abc import Hashable, Mapping, Sequence
from itertools import accumulate, chain
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from reconbench.base.kernels import kernel
from reconbench.trees import shape
from reconbench.trees.columns import ChangedTrees, RouteColumn
from reconbench.trees.events import EVENT_NAMES, TRANSFER
from reconbench.trees.names import Indices, Names, frozen, hash_names, probe
from reconbench.trees.routes import bypassed
from reconbench.trees.tree import Tree, cached_property

Mask = NDArray[np.bool_]
_Bytes = NDArray[np.uint8]
_Longs = NDArray[np.int64]

# The fields of a Tree that have an entry for each node.
_COLUMNS = frozenset(("parent", "names", "length", "event", "species", "comments", "routes"))
# What a stack works out from `parent` alone.
_OF_SHAPE = frozenset(("tree_of", "above", "leaves", "is_leaf", "subtree_start"))
_NO_TEXT = np.zeros(0, np.uint8)
_LONE_NODE = Tree(np.full(1, -1, np.int32), Names.blank(1))


def _end_to_end(arrays: Sequence[NDArray[Any]]) -> NDArray[Any]:
    return arrays[0] if len(arrays) == 1 else frozen(np.concatenate(arrays))


class LeafMatch(NamedTuple):
    """How the leaves of a stack compare with those of other trees."""

    fits: Mask  # for each tree, whether it has exactly the other tree's leaves
    places: Indices  # for each leaf of such a tree, its place among all the others' leaves


@kernel
def _match_runs(
    buffer: _Bytes, spans: Indices, wanted: _Longs, query: _Bytes, found: Indices, ends: _Longs
) -> tuple[Mask, Indices]:
    """Look up each run `found[ends[i]:ends[i + 1]]` among the `spans` that `wanted[i]` bounds.

    `unused` counts how often each name may still occur. Its extra last entry is always 0, and
    stands for the place -1, which is a name that was not expected.
    """
    fits, places = np.zeros(len(wanted), np.bool_), np.empty(len(found), np.int32)
    slots = firsts = np.empty(0, np.int32)
    for run in range(len(wanted)):
        expected = spans[wanted[run, 0] : wanted[run, 1]]
        if run == 0 or wanted[run, 0] != wanted[run - 1, 0]:
            slots, firsts = hash_names(buffer, expected)
        unused = np.zeros(len(expected) + 1, np.int32)
        for place in firsts:
            unused[place] += 1
        fits[run] = ends[run + 1] - ends[run] == len(expected)
        for leaf in range(ends[run], ends[run + 1]):
            place = slots[probe(slots, buffer, expected, query, found[leaf, 0], found[leaf, 1])]
            unused[place] -= 1
            fits[run] &= unused[place] >= 0
            places[leaf] = wanted[run, 0] + place
    return fits, places


class Stack:
    """Many trees, with their nodes end to end.

    Tree `i` has the nodes from `start[i]` up to `start[i + 1]`. A *column*, such as `event` or
    `names`, has an entry for each node of each tree, and is joined when it is first used.

    In `parent`, each tree numbers its own nodes from 0. Everywhere else, as in `above` and
    `leaves`, nodes are numbered through the whole stack.
    """

    def __init__(self, trees: Sequence[Tree]) -> None:
        self.trees = trees
        if not isinstance(trees, ChangedTrees):
            start = np.array([0, *accumulate([len(tree.parent) for tree in trees])], np.int64)
            trees = ChangedTrees(trees, start, {}, {})
        self._changes = trees
        self.start = trees.start
        # A changed column takes the place of the cached property of the same name.
        vars(self).update(trees.columns)
        if isinstance(trees.columns.get("length"), Names):
            del self.length  # These lengths are still text. The property converts them if needed.
        # A metric keeps here what it computes once for all the trees.
        self.memo: dict[Hashable, Any] = {}

    @staticmethod
    def of_shapes(start: NDArray[np.int64], parent: Indices, **fields: Any) -> "Stack":
        """Make a stack from parents alone. Other `fields` are given as they are to `replace`."""
        blank = Names(_NO_TEXT, np.zeros((len(parent), 2), np.int32))
        columns: dict[str, Any] = dict.fromkeys(("names", "length", "species", "comments"), blank)
        if "event" not in fields:
            columns["event"] = np.zeros(len(parent), np.int32)
        stack: Stack = StackOfOne(_LONE_NODE)
        if len(start) != 2:
            stack = Stack(ChangedTrees([_LONE_NODE] * (len(start) - 1), start, {}, {}))
        return stack.replace(parent=parent, **columns | fields)

    def __len__(self) -> int:
        return len(self.trees)

    def nodes_of(self, tree: int) -> slice:
        return slice(self.start[tree], self.start[tree + 1])

    def any_by_tree(self, nodes: Mask) -> Mask:
        """Which trees have one of the nodes in the mask."""
        return np.logical_or.reduceat(nodes, self.start[:-1])

    def firsts_by_tree(self, nodes: Mask | Indices) -> list[tuple[Tree, int]]:
        """List each tree that has a node that is not 0, with its own number for the first."""
        chosen = nodes.nonzero()[0]
        if not len(chosen):
            return []
        owners, firsts = np.unique(self.tree_of[chosen], return_index=True)
        own_numbers = chosen[firsts] - self.start[owners]
        pairs = zip(owners.tolist(), own_numbers.tolist(), strict=True)
        return [(self.trees[owner], node) for owner, node in pairs]

    def replace(
        self,
        start: NDArray[np.int64] | None = None,
        by_tree: Mapping[str, Sequence[Any]] | None = None,
        **fields: Any,
    ) -> "Stack":
        """Like `Tree.replace`, for every tree. A new tree is made only if it is asked for.

        A column is given for the whole stack. If the trees' sizes change, all columns must be
        given, with a new `start`. A field in `by_tree` has a value for each tree.
        """
        earlier = self._changes
        columns = dict(earlier.columns)
        per_tree = dict(earlier.fields)
        for key, value in fields.items():
            if key in _COLUMNS:
                columns[key] = frozen(value) if isinstance(value, np.ndarray) else value
            else:
                per_tree[key] = [value] * len(self)
        per_tree.update(by_tree or {})
        start = self.start if start is None else start
        stack = Stack(ChangedTrees(earlier.originals, start, columns, per_tree))
        if "parent" not in fields:  # The shapes are the same, so keep what is cached and unchanged.
            cached = vars(self)
            still_valid = (_OF_SHAPE | _COLUMNS) - columns.keys()
            for key in cached.keys() & still_valid:
                vars(stack)[key] = cached[key]
        return stack

    def with_nodes(self, kept: Mask) -> "Stack":
        """Like `Tree.with_nodes`, for every tree. Each tree must keep at least one node."""
        nodes = kept.nonzero()[0]
        start = nodes.searchsorted(self.start)
        above, length = shape.bypass(self.above, self.length, kept)
        parent = np.maximum(above - start[self.tree_of[nodes]], -1).astype(np.int32)
        routes = self.routes
        if len(routes.nodes):
            given = routes.by_node()
            routes = RouteColumn.of_nodes(bypassed(given, self.above.tolist(), self.species, kept))
        is_lost_transfer = ~kept & (self.event == TRANSFER)
        newly_lost = np.add.reduceat(is_lost_transfer, self.start[:-1], dtype=np.int64)
        return self.replace(
            start,
            by_tree={"lost_transfers": (newly_lost + self.each("lost_transfers")).tolist()},
            parent=parent,
            length=length,
            names=self.names.take(nodes),
            event=self.event[nodes],
            event_names=self.event_names,
            species=self.species.take(nodes),
            comments=self.comments.take(nodes),
            routes=routes,
        )

    def then(self, other: "Stack") -> "Stack":
        """Make a stack of this stack's trees, followed by the other's."""
        # Joining columns does not pay for two trees, and is wrong if their event codes differ.
        has_usual_events = self.event_names == other.event_names == EVENT_NAMES
        if len(self) + len(other) == 2 or not has_usual_events:
            return Stack([*self.trees, *other.trees])
        own, theirs = self._changes, other._changes
        columns: dict[str, Any] = {}
        for key in {"parent", "event", "names", "species", *own.columns, *theirs.columns}:
            first, second = getattr(self, key), getattr(other, key)
            if isinstance(first, RouteColumn):
                columns[key] = first.then(second, len(self.parent))
            elif isinstance(first, Names):
                columns[key] = Names.joined([first, second])
            else:
                columns[key] = _end_to_end([first, second])
        fields = {key: [*self.each(key), *other.each(key)] for key in {*own.fields, *theirs.fields}}
        start = np.concatenate((self.start, other.start[1:] + self.start[-1]))
        return Stack(ChangedTrees([*own.originals, *theirs.originals], start, columns, fields))

    @property
    def originals(self) -> Sequence[Tree]:
        """The trees as they were before any `replace`. Unlike `trees`, they cost nothing to get."""
        return self._changes.originals

    def each(self, field: str) -> Sequence[Any]:
        """Each tree's value of an attribute. It does not see a column that `replace` changed."""
        changes = self._changes
        return changes.fields.get(field) or list(map(attrgetter(field), changes.originals))

    @cached_property
    def parent(self) -> Indices:
        return _end_to_end(self.each("parent"))

    @cached_property
    def event(self) -> Indices:
        """Each node's event, as an index into the stack's `event_names`."""
        if self.event_names == EVENT_NAMES:
            return _end_to_end(self.each("event"))
        # Trees with further kinds of event number them in their own ways.
        recoded = []
        for names, event in zip(self.each("event_names"), self.each("event"), strict=True):
            code_in_stack = np.array(list(map(self.event_names.index, names)), np.int32)
            recoded.append(code_in_stack[event])
        return frozen(np.concatenate(recoded))

    @cached_property
    def event_names(self) -> tuple[str, ...]:
        """Every kind of event that any of the trees has a name for."""
        kinds, *others = dict.fromkeys(self.each("event_names"))
        return tuple(dict.fromkeys(chain(kinds, *others))) if others else kinds

    @cached_property
    def names(self) -> Names:
        return Names.joined(self.each("names"))

    @cached_property
    def species(self) -> Names:
        return Names.joined(self.each("species"))

    @cached_property
    def comments(self) -> Names:
        return Names.joined(self.each("comments"))

    @cached_property
    def routes(self) -> RouteColumn:
        return RouteColumn.of(self.originals, self.start)

    @cached_property
    def length(self) -> NDArray[np.float64]:
        given = self._changes.columns.get("length")
        texts: Sequence[Any] = self.each("_length") if given is None else [given]
        if all(isinstance(text, Names) for text in texts):
            return frozen(Names.joined(texts).numbers())  # One call converts all the trees' text.
        return _end_to_end(self.each("length"))

    @cached_property
    def tree_of(self) -> Indices:
        """The tree of each node."""
        return np.arange(len(self.trees), dtype=np.int32).repeat(self.start[1:] - self.start[:-1])

    @cached_property
    def above(self) -> Indices:
        """Each node's parent, by its number in the stack; -1 at the roots."""
        if len(self.trees) == 1:
            return self.parent
        above = (self.parent + self.start[self.tree_of]).astype(np.int32)
        above[self.roots] = -1
        return frozen(above)

    @property
    def roots(self) -> NDArray[np.int64]:
        return self.start[1:] - 1

    @cached_property
    def leaves(self) -> Indices:
        return frozen(shape.leaf_nodes(self.above))

    @property
    def leaf_names(self) -> Names:
        return self.names.take(self.leaves)

    @cached_property
    def is_leaf(self) -> Mask:
        mask = np.zeros(len(self.parent), np.bool_)
        mask[self.leaves] = True
        return frozen(mask)

    @cached_property
    def subtree_start(self) -> Indices:
        return frozen(shape.subtree_starts(self.above))

    @cached_property
    def rooted(self) -> Mask:
        """`Tree.rooted` of each tree."""
        declared = self.each("declared_rooted")
        if None not in declared:
            return np.array(declared)
        root_is_binary = self.child_counts()[self.roots] <= 2
        seems_rooted = (self.any_by_tree(self.event > 0) | root_is_binary).tolist()
        pairs = zip(declared, seems_rooted, strict=True)
        return np.array([seems if said is None else said for said, seems in pairs])

    def child_counts(self) -> NDArray[np.intp]:
        """The number of children of each node."""
        # Adding 1 moves the -1 of the roots to an entry of its own, which is then dropped.
        return np.bincount(self.above + 1, minlength=len(self.above) + 1)[1:]

    @cached_property
    def has_transfers(self) -> Mask:
        """`Tree.has_transfers` of each tree."""
        moves = self.event == TRANSFER
        nodes, routes, codes = self.routes
        if len(nodes):
            counts = self.parent[nodes] >= 0  # The route of a root may hold only a stem.
            counts[~counts] = [routes[code].has_transfer for code in codes[~counts].tolist()]
            moves[nodes[counts]] = True
        return np.logical_or(self.any_by_tree(moves), self.each("lost_transfers"))

    def match_leaves(self, others: "Stack") -> LeafMatch:
        """Compare each tree's leaves with those of the tree at the same place among the others.

        If there is one other tree, all are compared with it. A repeated name must be repeated as
        often.
        """
        bounds = others.leaves.searchsorted(others.start)
        wanted = np.empty((len(self), 2), np.int64)
        wanted[:, 0], wanted[:, 1] = bounds[:-1], bounds[1:]
        names, own = others.leaf_names, self.leaf_names
        ends = self.leaves.searchsorted(self.start)
        fits, places = _match_runs(names.buffer, names.spans, wanted, own.buffer, own.spans, ends)
        return LeafMatch(fits, places)


class StackOfOne(Stack):
    """The same as `Stack([tree])`, but faster, since no column is joined or cut.

    A function for one tree gives it to the function for a stack.
    """

    def __init__(self, tree: Tree) -> None:
        self._tree = tree
        self.trees = [tree]
        self.start = np.array([0, len(tree.parent)], np.int64)
        self.parent = self.above = tree.parent
        self.event, self.event_names = tree.event, tree.event_names
        self.names, self.species, self.comments = tree.names, tree.species, tree.comments
        self.memo = {}

    def replace(
        self,
        start: NDArray[np.int64] | None = None,
        by_tree: Mapping[str, Sequence[Any]] | None = None,
        **fields: Any,
    ) -> "Stack":
        if "routes" in fields:
            fields["routes"] = fields["routes"].by_node()
        if by_tree:
            fields |= {key: value for key, (value,) in by_tree.items()}
        for key in ("parent", "event"):
            if key in fields:
                frozen(fields[key])
        return StackOfOne(self._tree._changed(fields))

    def with_nodes(self, kept: Mask) -> "Stack":
        return StackOfOne(self._tree.with_nodes(kept).replace(optima=self._tree.optima))

    def each(self, field: str) -> Sequence[Any]:
        return [getattr(self._tree, field)]

    @cached_property
    def _changes(self) -> ChangedTrees:  # type: ignore[override]
        return ChangedTrees(self.trees, self.start, {}, {})

    @cached_property
    def length(self) -> NDArray[np.float64]:
        return self._tree.length

    @cached_property
    def leaves(self) -> Indices:
        return self._tree.leaves
