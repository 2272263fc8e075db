"""The hierarchy-preserving distance of Hendriksen and Francis, by search.

An up-move replaces two siblings by their union, if they have a further sibling; a down-move undoes
one. Either changes the rank, the sum of |cluster| - 1, by one.
"""

from collections.abc import Iterator
from functools import lru_cache

from reconbench.metrics.forest import Forest, PairFunction, pair_by_pair
from reconbench.metrics.search import children, groups, shortest_path
from reconbench.metrics.settings import Settings

_Hierarchy = frozenset[int]  # the clusters of two or more leaves


def _moves(tree: _Hierarchy) -> Iterator[_Hierarchy]:
    """Each tree that is one up-move or one down-move away."""
    root = max(tree)
    for cluster in tree:
        below = children(cluster, tree)
        if len(below) > 2:
            for pair in groups(below, [2]):
                yield tree.difference(pair) | {sum(pair)}
        if cluster != root:  # a down-move cuts the cluster in two
            for group in groups(below[1:], range(1, len(below))):
                parts = sum(group), cluster - sum(group)
                if tree.isdisjoint(parts):
                    yield tree - {cluster} | {part for part in parts if part.bit_count() > 1}


def _rank(tree: _Hierarchy) -> int:
    return sum(cluster.bit_count() - 1 for cluster in tree)


def hp(forest: Forest, settings: Settings) -> PairFunction:
    moves = lru_cache(maxsize=None)(lambda tree: tuple(_moves(tree)))

    def distance(a: int, b: int) -> int:
        start, goal = frozenset(forest.clusters(a)), frozenset(forest.clusters(b))
        target = _rank(goal)
        return len(shortest_path(start, goal, moves, lambda tree: abs(_rank(tree) - target))) - 1

    return pair_by_pair(distance)
