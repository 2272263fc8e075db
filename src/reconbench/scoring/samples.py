"""The trees that summarise a sample: the most credible one, and the majority-rule consensus."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from reconbench.trees.keys import Keys, clade_keys, split_keys
from reconbench.trees.tree import Tree
from reconbench.trees.weights import weights_of

MEAN, MCC, CONSENSUS = SUMMARIES = "mean", "mcc", "consensus"
_TIE = 1e-9


def inner_branches(tree: Tree, rooted: bool) -> tuple[Keys, NDArray[np.intp]]:
    """The key of each clade, or of each split if not `rooted`, and the node below its branch."""
    nodes = np.flatnonzero(~tree.is_leaf[:-1])
    if rooted:
        return clade_keys(tree)[nodes], nodes
    if tree.root_is_binary:  # its two edges are one branch, which may be that of a leaf
        halves = np.flatnonzero(tree.parent == len(tree.parent) - 1)
        spare = halves if tree.is_leaf[halves].any() else halves[1:]
        nodes = np.setdiff1d(nodes, spare, assume_unique=True)
    return split_keys(tree)[nodes], nodes


class Clades:
    """Each clade of a sample once: its key, and its `frequency` by the trees' weights."""

    def __init__(self, sample: Sequence[Tree], rooted: bool) -> None:
        self._sample, self._rooted = sample, rooted
        keys, nodes = zip(*(inner_branches(tree, rooted) for tree in sample), strict=True)
        # One entry for each clade of each tree.
        self._tree = np.repeat(np.arange(len(sample)), list(map(len, keys)))
        self._node = np.concatenate(nodes)
        self.keys, self._first, self._clade = np.unique(
            np.concatenate(keys), return_index=True, return_inverse=True
        )
        self._weights = weights_of(sample) / weights_of(sample).sum()
        weights = self._weights[self._tree]
        self.frequency = np.bincount(self._clade, weights, len(self.keys)).astype(float)

    def most_credible(self) -> int:
        """The tree with the greatest product of its clades' frequencies.

        Of such trees it takes the commonest history, and then decides by the genes' names, so the
        order of the sample does not matter.
        """
        logs = np.log(self.frequency.clip(1e-300))[self._clade]
        credibility = np.bincount(self._tree, logs, len(self._sample))
        credibility = np.where(self._weights > 0, credibility, -np.inf)
        histories: dict[bytes, list[int]] = {}
        for at in np.flatnonzero(credibility >= credibility.max() - _TIE).tolist():
            histories.setdefault(_history_key(self._sample[at]), []).append(at)
        commonest = max(histories, key=lambda h: (round(self._weights[histories[h]].sum(), 9), h))
        return histories[commonest][0]

    def consensus(self) -> Tree:
        """The clades in more than half of the sample, with mean lengths and with no events."""
        genes = self._sample[0].leaf_names
        majority = np.flatnonzero(self.frequency > 0.5 + _TIE)
        members = {clade: self._genes_of(clade, min(genes)) for clade in majority.tolist()}
        clades = sorted(members, key=lambda clade: -len(members[clade]))
        # Node 0 is the root. From the largest clade down, each takes its genes from its parent.
        parent, holder = [-1], dict.fromkeys(genes, 0)
        for clade in clades:
            parent.append(holder[min(members[clade])])
            holder.update(dict.fromkeys(members[clade], len(parent) - 1))
        first = self._sample[0]
        return Tree.from_parents(
            [*parent, *holder.values()],
            ["", *(f"{self.frequency[clade]:.6g}" for clade in clades), *genes],
            length=[np.nan, *self._mean_lengths()[clades], *self._leaf_lengths(genes)],
            species=[*[""] * len(parent), *first.species.take(first.leaves)],
            declared_rooted=self._rooted,
            source=first.source,
        )

    def _genes_of(self, clade: int, outside: str) -> set[str]:
        """Of a split, the side without the gene `outside`."""
        tree, node = self._sample[self._tree[self._first[clade]]], self._node[self._first[clade]]
        start, end = np.searchsorted(tree.leaves, (tree.subtree_start[node], node))
        below = set(tree.leaf_names[start:end])
        return below if self._rooted or outside not in below else set(tree.leaf_names) - below

    def _branch_lengths(self, tree: Tree) -> NDArray[np.float64]:
        lengths = tree.length.copy()
        if not self._rooted and tree.root_is_binary:
            halves = tree.parent == len(tree.parent) - 1
            lengths[halves] = lengths[halves].sum()
        return lengths

    def _mean_lengths(self) -> NDArray[np.float64]:
        """Over the trees that have each clade."""
        starts = np.cumsum([0, *(len(tree.parent) for tree in self._sample)])
        lengths = np.concatenate(list(map(self._branch_lengths, self._sample)))
        weighted = lengths[starts[self._tree] + self._node] * self._weights[self._tree]
        return np.bincount(self._clade, weighted, len(self.keys)) / self.frequency.clip(1e-300)

    def _leaf_lengths(self, genes: Sequence[str]) -> list[float]:
        means = dict.fromkeys(genes, 0.0)
        for tree, weight in zip(self._sample, self._weights, strict=True):
            lengths = self._branch_lengths(tree)[tree.leaves]
            for gene, length in zip(tree.leaf_names, lengths, strict=True):
                means[gene] += weight * length
        return list(means.values())


def _history_key(tree: Tree) -> bytes:
    """The same for trees with the same clades, events and species."""
    keys = clade_keys(tree)
    order = np.argsort(keys)
    species = "\0".join(tree.species.take(order)).encode(errors="replace")
    return keys[order].tobytes() + tree.event[order].tobytes() + species
