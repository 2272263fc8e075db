"""The cheapest one-to-one assignment of rows to columns (Jonker and Volgenant 1987).

Costs are whole numbers, so no rounding can mislead the search. Their low bits are kept free for an
index, which makes each "least, and where" a plain minimum. They are held as floats, whose minimum
processors take several at once, and stay below 2^53, where floats are exact.
"""

import numpy as np
from numpy.typing import NDArray

from reconbench.kernels import inline, kernel, lesser, to_int

UNIT = 1 << 16  # every cost is a multiple of this, from 0 up to MOST_UNITS of it
MOST_UNITS = 1 << 34

_INDEX, _TAKEN, _FAR = UNIT // 2 - 1, UNIT // 2, 2.0**62

_Floats = NDArray[np.float64]


@inline
def _relax(costs: _Floats, price: _Floats, offset: float, reach: _Floats) -> int:
    """Shorten the paths that go on from one row, and return the shortest."""
    nearest = _FAR
    for column in range(len(costs)):
        reach[column] = own = lesser(reach[column], costs[column] - price[column] + offset)
        nearest = lesser(nearest, own)
    return to_int(nearest)


@kernel
def cheapest_assignment(costs: _Floats) -> NDArray[np.int64]:
    """The column of each row of a square matrix.

    A price is lowered by its column's index, and by _TAKEN once it has a row. So the length of a
    path names its end, and a free column wins a tie.
    """
    side = len(costs)
    lists, numbers = np.full((4, side + 1), -1, np.int64), np.full((4, side), _FAR)
    column_of, row_of, rows, lengths = lists[0], lists[1], lists[2], lists[3]
    price, reach, offsets, old_prices = numbers[0], numbers[1], numbers[2], numbers[3]
    # Each column starts at its least cost, and goes to that row if it is free.
    for row in range(side):
        own = costs[row]
        for column in range(side):
            price[column] = lesser(price[column], own[column] + row)
    for column in range(side - 1, -1, -1):
        row = to_int(price[column]) & _INDEX
        price[column] -= row + column
        if column_of[row] < 0:
            column_of[row], row_of[column] = column, row
            price[column] -= _TAKEN

    # Each row that is left takes the shortest path of exchanges that ends in a free column.
    for free in range(side - 1, -1, -1):
        if column_of[free] >= 0:
            continue
        reach[:], rows[0], offsets[0], steps = _FAR, free, 0.0, 0
        while True:
            nearest = lengths[steps] = _relax(costs[rows[steps]], price, offsets[steps], reach)
            column = nearest & _INDEX
            old_prices[steps] = price[column]
            if not nearest & _TAKEN:
                break
            steps += 1
            rows[steps] = row_of[column]
            offsets[steps] = nearest - costs[row_of[column], column] + price[column]
            reach[column], price[column] = _FAR, -_FAR  # out of this search
        for step in range(steps):
            price[lengths[step] & _INDEX] = (
                old_prices[step] + (lengths[step] & -UNIT) - (nearest & -UNIT)
            )
        price[column] -= _TAKEN
        while steps >= 0:  # back along the path: the first row that gave each length
            column, step = lengths[steps] & _INDEX, 0
            while costs[rows[step], column] - old_prices[steps] + offsets[step] != lengths[steps]:
                step += 1
            row_of[column], column_of[rows[step]], steps = rows[step], column, step - 1
    return column_of[:side]
