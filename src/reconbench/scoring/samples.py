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
_ODD = np.uint64(0x9E3779B97F4A7C15)  # a multiplier that mixes the bits of a hash


def inner_branches(stack: Stack, rooted: bool) -> tuple[Keys, NDArray[np.intp]]:
    """The key of each clade, or of each split if not `rooted`, and the node below its branch."""
    is_inner = ~stack.is_leaf & (stack.parent >= 0)
    if rooted:
        return clade_keys(stack)[is_inner], is_inner.nonzero()[0]
    # In an unrooted tree, the two edges of a binary root are one branch. So the last child's edge
    # is dropped, and the first child's too if that branch leads to a leaf.
    last = stack.roots - 1
    first = stack.subtree_start[last] - 1
    is_binary = stack.subtree_start[first] == stack.start[:-1]
    is_inner[last[is_binary]] = False
    is_inner[first[is_binary & stack.is_leaf[last]]] = False
    return split_keys(stack)[is_inner], is_inner.nonzero()[0]


class Clades:
    """The distinct clades of a sample, with their `keys` and their weighted `frequency`."""

    def __init__(self, stack: Stack, rooted: bool) -> None:
        self._stack = stack
        self._sample = stack.trees
        self._rooted = rooted
        keys, nodes = inner_branches(stack, rooted)
        # `_tree`, `_node` and `_clade` have one entry for each clade of each tree. `_first` has,
        # for each distinct clade, its first such entry.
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
        """The index of the tree with the greatest product of clade frequencies: the MCC tree.

        If several trees tie, the one whose events are most common in the sample wins. Any further
        tie is broken by the genes' names, so the order of the sample does not matter.
        """
        logs = np.log(self.frequency.clip(1e-300))[self._clade]
        credibility = np.bincount(self._tree, logs, len(self._sample))
        credibility = np.where(self._weights > 0, credibility, -np.inf)
        tied = np.flatnonzero(credibility >= credibility.max() - _TIE)
        if len(tied) == 1:
            return int(tied[0])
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
        parent = [-1]
        holder = dict.fromkeys(genes, 0)  # the smallest clade so far that holds each gene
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
        """The genes of a clade. For a split, they are the side without the gene `outside`."""
        entry = self._first[clade]
        tree = self._sample[self._tree[entry]]
        node = self._node[entry]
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
        """The mean length of each clade's branch, over the trees that have the clade."""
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
    """Hash each tree by its nodes' clades, events and species, whatever the nodes' order."""
    labels = stack.species.numbered()[1].astype(np.uint64) << np.uint64(32)
    mixed = (clade_keys(stack) ^ labels ^ stack.event.astype(np.uint64)) * _ODD
    mixed = (mixed ^ (mixed >> np.uint64(29))) * _ODD
    return np.add.reduceat(mixed ^ (mixed >> np.uint64(32)), stack.start[:-1])


def _history_key(tree: Tree) -> bytes:
    """A key that sorts trees by their clades, events and species, however they are written."""
    keys = clade_keys(tree)
    order = np.argsort(keys)
    species = "\0".join(tree.species.take(order)).encode(errors="replace")
    return keys[order].tobytes() + tree.event[order].tobytes() + species
