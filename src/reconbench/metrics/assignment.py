"""The cheapest one-to-one assignment of rows to columns (Jonker and Volgenant 1987).

Costs are whole numbers, so no rounding can mislead the search. Their low bits are kept free for an
index, which makes each "least, and where" a plain minimum that the processor takes several at once.
"""

import numpy as np
from numpy.typing import NDArray

from reconbench.kernels import inline, kernel

UNIT = 1 << 16  # every cost is a multiple of this, from 0 up to MOST_UNITS of it
MOST_UNITS = 1 << 42

_INDEX, _TAKEN, _SCANNED = UNIT // 2 - 1, UNIT // 2, 1 << 62

_Longs = NDArray[np.int64]


@inline
def _relax(costs: _Longs, price: _Longs, offset: int, reach: _Longs, tag: _Longs) -> int:
    """Shorten the paths that go on from one row. Returns the nearest column that is not scanned.

    A reach has in its low bits the step that gave it, so that a later step wins no tie. A tag has
    its column, and makes a free one win a tie.
    """
    nearest = _SCANNED
    for column in range(len(costs)):
        own = min(reach[column], costs[column] - price[column] + offset)
        reach[column] = own
        nearest = min(nearest, (own & -UNIT) | tag[column])
    return nearest


@kernel
def cheapest_assignment(costs: _Longs) -> _Longs:
    """The column of each row of a square matrix."""
    side = len(costs)
    lists = np.full((6, side), -1, np.int64)
    column_of, row_of, price, reach, tag, scanned = (
        lists[0],
        lists[1],
        lists[2],
        lists[3],
        lists[4],
        lists[5],
    )
    # Each row first gives up its least cost, and each column then goes to its cheapest row if free.
    price[:] = _SCANNED
    for row in range(side):
        own, least = costs[row], _SCANNED
        for column in range(side):
            least = min(least, own[column])
        for column in range(side):
            price[column] = min(price[column], own[column] - least + row)
    for column in range(side):
        row, price[column], tag[column] = price[column] & _INDEX, price[column] & -UNIT, column
        if column_of[row] < 0:
            column_of[row], row_of[column], tag[column] = column, row, column | _TAKEN

    # Each row that is left takes the shortest path of exchanges that ends in a free column.
    for free in range(side):
        if column_of[free] >= 0:
            continue
        reach[:] = _SCANNED
        nearest, steps = _relax(costs[free], price, 0, reach, tag), 0
        while nearest & _TAKEN:
            column = scanned[steps] = nearest & _INDEX
            steps += 1
            tag[column] |= _SCANNED
            own = costs[row_of[column]]
            offset = (nearest & -UNIT) - own[column] + price[column] + steps
            nearest = _relax(own, price, offset, reach, tag)
        for column in scanned[:steps]:
            price[column] += (reach[column] & -UNIT) - (nearest & -UNIT)
            tag[column] ^= _SCANNED
        column = nearest & _INDEX
        tag[column] |= _TAKEN
        while column >= 0:
            step = reach[column] & _INDEX
            row = row_of[scanned[step - 1]] if step else free
            row_of[column], column_of[row], column = row, column, column_of[row]
    return column_of
