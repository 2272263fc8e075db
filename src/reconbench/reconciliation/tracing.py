"""Following gene lineages through the species tree, compiled. `history` gives the results names.

The three kernels each take all the nodes of a stack of trees. The first finds the species in which
each branch begins, the second the steps from there to its end, and the third the events that those
steps imply. None of them refuses a tree: what does not fit is marked, and `history` judges it.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reconbench.kernels import inline, kernel, step, to_int
from reconbench.reconciliation.species_tree import NONE, SpeciesArrays, daughter_towards
from reconbench.trees.events import DUPLICATION, SPECIATION, TRANSFER
from reconbench.trees.lca import lca
from reconbench.trees.names import Indices

# The steps of a gene branch. Each begins in one species and goes on in another.
ARRIVES = 0  # from its parent, a transfer
DESCENDS = 1  # through a speciation whose other daughters lose the gene
HOPS = 2  # to another species, and is lost in the donor
LEAVES = 3  # for an unsampled lineage, and is lost where it was
JUMPS = 4  # by a transfer that its file does not show

DUPLICATED, TRANSFERRED, LOST = range(3)

# The columns of a table of steps or of events.
NODE, KIND, SPECIES, TO = range(4)

# What a route may have in place of a species.
UNSTATED, UNSAMPLED, NO_ARRIVAL = -4, -5, -6

# Why a speciation is in doubt: a child stays in its species, or two enter the same daughter.
SURE, CHILD_STAYS, SAME_DAUGHTER = range(3)


class Lineages(NamedTuple):
    """By node of a stack. Its branch's hops are `hops[first_hop[node]:first_hop[node + 1]]`."""

    subtree_start: Indices
    event: Indices
    species: Indices
    arrival: Indices
    sends_to: Indices
    first_hop: Indices
    hops: Indices  # a donor and a recipient in each row


class Beginnings(NamedTuple):
    """By node."""

    species: Indices  # in which its branch begins; NONE for a root
    donor: Indices  # from which its branch arrives, or NO_ARRIVAL
    doubt: Indices


@inline
def _within(species: int, ancestor: int, tree: SpeciesArrays) -> bool:
    return bool((tree.start[ancestor] <= species) & (species <= ancestor))


@inline
def _first_stop(genes: Lineages, node: int) -> int:
    """The first species that the branch above a node is known to reach."""
    if genes.first_hop[node] < genes.first_hop[node + 1]:
        return max(to_int(genes.hops[genes.first_hop[node], 0]), NONE)
    return to_int(genes.species[node])


@step
def _sent_child(genes: Lineages, node: int, tree: SpeciesArrays) -> int:
    """The child that a transfer sends away; -1 if its children's routes say which.

    It is the child that lies in the recipient while the others stay in the donor. If none does, it
    is one that lies in the recipient. Of equal children it is the last.
    """
    donor, recipient = genes.species[node], genes.sends_to[node]
    strays, child = 0, node - 1
    while child >= genes.subtree_start[node]:
        if genes.arrival[child] != NO_ARRIVAL:
            return -1
        strays += donor >= 0 and not _within(_first_stop(genes, child), donor, tree)
        child = genes.subtree_start[child] - 1
    best, best_fit, child = -1, -1, node - 1
    while child >= genes.subtree_start[node]:
        stop = _first_stop(genes, child)
        is_stray = donor >= 0 and not _within(stop, donor, tree)
        fit = 0
        if recipient < 0 or _within(stop, recipient, tree):
            fit = 2 if strays == is_stray else 1
        if fit > best_fit:
            best, best_fit = child, fit
        child = genes.subtree_start[child] - 1
    return best


@step
def _above_children(genes: Lineages, node: int, tree: SpeciesArrays) -> int:
    """The LCA of the species that a node's branches are known to reach, or NONE."""
    low, high, child = len(tree.parent), NONE, node - 1
    while child >= genes.subtree_start[node]:
        stop = _first_stop(genes, child)
        if stop >= 0:
            low, high = min(low, stop), max(high, stop)
        child = genes.subtree_start[child] - 1
    return lca(tree.parent, tree.table, low, high) if high >= 0 else NONE


@kernel
def beginnings(genes: Lineages, tree: SpeciesArrays) -> Beginnings:
    """Where each branch begins. A node that has no species and is no transfer is given one."""
    count = len(genes.species)
    begins, donor = np.full(count, NONE, np.int32), np.full(count, NO_ARRIVAL, np.int32)
    doubt, entered_by = np.zeros(count, np.int32), np.full(len(tree.parent), -1, np.int32)
    for node in range(count):
        event, child = genes.event[node], node - 1
        sent = _sent_child(genes, node, tree) if event == TRANSFER else -1
        if event != TRANSFER and genes.species[node] < 0:
            genes.species[node] = _above_children(genes, node, tree)
        own = to_int(genes.species[node])
        while child >= genes.subtree_start[node]:
            begins[child], stop = own, _first_stop(genes, child)
            arrival = genes.sends_to[node] if child == sent else genes.arrival[child]
            if event == TRANSFER and arrival != NO_ARRIVAL and arrival != UNSAMPLED:
                begins[child], donor[child] = arrival if arrival >= 0 else stop, own
            elif event == SPECIATION and own >= 0 and stop == own:
                doubt[node] = CHILD_STAYS
            elif event == SPECIATION and own >= 0 and _within(stop, own, tree):
                begins[child] = daughter = daughter_towards(tree, own, stop)
                if entered_by[daughter] == node and doubt[node] == SURE:
                    doubt[node] = SAME_DAUGHTER
                entered_by[daughter] = node
            child = genes.subtree_start[child] - 1
    return Beginnings(begins, donor, doubt)


@inline
def _add(rows: Indices, count: int, node: int, kind: int, species: int, to: int) -> int:
    """Append a row if there is room, and count it in any case."""
    if count < len(rows):
        rows[count, NODE], rows[count, KIND] = node, kind
        rows[count, SPECIES], rows[count, TO] = species, to
    return count + 1


@step
def _descend(rows: Indices, count: int, node: int, at: int, stop: int, tree: SpeciesArrays) -> int:
    if at < 0 or stop < 0:
        return count
    if not _within(stop, at, tree):
        return _add(rows, count, node, to_int(JUMPS), at, stop)
    while at != stop:
        daughter = daughter_towards(tree, at, stop)
        count, at = _add(rows, count, node, to_int(DESCENDS), at, daughter), daughter
    return count


@step
def fill_steps(rows: Indices, genes: Lineages, begin: Beginnings, tree: SpeciesArrays) -> int:
    """By node, and on its branch from the top. Returns the number of rows that this needs."""
    count = to_int(0)
    for node in range(len(genes.species)):
        at, end = to_int(begin.species[node]), to_int(genes.species[node])
        if begin.donor[node] != NO_ARRIVAL:
            count = _add(rows, count, node, to_int(ARRIVES), to_int(begin.donor[node]), at)
        for hop in range(genes.first_hop[node], genes.first_hop[node + 1]):
            donor = at if genes.hops[hop, 0] == UNSTATED else to_int(genes.hops[hop, 0])
            count = _descend(rows, count, node, at, donor, tree)
            at = end if genes.hops[hop, 1] == UNSTATED else to_int(genes.hops[hop, 1])
            kind = to_int(HOPS)
            if at == UNSAMPLED:
                kind, at = to_int(LEAVES), donor
            count = _add(rows, count, node, kind, donor, at)
        count = _descend(rows, count, node, at, end, tree)
    return count


@step
def fill_events(rows: Indices, genes: Lineages, steps: Indices, tree: SpeciesArrays) -> int:
    """In the order of the steps, and a duplication after those of its branch. As `fill_steps`."""
    count, row, none = to_int(0), 0, to_int(NONE)
    for node in range(len(genes.species)):
        while row < len(steps) and steps[row, NODE] == node:
            kind, at, to = steps[row, KIND], to_int(steps[row, SPECIES]), to_int(steps[row, TO])
            if (kind == ARRIVES) | (kind == HOPS):
                count = _add(rows, count, node, to_int(TRANSFERRED), at, to)
            if (kind == HOPS) | (kind == LEAVES):
                count = _add(rows, count, node, to_int(LOST), at, none)
            if kind == DESCENDS:
                for place in range(tree.first[at], tree.first[at + 1]):
                    daughter = to_int(tree.daughters[place])
                    if daughter != to:
                        count = _add(rows, count, node, to_int(LOST), daughter, none)
            row += 1
        if genes.event[node] == DUPLICATION:
            count = _add(rows, count, node, to_int(DUPLICATED), to_int(genes.species[node]), none)
    return count


def filled(fill: Callable[..., int], likely_rows: int, *arguments: object) -> NDArray[np.int32]:
    """The table of `fill_steps` or of `fill_events`."""
    rows = np.empty((likely_rows, 4), np.int32)
    count = fill(rows, *arguments)
    if count > likely_rows:
        rows = np.empty((count, 4), np.int32)
        fill(rows, *arguments)
    return rows[:count]
