"""Lowest common ancestors in constant time, from a table of linear size.

In postorder the LCA of `u < v` is the largest of `parent[u:v]`. The table answers that range
query. It holds, for each node, the maximum up to it and from it within its block of 16, then the
maxima over 1, 2, 4, ... whole blocks. The LCA of a set is that of its first and last node.
"""

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros

from reconbench.kernels import inline, kernel
from reconbench.trees.names import Indices

_SHIFT = 4
_BLOCK = 1 << _SHIFT


def table_size(nodes: int) -> int:
    blocks = (nodes >> _SHIFT) + 1
    return 2 * nodes + blocks * blocks.bit_length()


@kernel
def fill_lca_table(parent: Indices, table: Indices) -> None:
    nodes = len(parent)
    blocks = (nodes >> _SHIFT) + 1
    for block in range(blocks):
        start, end = block * _BLOCK, min(nodes, (block + 1) * _BLOCK)
        rising = falling = -1
        for offset in range(end - start):
            rising = max(rising, parent[start + offset])
            table[start + offset] = rising
            falling = max(falling, parent[end - 1 - offset])
            table[nodes + end - 1 - offset] = falling
        table[2 * nodes + block] = rising
    row, width = 2 * nodes, 1
    while 2 * width <= blocks:
        for block in range(blocks - 2 * width + 1):
            table[row + blocks + block] = max(table[row + block], table[row + block + width])
        row += blocks
        width *= 2


def lca_table(parent: Indices) -> Indices:
    table = np.zeros(table_size(len(parent)), np.int32)
    fill_lca_table(parent, table)
    return table


@inline
def lca(parent: Indices, table: Indices, low: int, high: int) -> int:
    """The LCA of nodes `low <= high`, inside a kernel."""
    nodes = len(parent)
    first, last = low >> _SHIFT, (high - 1) >> _SHIFT
    found = high
    if last <= first:
        for node in range(low, high):
            found = max(found, parent[node])
    else:
        found = max(table[nodes + low], table[high - 1])
        if last - first > 1:
            level = 63 - leading_zeros(np.int64(last - first - 1))
            row = 2 * nodes + level * ((nodes >> _SHIFT) + 1)
            found = max(found, table[row + first + 1], table[row + last - (1 << level)])
    return found


@kernel
def lca_of(parent: Indices, table: Indices, one: int, other: int) -> int:
    """The LCA of any two nodes."""
    return lca(parent, table, min(one, other), max(one, other))
