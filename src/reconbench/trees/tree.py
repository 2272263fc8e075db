"""The immutable, flat tree."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from importlib import import_module
from operator import itemgetter
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from reconbench.base.errors import InputError
from reconbench.trees import newick, shape
from reconbench.trees.events import EVENT_NAMES, NO_EVENT, TRANSFER
from reconbench.trees.names import Indices, Names, frozen
from reconbench.trees.routes import STAYS, Hop, Routes, Stem, bypassed
from reconbench.trees.tags import OPTIMA, name_tags, parse_tags

if TYPE_CHECKING:
    from functools import cached_property
else:

    class cached_property:
        """Like `functools.cached_property`, but without the slow lock that it has before 3.12."""

        def __init__(self, function: Callable[[Any], Any]) -> None:
            self._function = function
            self.__doc__ = function.__doc__

        def __get__(self, tree: Any, owner: type) -> Any:
            if tree is None:
                return self
            value = vars(tree)[self._function.__name__] = self._function(tree)
            return value


# The cached properties that depend on `parent` alone.
_OF_SHAPE = {"leaves", "is_leaf", "depth", "subtree_start"}


class Tree:
    """An immutable tree, whose inner nodes may have events and species.

    Nodes are numbered in postorder, so children come before their parent and the root is last. No
    node has exactly one child. `parent`, `length`, `event`, `names`, `species` and `comments` each
    have one entry for every node.

    Get a tree from `read_trees`, `parse_trees` or `Tree.from_parents`. The constructor is only for
    the package's own readers, because it does not check its arrays.

    Example:
        >>> (tree,) = rb.parse_trees("((a_1,a_2)D,b_1)S;")
        >>> tree.leaf_names
        ('a_1', 'a_2', 'b_1')
        >>> tree.parent.tolist()
        [2, 2, 4, 4, -1]
        >>> tree.event_at(2), tree.rooted
        ('duplication', True)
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
    losses: int  # how many loss tips and loss events were removed in reading
    lost_transfers: int  # how many transfer nodes were removed with a lost or pruned lineage
    routes: Routes  # by node, for the branches that a transfer moves, and for a root with a stem
    partial: bool  # its program may omit hops, and names ancestral species in its own way
    species_tree: Tree | None  # the species tree that came in the same file
    weight: float | None  # its weight in a sample, if its file gives one
    optima: float | None  # how many histories have the least cost, if parsimony made this one
    in_percent: bool  # other trees show that its supports are percentages
    salt: str  # if given, its names may reveal the true tree, so only their hashes break ties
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
        salt: str = "",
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
            salt=salt,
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
        """Build a tree from the parent of each node. The nodes may be in any order.

        The tree numbers its nodes again, in postorder. Siblings keep their order. A node with only
        one child is removed, and its branch length is added to the child's.

        Args:
            parent: The index of each node's parent, and -1 for the root.
            names: Each node's name, or "" for none.
            length: The length of the branch above each node, or NaN for none.
            event: Each node's event, as an index into `event_names`: 0 for none, 1 for a
                speciation, 2 for a duplication and 3 for a transfer. A leaf's event is ignored.
            event_names: The names of the events. Add your own kinds after the default four.
            species: Each node's species, or "" for none.
            comments: Each node's Newick comments, with their square brackets.
            **fields: Other attributes of the tree, such as `name` or `declared_rooted`.

        Returns:
            The new tree.

        Raises:
            InputError: If `parent` does not describe one tree, if an argument has the wrong
                number of entries, or if an event is not in `event_names`.

        Example:
            >>> tree = rb.Tree.from_parents(
            ...     [-1, 0, 0, 1, 1], ["", "", "c", "a", "b"], event=[1, 2, 0, 0, 0]
            ... )
            >>> tree.to_newick()
            '((a,b)duplication,c)speciation;'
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
                raise InputError(f"{key} has {len(column)} entries, but there are {count} nodes.")
        order, ordered_parent = _checked_postorder(parents)
        if tuple(event_names[: len(EVENT_NAMES)]) != EVENT_NAMES:
            raise InputError(f"event_names must begin with {EVENT_NAMES}.")
        if not 0 <= columns["event"].min() <= columns["event"].max() < len(event_names):
            raise InputError(f"event codes must lie between 0 and {len(event_names) - 1}.")
        columns = {key: column.take(order) for key, column in columns.items()}
        columns["event"][shape.leaf_nodes(frozen(ordered_parent))] = NO_EVENT
        if routes := fields.get("routes"):
            new_number = np.argsort(order).tolist()
            fields["routes"] = {new_number[node]: route for node, route in routes.items()}
        tree = cls(ordered_parent, event_names=tuple(event_names), **columns, **fields)
        return tree.with_nodes(shape.branching_nodes(tree.parent, np.ones(count, np.bool_)))

    def _fields(self) -> dict[str, Any]:
        return dict(zip(_ARGUMENTS, _attributes(vars(self)), strict=True))

    def replace(self, **fields: Any) -> Tree:
        """Make a copy of the tree with some attributes changed.

        Use it for attributes of the whole tree, such as `name`, `weight`, `declared_rooted` or
        `species_tree`. The values are not checked or converted. To change something that has an
        entry for each node, use `Tree.from_parents`, which does check.

        Args:
            **fields: The new value of each attribute to change.

        Returns:
            A new tree. The original is unchanged.

        Raises:
            TypeError: If a tree has no such attribute.

        Example:
            >>> (tree,) = rb.parse_trees("(a,b,c);")
            >>> tree.rooted
            False
            >>> tree.replace(name="family_1", declared_rooted=True)
            <Tree 'family_1': 3 leaves, rooted>
        """
        if not _STORED_AS_GIVEN.issuperset(fields):
            _freeze_and_fill_in(fields, len(fields.get("parent", self.parent)))
        return self._changed(fields)

    def _changed(self, fields: dict[str, Any]) -> Tree:
        """A faster `replace`, for values that need no default and are read-only already."""
        new = vars(self).copy()
        if len(new) > len(_ARGUMENTS):  # Some properties are cached, and may now be out of date.
            keeps_shape = fields.get("parent", self.parent) is self.parent
            for key in new.keys() & (_CACHED_OF_CONTENT if keeps_shape else _CACHED):
                del new[key]
        new.update(fields)
        if "length" in fields:
            new["_length"] = new.pop("length")
        copy = Tree.__new__(Tree)
        object.__setattr__(copy, "__dict__", new)
        return copy

    def rebuilt(self, parent: ArrayLike, **fields: Any) -> Tree:
        """Like `replace`, but with new parents, which need not be in postorder."""
        return Tree.from_parents(
            **(self._fields() | {"length": self.length, "parent": parent} | fields)
        )

    def with_nodes(self, kept: NDArray[np.bool_]) -> Tree:
        """Keep only the nodes in the mask. Each becomes a child of its nearest kept ancestor."""
        nodes = kept.nonzero()[0]
        if len(nodes) == len(kept):
            return self
        parent, length = shape.bypass(self.parent, self.length, kept)
        routes = self.routes
        if routes:
            routes = bypassed(routes, self.parent.tolist(), self.species, kept)
        return self.replace(
            routes=routes,
            optima=None,
            parent=parent,
            length=length,
            names=self.names.take(nodes),
            event=self.event[nodes],
            species=self.species.take(nodes),
            comments=self.comments.take(nodes),
            lost_transfers=self.lost_transfers + self.event[~kept].tolist().count(TRANSFER),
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
        """Draw the tree for a notebook. This layer may not import drawing, so it loads it late."""
        picture: str | None = import_module("reconbench.reporting.draw").notebook_picture(self)
        return picture

    @cached_property
    def length(self) -> NDArray[np.float64]:
        """The length of the branch above each node, NaN where there is none."""
        given = self._length
        if given is None:
            given = np.full(len(self.parent), np.nan)
        elif isinstance(given, Names):  # Readers leave lengths as text, as few distances use them.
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
        """The number of branches between each node and the root."""
        return frozen(shape.depths(self.parent))

    @cached_property
    def repeated_leaves(self) -> tuple[str, ...]:
        """The names that more than one leaf has."""
        return tuple(self.names.take(self.leaves).repeated())

    @cached_property
    def has_events(self) -> bool:
        # This is `self.event.any()`, but much faster on a small tree.
        return bool(self.event.tobytes().strip(b"\0"))

    @property
    def has_transfers(self) -> bool:
        return bool(
            self.lost_transfers or has_routed_branch(self) or (self.event == TRANSFER).any()
        )

    @property
    def stem(self) -> Stem | None:
        """The family's `origin`, and the `hops` from there to the root, as its program states them.

        It is None if the family begins at the root, or if its file does not say.
        """
        return self.routes.get(len(self.parent) - 1, STAYS).stem

    @cached_property
    def rooted(self) -> bool:
        """Whether the tree is rooted.

        If its file does not say, a tree is rooted when it has events or its root has two children.
        """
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
        """The names of the first and the last leaf below a node. The node is their LCA."""
        last = self.leaves[np.searchsorted(self.leaves, np.int32(node), "right") - 1]
        return self.names[self.subtree_start[node]], self.names[last]

    def describe(self, node: int | np.integer) -> str:
        """How a message refers to a node."""
        first, last = self.outer_leaves(node)
        if self.is_leaf[node]:
            return f"leaf {first!r}"
        return f"the ancestor of {first!r} and {last!r}"

    def event_at(self, node: int | np.integer) -> str:
        """The name of a node's event, or "" if it has none."""
        return self.event_names[self.event[node]]

    def arrival(self, node: int | np.integer) -> str | None:
        """The species that a transfer at the node's parent sends it to.

        It is None if the node is not transferred, and "" if the recipient is not stated.
        """
        return self.routes.get(int(node), STAYS).arrival

    def hops(self, node: int | np.integer) -> tuple[Hop, ...]:
        """The (donor, recipient) of each transfer on the branch above that left no other gene."""
        return self.routes.get(int(node), STAYS).hops

    def tags(self, node: int | np.integer) -> dict[str, str]:
        """The `key=value` pairs of a node's NHX or BEAST-style comments."""
        return parse_tags(self.comments[node])

    def _columns(self) -> newick.Columns:
        return newick.Columns(
            parent=self.parent.tolist(),
            start=self.subtree_start.tolist(),
            names=self.names,
            lengths=self.length.tolist(),
            events=self.event.tolist(),
            event_names=self.event_names,
            rooted=self.rooted,
        )

    def to_newick(self, *, with_rooting: bool = True) -> str:
        """Write the tree as plain Newick.

        An inner node's event is written in place of its name or support. Species and tags are left
        out; `to_nhx` keeps them. It raises no error for any tree.

        Args:
            with_rooting: Whether to add a mark, such as `[&R]` or `[&U]`, where a reader would
                otherwise guess the rooting wrongly. Some programs refuse such marks.

        Returns:
            The text of the tree, which ends with a semicolon.

        Example:
            >>> (tree,) = rb.parse_trees("[&U]((a:1,b:2)95:1,c:3);")
            >>> tree.to_newick()
            '[&U] ((a:1.0,b:2.0)95:1.0,c:3.0);'
            >>> tree.to_newick(with_rooting=False)
            '((a:1.0,b:2.0)95:1.0,c:3.0);'
        """
        return newick.write_newick(self._columns(), with_rooting=with_rooting)

    def to_nhx(self, *, with_name: bool = False) -> str:
        """Write the tree as NHX, with its names, lengths, reconciliation and other tags.

        `S=` gives a node's species. `D=Y` marks a duplication, `D=N` a speciation, and `H=Y` a
        transfer. `Stem=` gives the family's origin, if that is above the root. It raises no error
        for any tree.

        Args:
            with_name: Whether to add the tree's name and weight, as tags of the root.

        Returns:
            The text of the tree, which ends with a semicolon.

        Example:
            >>> genes, species = rb.parse_trees("(a_1,b_1); (a,b)ab;")
            >>> rb.reconcile(genes, species).to_nhx()
            '(a_1[&&NHX:S=a],b_1[&&NHX:S=b])[&&NHX:S=ab:D=N];'
        """
        about = name_tags(self.name, self.weight) if with_name else {}
        if self.optima is not None:
            about[OPTIMA] = f"{self.optima:.15g}"
        return newick.write_nhx(
            self._columns(),
            species=list(self.species),
            comments=self.comments,
            routes=self.routes,
            partial=may_hide_transfers(self),
            about=about,
        )


def has_routed_branch(tree: Tree) -> bool:
    """Whether the tree says where any of its transfers goes."""
    return any(route.has_transfer for route in tree.routes.values())


def may_hide_transfers(tree: Tree) -> bool:
    """Whether a lineage may move by a transfer that neither a node nor a route shows."""
    return tree.partial or (tree.lost_transfers > 0 and not has_routed_branch(tree))


def _checked_postorder(parents: Indices) -> tuple[Indices, Indices]:
    """Call `shape.postorder`, and refuse parents that do not describe one tree."""
    roots = np.flatnonzero(parents < 0)
    if len(roots) != 1:
        raise InputError(f"parent must have one root, marked by -1, but it has {len(roots)}.")
    if parents.max() >= len(parents):
        raise InputError(f"parent refers to node {parents.max()}, which does not exist.")
    order, ordered_parent = shape.postorder(parents, int(roots[0]))
    if len(order) < len(parents):
        raise InputError("parent has a cycle: some nodes do not descend from the root.")
    return order, ordered_parent


# The constructor's arguments are the class's annotated attributes, with `length` for `_length`.
_ARGUMENTS = tuple(key.lstrip("_") for key in Tree.__annotations__)
_attributes = itemgetter(*Tree.__annotations__)
_CACHED = frozenset(key for key, value in vars(Tree).items() if isinstance(value, cached_property))
_CACHED_OF_CONTENT = _CACHED - _OF_SHAPE
_STORED_AS_GIVEN = frozenset(_ARGUMENTS) - {"parent", "event", "species", "comments", "routes"}


def _freeze_and_fill_in(fields: dict[str, Any], nodes: int) -> None:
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
