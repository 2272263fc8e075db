"""Correcting a gene tree: contract its weak branches, and resolve what that leaves.

Each polytomy is resolved at the least cost in duplications and losses (Lafond, Swenson and
El-Mabrouk 2012). They are independent, since no resolution moves a polytomy's LCA.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reconbench.kernels import kernel
from reconbench.reconciliation.parsimony import TIE, Costs, require_binary_species
from reconbench.reconciliation.species import species_map
from reconbench.reconciliation.species_tree import species_index
from reconbench.trees.edit import children_of
from reconbench.trees.keys import sorted_by_name
from reconbench.trees.lca import lca
from reconbench.trees.names import Indices
from reconbench.trees.rooting import root_at_node, unrooted
from reconbench.trees.supports import weak_branches, with_supports_as_names
from reconbench.trees.tree import Tree

_Floats = NDArray[np.float64]
_Mask = NDArray[np.bool_]


class _Model(NamedTuple):
    parent: Indices
    table: Indices
    daughters: Indices
    slot: Indices  # scratch: a species' row in the polytomy at hand, else -1
    duplication: float
    loss: float


@kernel
def _solve(model: _Model, tops: Indices) -> tuple[float, Indices, Indices]:
    """Resolve a polytomy whose children lie in these species.

    Only the species on the paths from the children up to their LCA matter. For each, and for each
    number of lineages that enter it, find the least cost below: duplications and losses change that
    number, then some lineages end as children and the others speciate. Returns the cost, those
    species from the bottom up, and how many lineages speciate in each for each number that enters.
    """
    slot, top = model.slot, lca(model.parent, model.table, tops.min(), tops.max())
    visited = [top]
    slot[top] = 0
    for species in tops:
        while slot[species] < 0:
            slot[species] = 0
            visited.append(species)
            species = model.parent[species]
    order = np.sort(np.array(visited)).astype(np.int32)
    for row in range(len(order)):
        slot[order[row]] = row
    ending, needed = np.zeros(len(order), np.int32), np.zeros(len(order), np.int32)
    for species in tops:
        ending[slot[species]] += 1
    for row in range(len(order) - 1):  # more lineages than the fullest path has never pay
        above = slot[model.parent[order[row]]]
        needed[above] = max(needed[above], needed[row] + ending[row])
    most = needed[-1] + ending[-1]
    cost = np.full((len(order), most + 1), np.inf)
    going_on = np.zeros((len(order), most + 1), np.int32)
    for row in range(len(order)):
        for count in range(min(needed[row], 1), needed[row] + 1):
            below = 0.0
            for daughter in model.daughters[order[row]]:
                is_empty = daughter < 0 or slot[daughter] < 0
                below += count * model.loss if is_empty else cost[slot[daughter], count]
            cost[row, count + ending[row]], going_on[row, count + ending[row]] = below, count
        for step, price, first, end in (
            (1, model.loss, 2, most + 1),
            (-1, model.duplication, most - 1, 0),
        ):
            for count in range(first, end, step):
                if cost[row, count - step] + price < cost[row, count] - TIE:
                    cost[row, count] = cost[row, count - step] + price
                    going_on[row, count] = going_on[row, count - step]
    slot[order] = -1
    return cost[-1, 1], order, going_on


@kernel
def _costs_by_root(
    model: _Model, parent: Indices, species: Indices, kept: _Mask, rooted: bool
) -> _Floats:
    """The least cost of the tree on the kept nodes, with its root inside each node.

    Every node sees a side of the tree beyond each of its branches. Those below come first, from the
    leaves up; then those above, from the root down.
    """
    count = len(parent)
    above = parent.copy()
    for node in range(count - 2, -1, -1):
        above[node] = parent[node] if kept[parent[node]] else above[parent[node]]
    members = np.flatnonzero(kept[:-1])
    members = members[np.argsort(above[members], kind="mergesort")]
    ends = np.searchsorted(above[members], np.arange(count + 1))
    below, beyond, total = np.zeros(count), np.zeros(count), np.full(count, np.inf)
    beyond_species = np.zeros(count, np.int32)
    for node in range(count):
        children = members[ends[node] : ends[node + 1]]
        if len(children):
            below[node] = below[children].sum() + _solve(model, species[children])[0]
    total[-1] = below[-1]
    for node in range(-1 if rooted else count - 1, -1, -1):
        children = members[ends[node] : ends[node + 1]]
        if not len(children):
            continue
        tops, sides = species[children], below[children].sum() + beyond[node]
        if node < count - 1:
            tops = np.append(tops, beyond_species[node])
            total[node] = sides + _solve(model, tops)[0]
        for place, child in enumerate(children):
            if ends[child] < ends[child + 1]:
                others = np.delete(tops, place)
                beyond[child] = sides - below[child] + _solve(model, others)[0]
                beyond_species[child] = lca(model.parent, model.table, others.min(), others.max())
    return total


def _resolved(tree: Tree, species: Indices, model: _Model) -> Tree:
    parent = tree.parent.tolist()
    last_joined: list[int] = []

    def joined(one: int | None, other: int | None) -> int | None:
        """None is a lineage that is lost."""
        if one is None or other is None:
            return other if one is None else one
        parent[one] = parent[other] = len(parent)
        parent.append(-1)
        last_joined[:] = one, other
        return len(parent) - 1

    for node, children in enumerate(children_of(tree)):
        if len(children) < 3:
            continue
        _, order, going_on = _solve(model, species[children])
        entering, speciating = {int(order[-1]): 1}, {}
        for at, row in zip(order[::-1].tolist(), going_on[::-1], strict=True):
            speciating[at] = int(row[entering[at]])
            entering |= dict.fromkeys(model.daughters[at].tolist(), speciating[at])
        ending: dict[int, list[int | None]] = {}
        for child in children:
            ending.setdefault(int(species[child]), []).append(child)
        lineages: dict[int, list[int | None]] = {}
        for at in order.tolist():
            sides = (lineages.get(d, [None] * speciating[at]) for d in model.daughters[at].tolist())
            found = [*map(joined, *sides), *ending.get(at, ())]
            while len(found) > entering[at]:
                found.append(joined(found.pop(), found.pop()))
            lineages[at] = found + [None] * (entering[at] - len(found))
        parent.pop()  # the last join is the polytomy itself
        for child in last_joined:
            parent[child] = node
    added = len(parent) - len(tree.parent)
    return tree.rebuilt(
        parent,
        names=[*tree.names, *[""] * added],
        length=[*tree.length, *[np.nan if np.isnan(tree.length).all() else 0.0] * added],
        event=None,
        species=[*tree.species, *[""] * added],
        comments=[*tree.comments, *[""] * added],
    )


def _written_one_way(tree: Tree) -> Tree:
    """Ties follow the order of the nodes, so make that depend on the genes' names alone."""
    if not tree.rooted and len(tree.leaves) > 2:
        tree = unrooted(tree)
        first = tree.leaves[tree.leaf_names.index(min(tree.leaf_names))]
        tree = root_at_node(tree, int(tree.parent[first])).replace(declared_rooted=False)
    return sorted_by_name(tree)


def corrected(tree: Tree, species_tree: Tree, threshold: float, costs: Costs) -> Tree:
    """A rooted binary tree of least cost that has all the branches with enough support.

    An unrooted tree takes its cheapest root. Ties go towards the input: each weak branch stays,
    the best supported first, if that costs nothing. The tree must have no events.
    """
    index = species_index(species_tree)
    daughters = require_binary_species(index, "a correction")
    slot = np.full(len(daughters), -1, np.int32)
    model = _Model(index.parent, index.table, daughters, slot, costs.duplication, costs.loss)
    tree = _written_one_way(tree if tree.rooted else with_supports_as_names(tree))
    weak, support = weak_branches(tree, threshold)
    species = species_map(tree, species_tree, lca_only=True)

    def by_root(kept: _Mask) -> _Floats:
        return _costs_by_root(model, tree.parent, species, kept, tree.rooted)

    kept = ~weak
    least = by_root(kept).min() + TIE
    # Trying many at once, and halving on failure, keeps the same ones as trying each in turn.
    pending = [sorted(np.flatnonzero(weak).tolist(), key=lambda node: -support[node])]
    while pending:
        kept[group := pending.pop()] = True
        if by_root(kept).min() > least:
            kept[group] = False
            pending += [group[len(group) // 2 :], group[: len(group) // 2]] if group[1:] else []
    root = np.flatnonzero(by_root(kept)[kept] <= least)[-1]
    # A contracted branch's length is dropped, not added to those below it.
    contracted = tree.replace(length=np.where(kept, tree.length, np.nan)).with_nodes(kept)
    contracted = root_at_node(contracted, int(root))
    return _resolved(contracted, species_map(contracted, species_tree, lca_only=True), model)
