"""The immutable, flat tree."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from importlib import import_module
from operator import itemgetter
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from reconbench.errors import InputError
from reconbench.trees import newick, shape
from reconbench.trees.events import EVENT_NAMES, NO_EVENT, TRANSFER
from reconbench.trees.names import Indices, Names, frozen
from reconbench.trees.routes import STAYS, Hop, Routes, bypassed
from reconbench.trees.tags import OPTIMA, name_tags, parse_tags

if TYPE_CHECKING:
    from functools import cached_property
else:

    class cached_property:
        """The standard one takes a lock before Python 3.12, which costs more than most of these."""

        def __init__(self, function: Callable[[Any], Any]) -> None:
            self._function, self.__doc__ = function, function.__doc__

        def __get__(self, tree: Any, owner: type) -> Any:
            if tree is None:
                return self
            value = vars(tree)[self._function.__name__] = self._function(tree)
            return value


_OF_SHAPE = {"leaves", "is_leaf", "depth", "subtree_start"}


class Tree:
    """A tree whose inner nodes may carry events and species.

    Nodes are numbered in postorder, the root last, and none has just one child. Each of `parent`,
    `length`, `event`, `names`, `species` and `comments` has one entry a node.

    Get one from `read_trees`, `parse_trees` or `Tree.from_parents`. The constructor is for the
    package's own readers: it trusts its arrays, and kernels do not check bounds.
    """

    parent: Indices  # -1 at the root
    names: Names
    event: Indices  # codes into `event_names`
    event_names: tuple[str, ...]
    species: Names
    comments: Names  # the `[...]` text that the file had at each node
    declared_rooted: bool | None  # what the file said, if anything
    name: str
    source: str  # the file, for messages
    format: str
    losses: int  # loss tips and loss events that reading removed
    lost_transfers: int  # transfers whose nodes went with a lost or pruned lineage
    routes: Routes  # of the branches that transfers move
    partial: bool  # its program may omit hops, and names ancestral species in its own way
    species_tree: Tree | None  # one that came in the same file
    weight: float | None  # in a sample, if its file gives one
    optima: float | None  # how many histories parsimony found as cheap as this one
    in_percent: bool  # other trees show that its supports are percentages
    _length: NDArray[np.float64] | Names | None

    def __init__(
        self,
        parent: Indices,
        names: Names,
        *,
        length: NDArray[np.float64] | Names | None = None,
        event: Indices | None = None,
        event_names: tuple[str, ...] = EVENT_NAMES,
        species: Names | None = None,
        comments: Names | None = None,
        declared_rooted: bool | None = None,
        name: str = "",
        source: str = "",
        format: str = "",
        losses: int = 0,
        lost_transfers: int = 0,
        routes: Routes | None = None,
        partial: bool = False,
        species_tree: Tree | None = None,
        weight: float | None = None,
        optima: float | None = None,
        in_percent: bool = False,
    ) -> None:
        vars(self).update(
            parent=frozen(parent),
            names=names,
            _length=length,
            event=frozen(np.zeros(len(parent), np.int32) if event is None else event),
            event_names=event_names,
            species=Names.blank(len(parent)) if species is None else species,
            comments=Names.blank(len(parent)) if comments is None else comments,
            declared_rooted=declared_rooted,
            name=name,
            source=source,
            format=format,
            losses=losses,
            lost_transfers=lost_transfers,
            routes=routes or {},
            partial=partial,
            species_tree=species_tree,
            weight=weight,
            optima=optima,
            in_percent=in_percent,
        )

    @classmethod
    def from_parents(
        cls,
        parent: ArrayLike,
        names: Iterable[str],
        *,
        length: ArrayLike | None = None,
        event: ArrayLike | None = None,
        event_names: Sequence[str] = EVENT_NAMES,
        species: Iterable[str] | None = None,
        comments: Iterable[str] | None = None,
        **fields: Any,
    ) -> Tree:
        """Build a tree from each node's parent (-1 for the root), with the nodes in any order.

        Siblings keep their order and unary nodes are suppressed. `event` holds codes into
        `event_names`: 0 for none, 1 speciation, 2 duplication, 3 transfer. Other keywords, such
        as `name` or `declared_rooted`, become attributes.
        """
        parents = np.array(parent, np.int32)
        count = len(parents)
        columns: dict[str, Any] = {
            "names": Names.of(names),
            "length": np.full(count, np.nan) if length is None else np.array(length, np.float64),
            "event": np.zeros(count, np.int32) if event is None else np.array(event, np.int32),
            "species": Names.blank(count) if species is None else Names.of(species),
            "comments": Names.blank(count) if comments is None else Names.of(comments),
        }
        for key, column in columns.items():
            if len(column) != count:
                raise InputError(f"{key} has {len(column)} entries for {count} nodes.")
        roots = np.flatnonzero(parents < 0)
        if len(roots) != 1 or parents.max() >= count:
            raise InputError("parent must hold -1 for one root and a node's index elsewhere.")
        order, ordered_parent = shape.postorder(parents, int(roots[0]))
        if len(order) < count:
            raise InputError("parent has a cycle: some nodes do not descend from the root.")
        if tuple(event_names[: len(EVENT_NAMES)]) != EVENT_NAMES:
            raise InputError(f"event_names must begin with {EVENT_NAMES}.")
        if not 0 <= columns["event"].min() <= columns["event"].max() < len(event_names):
            raise InputError(f"event codes must lie between 0 and {len(event_names) - 1}.")
        columns = {key: column.take(order) for key, column in columns.items()}
        columns["event"][shape.leaf_nodes(frozen(ordered_parent))] = NO_EVENT
        if routes := fields.get("routes"):
            place = np.argsort(order).tolist()
            fields["routes"] = {place[node]: route for node, route in routes.items()}
        tree = cls(ordered_parent, event_names=tuple(event_names), **columns, **fields)
        return tree.with_nodes(shape.branching_nodes(tree.parent, np.ones(count, np.bool_)))

    def _fields(self) -> dict[str, Any]:
        return dict(zip(_ARGUMENTS, _attributes(vars(self)), strict=True))

    def replace(self, **fields: Any) -> Tree:
        """A copy with some of the constructor's arguments changed."""
        if not _SETTLED.issuperset(fields):
            _settle(fields, len(fields.get("parent", self.parent)))
        return self._changed(fields)

    def _changed(self, fields: dict[str, Any]) -> Tree:
        """As `replace`, for values that need no default and no freezing. It is much faster."""
        known, copy = vars(self), Tree.__new__(Tree)
        own = vars(copy)
        own.update(known)
        if len(known) > len(_ARGUMENTS):
            keeps_shape = fields.get("parent", self.parent) is self.parent
            for key in known.keys() & (_CACHED_OF_CONTENT if keeps_shape else _CACHED):
                del own[key]
        own.update(fields)
        if "length" in fields:
            own["_length"] = own.pop("length")
        return copy

    def rebuilt(self, parent: ArrayLike, **fields: Any) -> Tree:
        """As `replace`, for new parents in any order."""
        return Tree.from_parents(
            **(self._fields() | {"length": self.length, "parent": parent} | fields)
        )

    def with_nodes(self, kept: NDArray[np.bool_]) -> Tree:
        """The tree on the nodes in the mask, each hung from its nearest kept ancestor."""
        if kept.all():
            return self
        nodes = np.flatnonzero(kept)
        parent, length = shape.bypass(self.parent, self.length, kept)
        routes = self.routes and bypassed(self.routes, self.parent.tolist(), self.species, kept)
        return self.replace(
            routes=routes,
            optima=None,
            parent=parent,
            length=length,
            names=self.names.take(nodes),
            event=self.event[nodes],
            species=self.species.take(nodes),
            comments=self.comments.take(nodes),
            lost_transfers=self.lost_transfers + int((self.event[~kept] == TRANSFER).sum()),
        )

    def __setattr__(self, key: str, value: object) -> None:
        raise AttributeError("a Tree is immutable; use replace()")

    def __getstate__(self) -> dict[str, Any]:
        return self._fields()

    def __setstate__(self, fields: dict[str, Any]) -> None:
        Tree.__init__(self, **fields)

    def __repr__(self) -> str:
        rooting = "rooted" if self.rooted else "unrooted"
        title = f" {self.name!r}" if self.name else ""
        return f"<Tree{title}: {len(self.leaves)} leaves, {rooting}>"

    def _repr_svg_(self) -> str | None:
        """How a notebook shows it. Drawing is a later layer, so it is loaded by name."""
        picture: str | None = import_module("reconbench.reporting.draw").notebook_picture(self)
        return picture

    @cached_property
    def length(self) -> NDArray[np.float64]:
        """The length of the branch above each node, NaN where there is none."""
        given = self._length
        if given is None:
            given = np.full(len(self.parent), np.nan)
        elif isinstance(given, Names):  # most distances never look, so readers leave it as text
            given = given.numbers()
        return frozen(given)

    @cached_property
    def leaves(self) -> Indices:
        """The nodes that are leaves, from left to right."""
        return frozen(shape.leaf_nodes(self.parent))

    @cached_property
    def is_leaf(self) -> NDArray[np.bool_]:
        mask = np.zeros(len(self.parent), np.bool_)
        mask[self.leaves] = True
        return frozen(mask)

    @cached_property
    def leaf_names(self) -> tuple[str, ...]:
        return tuple(self.names.take(self.leaves))

    @cached_property
    def depth(self) -> Indices:
        """Edges between each node and the root."""
        return frozen(shape.depths(self.parent))

    @cached_property
    def repeated_leaves(self) -> tuple[str, ...]:
        """The names that more than one leaf bears."""
        names, codes = self.names.take(self.leaves).codes()
        return tuple(names[code] for code in np.flatnonzero(np.bincount(codes) > 1))

    @cached_property
    def has_events(self) -> bool:
        return bool(self.event.tobytes().strip(b"\0"))  # on a small tree, far faster than NumPy

    @property
    def has_transfers(self) -> bool:
        return bool(self.lost_transfers or self.routes or (self.event == TRANSFER).any())

    @cached_property
    def rooted(self) -> bool:
        """As declared; else true unless the tree has no events and a root of three or more."""
        if self.declared_rooted is not None:
            return self.declared_rooted
        return self.has_events or self.root_is_binary

    @property
    def root_is_binary(self) -> bool:
        return bool(np.count_nonzero(self.parent == len(self.parent) - 1) <= 2)

    @property
    def place(self) -> str:
        """How a message refers to this tree."""
        title = f"tree {self.name!r}" if self.name else ""
        return ", ".join(filter(None, (self.source, title))) or "the tree"

    @cached_property
    def subtree_start(self) -> Indices:
        """The first node of each node's subtree, which is a leaf."""
        return frozen(shape.subtree_starts(self.parent))

    def outer_leaves(self, node: int | np.integer) -> tuple[str, str]:
        """The names of the first and the last leaf below a node, which is their LCA."""
        last = self.leaves[np.searchsorted(self.leaves, np.int32(node), "right") - 1]
        return self.names[self.subtree_start[node]], self.names[last]

    def describe(self, node: int | np.integer) -> str:
        """How a message refers to a node."""
        first, last = self.outer_leaves(node)
        return (
            f"leaf {first!r}" if self.is_leaf[node] else f"the ancestor of {first!r} and {last!r}"
        )

    def event_at(self, node: int | np.integer) -> str:
        """The name of a node's event, or "" if it has none."""
        return self.event_names[self.event[node]]

    def arrival(self, node: int | np.integer) -> str | None:
        """The recipient, if this is the child that its parent transfers; "" if it is not stated."""
        return self.routes.get(int(node), STAYS).arrival

    def hops(self, node: int | np.integer) -> tuple[Hop, ...]:
        """The (donor, recipient) of each transfer on the branch above that left no other gene."""
        return self.routes.get(int(node), STAYS).hops

    def tags(self, node: int | np.integer) -> dict[str, str]:
        """The `key=value` pairs of a node's NHX or BEAST-style comments."""
        return parse_tags(self.comments[node])

    def _columns(self) -> newick.Columns:
        return newick.Columns(
            self.parent.tolist(),
            self.subtree_start.tolist(),
            self.names,
            self.length.tolist(),
            self.event.tolist(),
            self.event_names,
            self.rooted,
        )

    def to_newick(self, *, with_rooting: bool = True) -> str:
        """Plain Newick. An inner node's event, if it has one, is written as its name.

        It says whether the tree is rooted where its shape does not, unless `with_rooting` is off.
        """
        return newick.write_newick(self._columns(), with_rooting=with_rooting)

    def to_nhx(self, *, with_name: bool = False) -> str:
        """NHX, with names, lengths, the whole reconciliation and any other tags.

        `with_name` adds the tree's name and its weight, as tags of the root.
        """
        partial = self.partial or (self.lost_transfers > 0 and not self.routes)
        about = name_tags(self.name, self.weight) if with_name else {}
        about |= {} if self.optima is None else {OPTIMA: f"{self.optima:.15g}"}
        return newick.write_nhx(
            self._columns(), [*self.species], self.comments, self.routes, partial, about
        )


_ARGUMENTS = tuple(key.lstrip("_") for key in Tree.__annotations__)
_attributes = itemgetter(*Tree.__annotations__)
_CACHED = frozenset(key for key, value in vars(Tree).items() if isinstance(value, cached_property))
_CACHED_OF_CONTENT = _CACHED - _OF_SHAPE
# The arguments that become attributes just as they are given.
_SETTLED = frozenset(_ARGUMENTS) - {"parent", "event", "species", "comments", "routes"}


def _settle(fields: dict[str, Any], nodes: int) -> None:
    """Freeze the arrays among the changed fields of a tree, and fill in the defaults."""
    for key, value in fields.items():
        if key in ("parent", "event"):
            fields[key] = frozen(np.zeros(nodes, np.int32) if value is None else value)
        elif key not in _ARGUMENTS:
            raise TypeError(f"a Tree has no field {key!r}")
        elif value is None and key == "routes":
            fields[key] = {}
        elif value is None and key in ("species", "comments"):
            fields[key] = Names.blank(nodes)
