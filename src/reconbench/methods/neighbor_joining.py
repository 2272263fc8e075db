"""The baseline tree builder: `python -m reconbench.methods.neighbor_joining ALIGNMENT`."""

import sys
from collections.abc import Mapping

import numpy as np
from Bio.Phylo.TreeConstruction import DistanceMatrix, DistanceTreeConstructor

from reconbench.formats.fasta import read_fasta

_MAX_DIFFERENCE = 0.95  # the correction has no value at 1


def neighbor_joining(alignment: Mapping[str, str]) -> str:
    """Unrooted Newick, from Poisson-corrected distances over the columns that both rows fill."""
    rows = np.array([list(row.encode()) for row in alignment.values()], np.uint8)
    filled = (rows != ord("-")) & (rows != ord("X"))
    triangle = []
    for index, row in enumerate(rows):
        shared = filled[:index] & filled[index]
        agreeing = (shared & (rows[:index] == row)).sum(axis=1)
        difference = 1 - agreeing / np.maximum(shared.sum(axis=1), 1)
        triangle.append([*-np.log1p(-np.minimum(difference, _MAX_DIFFERENCE)), 0.0])
    tree = DistanceTreeConstructor().nj(DistanceMatrix(list(alignment), triangle))
    for clade in tree.get_nonterminals():
        clade.name = None
    return str(tree.format("newick"))


if __name__ == "__main__":
    print(neighbor_joining(read_fasta(sys.argv[1], aligned=True)), end="")
