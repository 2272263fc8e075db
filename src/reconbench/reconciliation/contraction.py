"""Which weak branches a correction can keep at no cost, and where its root can then be.

A tree's cost is the sum over its polytomies, each seen from the side on which the root lies. To
restore a branch cuts one polytomy in two and changes no other, so only that one is solved again.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reconbench.kernels import kernel, to_int
from reconbench.reconciliation.parsimony import TIE
from reconbench.reconciliation.polytomies import CostModel, Counts, cost_without, is_free_split
from reconbench.trees.lca import lca
from reconbench.trees.names import Indices, frozen
from reconbench.trees.tree import Tree

_Mask = NDArray[np.bool_]
_Nodes = NDArray[np.intp]
_INSIDE = -1  # in place of the species of the neighbour beyond which the root lies


@kernel
def _species_beyond(model: CostModel, parent: Indices, start: Indices, species: Indices) -> Indices:
    """For each node, the LCA of the genes that are not below it."""
    count = len(parent)
    # The lowest and highest species among the nodes before each place, and among those after it.
    low, high = np.full((2, count + 1), len(model.parent)), np.full((2, count + 1), -1)
    for step in range(count):
        for side, node, last, place in (
            (0, step, step, step + 1),
            (1, count - 1 - step, count - step, count - 1 - step),
        ):
            low[side, place], high[side, place] = low[side, last], high[side, last]
            if start[node] == node:
                low[side, place] = min(low[side, last], species[node])
                high[side, place] = max(high[side, last], species[node])
    beyond = np.zeros(count, np.int32)
    for node in range(count - 1):
        lowest = min(low[0, start[node]], low[1, node + 1])
        highest = max(high[0, start[node]], high[1, node + 1])
        beyond[node] = lca(model.parent, model.table, lowest, highest)
    return beyond


@kernel
def _tops(parent: Indices, kept: _Mask) -> Indices:
    """For each node, the highest one that it is joined to by contracted branches."""
    tops = np.empty(len(parent), np.int32)
    for node in range(len(parent) - 1, -1, -1):
        tops[node] = node if kept[node] else tops[parent[node]]
    return tops


@kernel
def _root_costs(
    model: CostModel, children: _Nodes, ends: _Nodes, species: Indices, beyond: Indices
) -> NDArray[np.float64]:
    """What a root in each polytomy costs more than one in the topmost; infinity for other nodes.

    The polytomy of `node` has `children[ends[node]:ends[node + 1]]`. To move the root across a
    branch changes only the two polytomies at its ends.
    """
    root, size = len(species) - 1, len(model.parent)
    costs, counts, known = np.full(root + 1, np.inf), np.zeros(size, np.int64), np.empty(size)
    costs[root] = 0
    for node in range(root, -1, -1):
        own = children[ends[node] : ends[node + 1]]
        if not len(own):
            continue
        for child in own:
            counts[species[child]] += 1
            known[species[child]] = np.nan
        counts[beyond[node]] += node < root
        inside = cost_without(model, counts, to_int(_INSIDE))
        if node < root:
            costs[node] += inside - cost_without(model, counts, to_int(beyond[node]))
        for child in own:
            if ends[child] < ends[child + 1]:
                if np.isnan(known[species[child]]):
                    known[species[child]] = cost_without(model, counts, to_int(species[child]))
                costs[child] = costs[node] - inside + known[species[child]]
        for child in own:
            counts[species[child]] = 0
        counts[beyond[node]] = 0
    return costs


class _RootPlace(NamedTuple):
    """Where the root may be, as seen from a branch inside a polytomy."""

    node: int  # a child that it is below, or the top of a part that it is in or above
    is_lower: bool  # whether it is on the lower side of that branch
    species: int  # of the neighbour beyond which it lies, or _INSIDE


@dataclass
class _Polytomy:
    children: _Nodes  # in postorder
    counts: Counts | None = None  # of all its neighbours; kept only if they take long to count
    towards_root: _Nodes | None = None  # the children below which the root may be


class Contraction:
    """A tree on the `kept` nodes. A polytomy is known by its top, which is a kept node.

    `may_be_root` marks the nodes of the polytomies in which a root gives the least cost.
    """

    def __init__(self, tree: Tree, species: Indices, kept: _Mask, model: CostModel) -> None:
        self.kept, self._model, self._species = kept.copy(), model, frozen(species)
        self._start = tree.subtree_start
        self._root = root = len(kept) - 1
        self._beyond = _species_beyond(model, tree.parent, self._start, self._species)
        self._top = _tops(tree.parent, self.kept)
        children = np.flatnonzero(kept[:-1])
        holders = self._top[tree.parent[children]]
        self._children = children[np.argsort(holders, kind="stable")]
        self._ends = np.searchsorted(np.sort(holders), np.arange(root + 2))
        self._polytomies: dict[int, _Polytomy] = {}
        self.may_be_root = np.arange(root + 1) == root
        if not tree.rooted:
            costs = _root_costs(model, self._children, self._ends, self._species, self._beyond)
            self.may_be_root = costs[self._top] <= costs.min() + TIE * len(kept)
        self._count_roots()

    def _count_roots(self) -> None:
        running = np.append(0, self.may_be_root.cumsum())
        self._roots_below, self._roots = running[1:] - running[self._start], running[-1]
        for polytomy in self._polytomies.values():
            polytomy.towards_root = None

    def _polytomy(self, top: int) -> _Polytomy:
        if top not in self._polytomies:
            self._polytomies[top] = _Polytomy(self._children[self._ends[top] : self._ends[top + 1]])
        polytomy = self._polytomies[top]
        if polytomy.towards_root is None:
            polytomy.towards_root = polytomy.children[self._roots_below[polytomy.children] > 0]
        return polytomy

    def _neighbours(self, top: int, polytomy: _Polytomy) -> Counts:
        if polytomy.counts is not None:
            return polytomy.counts
        counts = self._model.counts(self._species[polytomy.children])
        counts[self._beyond[top]] += top < self._root
        if len(polytomy.children) > len(counts):
            polytomy.counts = counts
        return counts

    def restore_if_free(self, node: int) -> None:
        """Keep the branch above a node, if some root then still gives the least cost."""
        top = int(self._top[node])
        polytomy, start = self._polytomy(top), int(self._start[node])
        first, end = polytomy.children.searchsorted((start, node)).tolist()
        lower = self._model.counts(self._species[polytomy.children[first:end]])
        upper = self._neighbours(top, polytomy) - lower
        assert polytomy.towards_root is not None
        places = [
            _RootPlace(child, start <= child < node, int(self._species[child]))
            for child in polytomy.towards_root.tolist()
        ]
        places += [
            _RootPlace(own, own == node, _INSIDE) for own in (node, top) if self.may_be_root[own]
        ]
        if self._roots_below[top] < self._roots:
            places.append(_RootPlace(top, False, int(self._beyond[top])))
        is_free: dict[tuple[bool, int], bool] = {}
        for _, is_lower, species in places:
            if (is_lower, species) not in is_free:
                near, far = (lower, upper) if is_lower else (upper, lower)
                is_free[is_lower, species] = is_free_split(self._model, near, far, species)
        if not any(is_free.values()):
            return
        self._split(node, top, first, end, upper)
        if not all(is_free.values()):
            for own, is_lower, species in places:
                if not is_free[is_lower, species]:
                    self._rule_out(own, top, is_inside=species == _INSIDE)
            self._count_roots()

    def _split(self, node: int, top: int, first: int, end: int, upper: Counts) -> None:
        polytomy, below = self._polytomies[top], self._top[self._start[node] : node + 1]
        self.kept[node], below[below == top] = True, node
        children = polytomy.children
        self._polytomies[node] = _Polytomy(children[first:end].copy())
        self._polytomies[top] = _Polytomy(
            np.concatenate((children[:first], [node], children[end:]))
        )
        if polytomy.counts is not None:
            upper[self._species[node]] += 1
            self._polytomies[top].counts = upper

    def _rule_out(self, node: int, top: int, *, is_inside: bool) -> None:
        if is_inside:
            self.may_be_root[self._top == node] = False
        elif node == top:
            self.may_be_root[: self._start[top]] = self.may_be_root[top + 1 :] = False
        else:
            self.may_be_root[self._start[node] : node + 1] = False
