"""The trees that summarise a sample: the most credible one, and the majority-rule consensus."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from reconbench.trees.keys import Keys, clade_keys, split_keys
from reconbench.trees.stack import Stack
from reconbench.trees.tree import Tree
from reconbench.trees.weights import weights_of

MEAN, MCC, CONSENSUS = SUMMARIES = "mean", "mcc", "consensus"
_TIE = 1e-9
_ODD = np.uint64(0x9E3779B97F4A7C15)


def inner_branches(stack: Stack, rooted: bool) -> tuple[Keys, NDArray[np.intp]]:
    """The key of each clade, or of each split if not `rooted`, and the node below its branch."""
    is_inner = ~stack.is_leaf & (stack.parent >= 0)
    if rooted:
        return clade_keys(stack)[is_inner], is_inner.nonzero()[0]
    # The two edges of a binary root are one branch, which may be that of a leaf.
    last = stack.roots - 1
    first = stack.subtree_start[last] - 1
    is_binary = stack.subtree_start[first] == stack.start[:-1]
    is_inner[last[is_binary]] = False
    is_inner[first[is_binary & stack.is_leaf[last]]] = False
    return split_keys(stack)[is_inner], is_inner.nonzero()[0]


class Clades:
    """Each clade of a sample once: its key, and its `frequency` by the trees' weights."""

    def __init__(self, stack: Stack, rooted: bool) -> None:
        self._stack, self._sample, self._rooted = stack, stack.trees, rooted
        keys, nodes = inner_branches(stack, rooted)
        # One entry for each clade of each tree.
        self._tree = stack.tree_of[nodes]
        self._node = nodes - stack.start[self._tree]
        self.keys, self._first, self._clade = np.unique(
            keys, return_index=True, return_inverse=True
        )
        weights = weights_of(stack.originals)
        self._weights = weights / weights.sum()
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
        tied = np.flatnonzero(credibility >= credibility.max() - _TIE)
        _, firsts, history = np.unique(
            _history_hashes(self._stack)[tied], return_index=True, return_inverse=True
        )
        shares = np.bincount(history, self._weights[tied]).round(9)
        commonest = tied[firsts[shares == shares.max()]].tolist()
        return int(max(commonest, key=lambda at: _history_key(self._sample[at])))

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
        starts = self._stack.start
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


def _history_hashes(stack: Stack) -> Keys:
    """For each tree, a sum over its nodes of a mixture of the clade, the event and the species."""
    labels = stack.species.numbered()[1].astype(np.uint64) << np.uint64(32)
    mixed = (clade_keys(stack) ^ labels ^ stack.event.astype(np.uint64)) * _ODD
    mixed = (mixed ^ (mixed >> np.uint64(29))) * _ODD
    return np.add.reduceat(mixed ^ (mixed >> np.uint64(32)), stack.start[:-1])


def _history_key(tree: Tree) -> bytes:
    """It orders histories by their clades, events and species, however they are written."""
    keys = clade_keys(tree)
    order = np.argsort(keys)
    species = "\0".join(tree.species.take(order)).encode(errors="replace")
    return keys[order].tobytes() + tree.event[order].tobytes() + species
