"""The baseline tree builder. It is NumPy alone, so that a job need not load any kernel."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from reconbench.formats.fasta import is_dna

_MAX_DIFFERENCE = 0.95  # the correction has no value at 1
_NUCLEOTIDES, _AMINO_ACIDS = b"ACGT", b"ACDEFGHIKLMNPQRSTVWY"


def poisson_distances(alignment: Mapping[str, str]) -> NDArray[np.float64]:
    """Between each two rows, over the columns in which both have a definite residue."""
    rows = np.array([list(row.encode()) for row in alignment.values()], np.uint8)
    filled = np.isin(rows, list(_NUCLEOTIDES if is_dna(alignment) else _AMINO_ACIDS))
    distances = np.zeros((len(rows), len(rows)))
    for index, row in enumerate(rows):
        shared = filled[:index] & filled[index]
        agreeing = (shared & (rows[:index] == row)).sum(axis=1)
        difference = 1 - agreeing / np.maximum(shared.sum(axis=1), 1)
        distances[index, :index] = -np.log1p(-np.minimum(difference, _MAX_DIFFERENCE))
    return distances + distances.T


def neighbor_joining(names: list[str], distances: NDArray[np.float64]) -> str:
    """Unrooted Newick (Saitou and Nei 1987), for three or more names. Negative lengths become 0.

    Of equally good pairs the first is joined, row by row below the diagonal.
    """
    subtrees, distances = list(names), distances.copy()
    upper = np.triu(np.full(distances.shape, np.inf))

    def branch(node: int, length: float) -> str:
        return f"{subtrees[node]}:{max(length, 0) + 0.0:.8g}"

    while True:
        count = len(subtrees)
        spread = distances.sum(axis=0) / (count - 2)
        criterion = distances - spread[:, None] - spread + upper[:count, :count]
        gone, kept = divmod(int(criterion.argmin()), count)
        if (gone, kept) == (1, 0):
            gone, kept = 0, 1
        apart = distances[gone, kept]
        length = (apart + spread[gone] - spread[kept]) / 2
        branches = f"{branch(gone, length)},{branch(kept, apart - length)}"
        joined = (distances[gone] + distances[kept] - apart) / 2
        if count == 3:
            last = 3 - gone - kept
            return f"({branches},{branch(last, joined[last])});"
        subtrees[kept] = f"({branches})"
        distances[kept] = distances[:, kept] = joined
        del subtrees[gone]
        distances = np.delete(np.delete(distances, gone, 0), gone, 1)


def tree_of(alignment: Mapping[str, str]) -> str:
    return neighbor_joining(list(alignment), poisson_distances(alignment))
