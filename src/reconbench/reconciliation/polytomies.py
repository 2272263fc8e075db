"""The least cost of one polytomy in duplications and losses (Lafond, Swenson and El-Mabrouk 2012).

Only the number of its children in each species matters. For each species, from the leaves up, take
the least cost below it as a function of the number k of lineages that enter it. That function is
convex, and its slope rises from -duplication to +loss. So it is kept as

    base - duplication * k + the sum of weight * max(0, k - position) over a few corners.

The lineages that speciate enter both daughters, which adds the daughters' functions. The children
that end in the species shift the sum to the right. Duplications and losses can change k at their
price, which cuts off the corners whose slopes are steeper than those prices.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reconbench.kernels import kernel, step, to_int
from reconbench.reconciliation.parsimony import TIE
from reconbench.trees.lca import lca
from reconbench.trees.names import Indices

Counts = NDArray[np.int64]  # of a polytomy's children, by species

_Floats = NDArray[np.float64]
_POSITION, _WEIGHT = range(2)


class CostModel(NamedTuple):
    """A binary species tree, and the prices."""

    parent: Indices
    table: Indices
    daughters: Indices
    duplication: float
    loss: float

    def counts(self, species: Indices) -> Counts:
        return np.bincount(species, minlength=len(self.parent))


@step
def top_of(model: CostModel, counts: Counts) -> int:
    """The LCA of the species that have a child."""
    low, high = 0, len(counts) - 1
    while counts[low] == 0:
        low += 1
    while counts[high] == 0:
        high -= 1
    return lca(model.parent, model.table, low, high)


@step
def _sort(corners: _Floats) -> None:
    """By position. There are few."""
    for end in range(1, len(corners)):
        position, weight, at = corners[end, _POSITION], corners[end, _WEIGHT], end
        while at > 0 and corners[at - 1, _POSITION] > position:
            corners[at, _POSITION] = corners[at - 1, _POSITION]
            corners[at, _WEIGHT] = corners[at - 1, _WEIGHT]
            at -= 1
        corners[at, _POSITION], corners[at, _WEIGHT] = position, weight


@step
def _cut_off(corners: _Floats, price: float, first: int, direction: int) -> tuple[float, float]:
    """Take so much weight from the corners at one end.

    Returns the position at which that ends, and the sum of each part taken times its position.
    """
    at, position, moment = first, 0.0, 0.0
    while price > TIE:
        position, taken = corners[at, _POSITION], min(price, corners[at, _WEIGHT])
        corners[at, _WEIGHT] -= taken
        price -= taken
        moment += taken * position
        at += direction
    return position, moment


@step
def _shift(corners: _Floats, distance: int) -> int:
    """Also merges equal positions and drops the empty corners. Returns how many are left."""
    count = 0
    for at in range(len(corners)):
        position, weight = corners[at, _POSITION] + distance, corners[at, _WEIGHT]
        if count > 0 and corners[count - 1, _POSITION] == position:
            corners[count - 1, _WEIGHT] += weight
        elif weight > 0:
            corners[count, _POSITION], corners[count, _WEIGHT] = position, weight
            count += 1
    return count


@kernel
def solve(model: CostModel, counts: Counts) -> tuple[float, Counts]:
    """The least cost, and a row for each species on the paths from the children to their LCA.

    A row has the species, how many children end there, and the fewest and the most lineages that
    should speciate there. The rows are in postorder, so the corners of a species' daughters are
    always the last ones on a stack.
    """
    top, duplication, loss = top_of(model, counts), model.duplication, model.loss
    rows, corners = np.empty((top + 1, 4), np.int64), np.empty((top + 2, 2))
    base, first_corner = np.empty(top + 1), np.empty(top + 1, np.int64)
    fullest = np.zeros(top + 2, np.int64)  # the most children on a path down; the last is no one's
    done = end = to_int(0)
    for species in range(top + 1):
        left, right = model.daughters[species, 0], model.daughters[species, 1]
        below, ending = max(fullest[left], fullest[right]), counts[species]
        if below + ending == 0:
            continue
        start, fewest, most, constant = end, 0.0, 0.0, 0.0
        if below == 0:
            corners[end, _POSITION], corners[end, _WEIGHT] = 0, duplication + loss
            end += 1
        else:
            for daughter in (left, right):
                if fullest[daughter]:
                    start, constant = min(start, first_corner[daughter]), constant + base[daughter]
                else:  # each lineage that enters it is lost
                    corners[end, _POSITION], corners[end, _WEIGHT] = 1, duplication + loss
                    end, constant = end + 1, constant + duplication + loss
            own = corners[start:end]
            _sort(own)
            most = _cut_off(own, loss, len(own) - 1, to_int(-1))[0] or below
            fewest, moment = _cut_off(own, duplication, to_int(0), to_int(1))
            fewest, constant = max(fewest, 1.0), constant - moment
        end = start + _shift(corners[start:end], ending)
        base[species], first_corner[species] = constant + duplication * ending, start
        fullest[species] = below + ending
        rows[done, 0], rows[done, 1], rows[done, 2], rows[done, 3] = species, ending, fewest, most
        done += 1
    return base[top] - duplication, rows[:done]  # one lineage enters, and no corner is before 1


@kernel
def cost_without(model: CostModel, counts: Counts, species: int) -> float:
    """With one child fewer in this species, as when the root lies beyond that one; -1 is none."""
    if species >= 0:
        counts[species] -= 1
    cost = solve(model, counts)[0]
    if species >= 0:
        counts[species] += 1
    return cost


@kernel
def is_free_split(model: CostModel, near: Counts, far: Counts, root_beyond: int) -> bool:
    """Whether a polytomy costs no more with a branch between its `near` and its `far` neighbours.

    The root is in the near part, or beyond a near neighbour that lies in the species `root_beyond`.
    """
    whole, parted = cost_without(model, near + far, root_beyond), solve(model, far)[0]
    near[top_of(model, far)] += 1
    parted += cost_without(model, near, root_beyond)
    near[top_of(model, far)] -= 1
    return parted <= whole + TIE * max(1.0, whole)
