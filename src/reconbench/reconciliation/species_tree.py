"""A species tree, indexed: its nodes by name and by clade."""

import re
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from reconbench.errors import InputError, some_of
from reconbench.kernels import inline, to_int
from reconbench.trees.edit import children_from
from reconbench.trees.lca import lca_of, lca_table
from reconbench.trees.names import Indices, Names, hash_names, look_up
from reconbench.trees.tree import Tree

NONE, UNKNOWN, AMBIGUOUS = -1, -2, -3
ALE_PREFIX = "ALE_"  # before a species that is known only by the number that ALE gave it
# TreeBeST writes `HUMAN*-9606.comment`; each addition is optional and the star wanders.
_TREEBEST_NAME = re.compile(r"(.*?)\*?(?:-\*?(\d+)(?:\..*)?|(?<=\*)\..*)?", re.DOTALL)


class SpeciesArrays(NamedTuple):
    """For kernels. A species' daughters are `daughters[first[species]:first[species + 1]]`."""

    parent: Indices
    table: Indices
    depth: Indices
    start: Indices
    daughters: Indices
    first: NDArray[np.int64]


@inline
def daughter_towards(tree: SpeciesArrays, species: int, descendant: int) -> int:
    """In postorder, that is the first daughter that does not come before the descendant."""
    low, high = tree.first[species], tree.first[species + 1] - 1
    while low < high:
        middle = (low + high) >> 1
        if tree.daughters[middle] < descendant:
            low = middle + 1
        else:
            high = middle
    return to_int(tree.daughters[low])


def found_by(find: Callable[[str], int], names: Names) -> Indices:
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
        self.start = tree.subtree_start
        self.table = lca_table(tree.parent)
        names = list(tree.names)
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
        """In an order that does not depend on how the tree is written."""
        first = [
            name if is_leaf else "" for name, is_leaf in zip(self.names, self.is_leaf, strict=True)
        ]
        found = []
        for node, children in enumerate(self.children):
            found.append(sorted(children, key=first.__getitem__))
            first[node] = first[found[-1][0]] if children else first[node]
        return found

    @cached_property
    def by_name(self) -> Indices:
        """The nodes in postorder, were the tree written with its `children_by_name`."""
        order, pending = [], [len(self.parent) - 1]
        while pending:
            order.append(pending.pop())
            pending += self.children_by_name[order[-1]]
        return np.array(order[::-1], np.int32)

    @cached_property
    def is_binary(self) -> bool:
        return len(self.parent) == 2 * np.count_nonzero(self.is_leaf) - 1

    @cached_property
    def labels(self) -> list[str]:
        """A name for every node. One that has none is called `a+b`, after two species below it."""
        labels, last = list(self.names), 0
        for node, start in enumerate(self.start.tolist()):
            last = node if start == node else last
            labels[node] = labels[node] or f"{labels[start]}+{labels[last]}"
        return labels

    @cached_property
    def label_names(self) -> Names:
        """The `labels`, and "" for NONE."""
        return Names.of([*self.labels, ""])

    @cached_property
    def arrays(self) -> SpeciesArrays:
        daughters = np.argsort(self.parent[:-1], kind="stable").astype(np.int32)
        first = np.searchsorted(self.parent[daughters], np.arange(len(self.parent) + 1))
        return SpeciesArrays(self.parent, self.table, self.depth, self.start, daughters, first)

    @cached_property
    def _hashed(self) -> tuple[Indices, NDArray[np.uint8], Indices, Indices]:
        names, nodes = Names.of(self.node_of), np.array([*self.node_of.values(), UNKNOWN], np.int32)
        return hash_names(names.buffer, names.spans)[0], names.buffer, names.spans, nodes

    @cached_property
    def _ale_numbers(self) -> dict[str, int]:
        """ALE numbers the leaves by name. Then, round by round, it numbers each parent of a node
        of the last round, if all the children of that parent have numbers.
        """
        last_round = sorted(np.flatnonzero(self.is_leaf).tolist(), key=self.labels.__getitem__)
        numbered, inner = set(last_round), {}
        while last_round:
            parents, last_round = self.parent[last_round].tolist(), []
            for node in parents:
                if node >= 0 and node not in numbered and numbered.issuperset(self.children[node]):
                    inner[str(len(numbered))] = node
                    numbered.add(node)
                    last_round.append(node)
        return inner

    def find_all(self, names: Names) -> Indices:
        """As `find`, for each."""
        found = look_up(*self._hashed, names.buffer, names.spans)
        if len(others := (found == UNKNOWN).nonzero()[0]):
            found[others] = found_by(self.find, names.take(others))
        return found

    def lca(self, one: int, other: int) -> int:
        return int(lca_of(self.parent, self.table, one, other))

    def find(self, name: str) -> int:
        """The node of a name or of a label; else NONE for "", UNKNOWN or AMBIGUOUS."""
        if name in self.node_of:
            return self.node_of[name]
        if (joined := name.replace(" ", "_")) in self.node_of:
            return self.node_of[joined]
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
            image[node] = image[parent[node]] if image[node] < 0 else image[node]
        return image if image[-1] >= 0 else None

    def has_clades_of(self, other: "SpeciesIndex") -> bool:
        """Whether the two are the same tree, but for inner names and the order of children."""
        sizes = len(self.parent), np.count_nonzero(self.is_leaf)
        if sizes != (len(other.parent), np.count_nonzero(other.is_leaf)):
            return False
        image = np.array(self.image(other) or [NONE] * sizes[0])
        is_one_to_one = len(np.unique(image)) == sizes[0] and image[0] >= 0
        return bool(is_one_to_one and (self.parent[image[:-1]] == image[other.parent[:-1]]).all())


_indexes: WeakKeyDictionary[Tree, SpeciesIndex] = WeakKeyDictionary()


def species_index(species_tree: Tree) -> SpeciesIndex:
    if species_tree not in _indexes:
        _indexes[species_tree] = SpeciesIndex(species_tree)
    return _indexes[species_tree]
