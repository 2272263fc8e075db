"""How each two genes of a family are related: by the event at their last common ancestor."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from reconbench.trees.events import DUPLICATION, SPECIATION, TRANSFER
from reconbench.trees.tree import Tree

RELATIONS = {SPECIATION: "ortholog", DUPLICATION: "paralog", TRANSFER: "xenolog"}


def relation_counts(samples: Sequence[Tree]) -> Iterator[NDArray[np.int64]]:
    """For each gene of the first sample, by later gene: how many give each of the `RELATIONS`.

    The samples have the same genes. Memory is linear, as one gene is done at a time.
    """
    genes = samples[0].leaf_names
    place = {gene: at for at, gene in enumerate(genes)}
    ranks = [np.argsort([place[gene] for gene in tree.leaf_names]) for tree in samples]
    # The node just before a leaf is a child of that leaf's LCA with the one before. The LCA of any
    # two is the highest of those between them.
    meetings = [tree.parent[tree.leaves[1:] - 1] for tree in samples]
    codes = np.array(list(RELATIONS))
    for at in range(len(genes) - 1):
        counts = np.zeros((len(genes) - at - 1, len(codes)), np.int64)
        for tree, rank, meeting in zip(samples, ranks, meetings, strict=True):
            left = np.maximum.accumulate(meeting[: rank[at]][::-1])[::-1]
            ancestors = np.concatenate([left, [0], np.maximum.accumulate(meeting[rank[at] :])])
            counts += tree.event[ancestors[rank[at + 1 :]]][:, None] == codes
        yield counts
