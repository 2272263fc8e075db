"""How close two trees would be by chance: the second one's leaves, shuffled."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from reconbench.errors import collected_notices
from reconbench.metrics.comparison import Block, Comparison
from reconbench.metrics.pairs import Pairs
from reconbench.trees.tree import Tree

_Floats = NDArray[np.float64]
_TIE = 1e-9


def _shuffles(tree: Tree, count: int, seed: int) -> list[Tree]:
    """A gene takes its species along. Inner species would no longer fit, so they go by LCA."""
    rng, species = np.random.default_rng(seed), tree.species.only(tree.is_leaf)
    bare, shuffled = tree.replace(routes=None, partial=True), []
    for _ in range(count):
        nodes = np.arange(len(tree.parent))
        nodes[tree.leaves] = rng.permutation(tree.leaves)
        shuffled.append(bare.replace(names=tree.names.take(nodes), species=species.take(nodes)))
    return shuffled


def baselines(
    comparison: Comparison,
    trees: Sequence[Tree],
    pairs: Pairs,
    values: _Floats,
    shuffles: int,
    seed: int,
    threads: int | None,
) -> tuple[_Floats, _Floats]:
    """By request and pair, as `values` is: the mean over the shuffles, and a p-value.

    That is the share of the shuffles, the tree itself counting as one, that are at least as close.
    """
    means, chances = np.empty((2, *values.shape))
    first, second = pairs[0 : len(pairs)]
    meeting = defaultdict(list)
    for pair, tree in enumerate(second.tolist()):
        meeting[tree].append(pair)
    closer = np.array([1 if metric.is_distance else -1 for metric, _ in comparison.requests])
    for tree, own in meeting.items():
        drawn: _Floats = np.empty((len(values), len(own) * shuffles))

        def store(block: Block, drawn: _Floats = drawn) -> None:
            drawn[block.request, block.pairs] = block.values

        both = [*(trees[at] for at in first[own]), *_shuffles(trees[tree], shuffles, seed)]
        with collected_notices():  # of course shuffled trees are odd
            comparison.run(both, Pairs.between(len(own), shuffles), store, threads)
        drawn = drawn.reshape(len(values), len(own), shuffles)
        beaten = closer[:, None, None] * (drawn - values[:, own, None]) > _TIE
        means[:, own], chances[:, own] = drawn.mean(axis=2), 1 - beaten.sum(axis=2) / (shuffles + 1)
    return means, np.where(np.isnan(values), np.nan, chances)
