"""A species tree, indexed: its nodes by name and by clade."""

import re
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from reconbench.base.errors import InputError, some_of
from reconbench.base.kernels import inline, to_int
from reconbench.trees.edit import children_from
from reconbench.trees.keys import salted
from reconbench.trees.lca import lca_of, lca_table
from reconbench.trees.names import Indices, Names, hash_names, look_up
from reconbench.trees.tree import Tree

# What a look-up gives in place of a node: for no name, for a name that the species tree lacks,
# and for a name that several of its nodes have.
NONE, UNKNOWN, AMBIGUOUS = -1, -2, -3
ALE_PREFIX = "ALE_"  # before a species that is known only by the number that ALE gave it
_ZOMBI_ROOT = "Root"  # Zombi's events have this name, even where its species tree omits it.
# TreeBeST writes `HUMAN*-9606.comment`. Each addition is optional, and the star's place varies.
_TREEBEST_NAME = re.compile(r"(.*?)\*?(?:-\*?(\d+)(?:\..*)?|(?<=\*)\..*)?", re.DOTALL)


class SpeciesArrays(NamedTuple):
    """A species tree for kernels. The daughters of `s` are `daughters[first[s]:first[s + 1]]`."""

    parent: Indices
    table: Indices
    depth: Indices
    start: Indices
    daughters: Indices
    first: NDArray[np.int64]


@inline
def daughter_towards(tree: SpeciesArrays, species: int, descendant: int) -> int:
    """The daughter of a species that leads to one of its descendants.

    In postorder it is the first daughter that does not come before the descendant, so a binary
    search finds it.
    """
    low, high = tree.first[species], tree.first[species + 1] - 1
    while low < high:
        middle = (low + high) >> 1
        if tree.daughters[middle] < descendant:
            low = middle + 1
        else:
            high = middle
    return to_int(tree.daughters[low])


def found_by(find: Callable[[str], int], names: Names) -> Indices:
    """Apply `find` to every name, with one call for each distinct one."""
    distinct, codes = names.codes()
    return np.array(list(map(find, distinct)), np.int32)[codes]


class SpeciesIndex:
    """What reconciliation needs of a species tree."""

    def __init__(self, tree: Tree) -> None:
        if tree.repeated_leaves:
            raise InputError(
                f"the species tree has {some_of(tree.repeated_leaves)} more than once.",
                "Give each species one leaf.",
                place=tree.place,
            )
        self.parent = tree.parent
        self.depth = tree.depth
        self.is_leaf = tree.is_leaf
        self.place = tree.place
        self._salt = tree.salt
        self.start = tree.subtree_start
        self.table = lca_table(tree.parent)
        names = list(tree.names)
        # A node is known by its name and its species tag, and in TreeBeST also by its taxon id.
        aliases = [list(tree.species), names]
        if any("*" in name for name in names):
            parts = [found for name in names if (found := _TREEBEST_NAME.fullmatch(name))]
            names = [found[1] for found in parts]
            aliases = [[found[2] or "" for found in parts], names, *aliases]
        self.node_of: dict[str, int] = {}
        for column in aliases:  # later columns win
            self.node_of |= self._nodes_by_name(column)
        self.node_of[""] = NONE
        # A name that does not identify its node is of no use on a gene tree.
        self.names = Names.of(
            name if self.node_of[name] == node else "" for node, name in enumerate(names)
        )

    def _nodes_by_name(self, names: list[str]) -> dict[str, int]:
        nodes: dict[str, int] = {}
        for node, name in enumerate(names):
            nodes[name] = AMBIGUOUS if name in nodes else node
        # A support value of 1 must not hide a species called 1.
        leaves = np.flatnonzero(self.is_leaf).tolist()
        if len({names[leaf] for leaf in leaves}) == len(leaves):
            nodes |= {names[leaf]: leaf for leaf in leaves}
        return nodes

    @cached_property
    def extant(self) -> dict[str, int]:
        """The living species, under each of their names."""
        return {name: n for name, n in self.node_of.items() if n >= 0 and self.is_leaf[n]}

    @cached_property
    def children(self) -> list[list[int]]:
        return children_from(self.parent)

    @cached_property
    def children_by_name(self) -> list[list[int]]:
        """Each node's children, sorted by their first species' `salted` names."""
        nodes = zip(self.names, self.is_leaf, strict=True)
        first = [salted(name, self._salt) if is_leaf else "" for name, is_leaf in nodes]
        found = []
        for node, children in enumerate(self.children):
            ordered = sorted(children, key=first.__getitem__)
            found.append(ordered)
            if ordered:
                first[node] = first[ordered[0]]
        return found

    @cached_property
    def by_name(self) -> Indices:
        """The nodes in the postorder that follows `children_by_name`."""
        order = []
        pending = [len(self.parent) - 1]
        while pending:
            node = pending.pop()
            order.append(node)
            pending += self.children_by_name[node]
        return np.array(order[::-1], np.int32)

    @cached_property
    def is_binary(self) -> bool:
        return len(self.parent) == 2 * np.count_nonzero(self.is_leaf) - 1

    @cached_property
    def labels(self) -> list[str]:
        """A name for every node. One that has none is called `a+b`, after two species below it."""
        labels = list(self.names)
        last_leaf = 0
        for node, first_leaf in enumerate(self.start.tolist()):
            if first_leaf == node:
                last_leaf = node
            if not labels[node]:
                labels[node] = f"{labels[first_leaf]}+{labels[last_leaf]}"
        return labels

    @cached_property
    def label_names(self) -> Names:
        """The `labels`, and "" for NONE."""
        return Names.of([*self.labels, ""])

    @cached_property
    def arrays(self) -> SpeciesArrays:
        daughters = np.argsort(self.parent[:-1], kind="stable").astype(np.int32)
        first = np.searchsorted(self.parent[daughters], np.arange(len(self.parent) + 1))
        return SpeciesArrays(
            parent=self.parent,
            table=self.table,
            depth=self.depth,
            start=self.start,
            daughters=daughters,
            first=first,
        )

    @cached_property
    def _hashed(self) -> tuple[Indices, Names, Indices]:
        """`node_of` in the form that `look_up` takes: a hash table, its names and their nodes."""
        names = Names.of(self.node_of)
        slots, _ = hash_names(names.buffer, names.spans)
        return slots, names, np.array([*self.node_of.values(), UNKNOWN], np.int32)

    @cached_property
    def _ale_numbers(self) -> dict[str, int]:
        """The inner nodes, by the numbers that ALE gives them.

        ALE first numbers the leaves in the order of their names. Then, round by round, it numbers
        each parent of a node of the last round, if all the children of that parent have numbers.
        """
        last_round = sorted(np.flatnonzero(self.is_leaf).tolist(), key=self.labels.__getitem__)
        numbered = set(last_round)
        inner = {}
        while last_round:
            parents = self.parent[last_round].tolist()
            last_round = []
            for node in parents:
                if node >= 0 and node not in numbered and numbered.issuperset(self.children[node]):
                    inner[str(len(numbered))] = node
                    numbered.add(node)
                    last_round.append(node)
        return inner

    def find_exact(self, names: Names) -> Indices:
        """Like `find_all`, but a name that is written in another way is UNKNOWN."""
        slots, known, nodes = self._hashed
        return look_up(slots, known.buffer, known.spans, nodes, names.buffer, names.spans)

    def find_all(self, names: Names) -> Indices:
        """Like `find`, for many names. A kernel finds the exact ones, and `find` the rest."""
        found = self.find_exact(names)
        others = (found == UNKNOWN).nonzero()[0]
        if len(others):
            found[others] = found_by(self.find, names.take(others))
        return found

    def lca(self, one: int, other: int) -> int:
        return int(lca_of(self.parent, self.table, one, other))

    def find(self, name: str) -> int:
        """The node that has this name or label. It is NONE for "", or else UNKNOWN or AMBIGUOUS."""
        if name in self.node_of:
            return self.node_of[name]
        if (joined := name.replace(" ", "_")) in self.node_of:
            return self.node_of[joined]
        if name == _ZOMBI_ROOT and not self.names[-1]:
            return len(self.parent) - 1
        if name.startswith(ALE_PREFIX):
            number = name.removeprefix(ALE_PREFIX)
            return self._ale_numbers.get(number, self.extant.get(number, UNKNOWN))
        for plus in re.finditer(r"\+", name):
            ends = name[: plus.start()], name[plus.end() :]
            if all(end in self.extant for end in ends):
                return self.lca(self.extant[ends[0]], self.extant[ends[1]])
        return UNKNOWN

    def image(self, other: "SpeciesIndex") -> list[int] | None:
        """Where each node of another species tree lies in this one; None if they share no species.

        A species is its clade, so it lies at the LCA of those of its leaves that are here. A
        lineage with none lies where it split from one that has.
        """
        image = [NONE] * len(other.parent)
        for name, leaf in other.extant.items():
            image[leaf] = max(image[leaf], self.extant.get(name, NONE))
        parent = other.parent.tolist()
        for node, above in enumerate(parent[:-1]):
            if image[node] >= 0:
                known = image[above]
                image[above] = image[node] if known < 0 else self.lca(known, image[node])
        for node in reversed(range(len(parent) - 1)):
            if image[node] < 0:
                image[node] = image[parent[node]]
        return image if image[-1] >= 0 else None

    def has_clades_of(self, other: "SpeciesIndex") -> bool:
        """Whether the two are the same tree, apart from inner names and the order of children."""
        if len(self.parent) != len(other.parent):
            return False
        if np.count_nonzero(self.is_leaf) != np.count_nonzero(other.is_leaf):
            return False
        nodes = self.image(other)
        if nodes is None or len(set(nodes)) != len(nodes):
            return False
        image = np.array(nodes)
        return bool((self.parent[image[:-1]] == image[other.parent[:-1]]).all())


_indexes: WeakKeyDictionary[Tree, SpeciesIndex] = WeakKeyDictionary()


def species_index(species_tree: Tree) -> SpeciesIndex:
    """The index of a species tree. It is built once, and kept as long as the tree exists."""
    index = _indexes.get(species_tree)
    if index is None:
        index = _indexes[species_tree] = SpeciesIndex(species_tree)
    return index
