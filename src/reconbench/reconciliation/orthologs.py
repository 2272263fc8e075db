"""How each two genes of a family are related: by the event at their last common ancestor."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reconbench.errors import InputError, distinct_notices, some_of
from reconbench.reconciliation.histories import require_events
from reconbench.reconciliation.reconcile import with_events
from reconbench.trees.events import DUPLICATION, SPECIATION, TRANSFER
from reconbench.trees.stack import Stack
from reconbench.trees.tree import Tree
from reconbench.trees.weights import weights_of

RELATIONS = {SPECIATION: "ortholog", DUPLICATION: "paralog", TRANSFER: "xenolog"}


class Relation(NamedTuple):
    """Two genes are orthologs, paralogs or xenologs in this share of a sample's trees."""

    gene_a: str
    gene_b: str
    relation: str
    frequency: float


def require_relations(sample: Sequence[Tree]) -> None:
    first = sample[0]
    require_events(Stack(sample))
    for tree in sample:
        if sorted(tree.leaf_names) != sorted(first.leaf_names):
            raise InputError(
                "has other genes than the first tree of its sample.",
                "Give the trees of one family.",
                place=tree.place,
            )
        if first.repeated_leaves and tree.leaf_names != first.leaf_names:
            raise InputError(
                f"more than one leaf is called {some_of(first.repeated_leaves)}, so the genes of "
                "its sample cannot be matched from tree to tree.",
                "Give each gene a name of its own.",
                place=tree.place,
            )


def relation_shares(sample: Sequence[Tree]) -> Iterator[NDArray[np.float64]]:
    """For each gene of the first tree, by later gene: the share of each of the `RELATIONS`.

    The trees have the same genes. Memory is linear, as one gene is done at a time.
    """
    genes, weights = sample[0].leaf_names, weights_of(sample)
    place = {gene: at for at, gene in enumerate(genes)}
    ranks = [np.arange(len(genes))] * len(sample)
    if len(place) == len(genes):
        ranks = [np.argsort([place[gene] for gene in tree.leaf_names]) for tree in sample]
    # The node just before a leaf is a child of that leaf's LCA with the one before. The LCA of any
    # two is the highest of those between them.
    meetings = [tree.parent[tree.leaves[1:] - 1] for tree in sample]
    codes = np.array(list(RELATIONS))
    for at in range(len(genes) - 1):
        sums = np.zeros((len(genes) - at - 1, len(codes)))
        for tree, rank, meeting, weight in zip(sample, ranks, meetings, weights, strict=True):
            left = np.maximum.accumulate(meeting[: rank[at]][::-1])[::-1]
            ancestors = np.concatenate([left, [0], np.maximum.accumulate(meeting[rank[at] :])])
            sums += weight * (tree.event[ancestors[rank[at + 1 :]]][:, None] == codes)
        yield sums / weights.sum()


def orthologs(tree: Tree | Sequence[Tree], species_tree: Tree | None = None) -> list[Relation]:
    """How each two genes are related, by the event at their last common ancestor.

    A speciation makes them orthologs, a duplication paralogs and a transfer xenologs.

    Args:
        tree: a tree, or a sample of trees such as a family's `trees`.
        species_tree: serves to reconcile a tree that has no events. Without one, such a tree is
            labelled by species overlap.

    Returns:
        A record with `gene_a`, `gene_b`, `relation` and `frequency` for each two genes, and for
        each relation that some tree of the sample gives them.

    Raises:
        InputError: if only some nodes have events, or a sample's trees have different genes.
    """
    trees = [tree] if isinstance(tree, Tree) else list(tree)
    if not trees:
        raise InputError("the sample has no tree.", "Give one or more.")
    with distinct_notices():
        sample = [with_events(one, species_tree) for one in trees]
    require_relations(sample)
    genes, words = sample[0].leaf_names, list(RELATIONS.values())
    return [
        Relation(genes[at], genes[at + 1 + other], words[kind], float(shares[other, kind]))
        for at, shares in enumerate(relation_shares(sample))
        for other, kind in np.argwhere(shares).tolist()
    ]
