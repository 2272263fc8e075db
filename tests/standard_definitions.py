"""The field's standard distances, straight from their definitions.

Two splits divide the leaves in four: p are on both first sides, q and r on only one of them, and s
on neither.
"""

import math
from itertools import combinations

import numpy as np
from definitions import node_clusters, splits
from scipy.optimize import linear_sum_assignment


def _rooted_trees(leaves):
    return math.prod(range(1, 2 * leaves - 2, 2))


def _information(one, other):
    if min(one, other) < 2:
        return 0
    return math.log2(_rooted_trees(one + other - 1) / (_rooted_trees(one) * _rooted_trees(other)))


def _entropy(*sizes):
    return -sum(size / sum(sizes) * math.log2(size / sum(sizes)) for size in sizes if size)


def _shared_information(p, q, r, s):
    if min(p, q, r, s):
        return 0
    ends, middle = ((p, s), q + r) if 0 in (q, r) else ((q, r), p + s)
    both = math.prod(map(_rooted_trees, (*ends, middle + 1))) / _rooted_trees(p + q + r + s - 1)
    return _information(p + q, r + s) + _information(p + r, q + s) + math.log2(both)


SIMILARITIES = {
    "cid": lambda p, q, r, s: (
        _entropy(p + q, r + s) + _entropy(p + r, q + s) - _entropy(p, q, r, s)
    ),
    "pid": _shared_information,
    "msid": lambda p, q, r, s: max(_information(p, s), _information(q, r)),
    "nye": lambda p, q, r, s: max(
        min(p / (p + q + r), s / (q + r + s)), min(q / (p + q + s), r / (p + r + s))
    ),
    "ms": lambda p, q, r, s: -min(p + s, q + r) / 2,
}


def matching(name, a, b):
    def similarity(x, y):
        return SIMILARITIES[name](*(len(u & v) for u in x for v in y))

    one, other = ([list(x) for x in splits(tree) if min(map(len, x)) > 1] for tree in (a, b))
    table = np.array([[similarity(x, y) for y in other] for x in one]).reshape(len(one), len(other))
    best = table[linear_sum_assignment(table, maximize=True)].sum()
    return sum(similarity(x, x) for x in one + other) - 2 * best


def _shapes(tree, size):
    """The topology of each set of so many leaves, as the pairs that clusters cut from it."""
    clusters = node_clusters(tree)
    for chosen in map(frozenset, combinations(sorted(tree.leaf_names), size)):
        pairs = {chosen & cluster for cluster in clusters if len(chosen & cluster) == 2}
        yield pairs | {chosen - pair for pair in pairs}


def quartet(a, b):
    return sum(x != y for x, y in zip(_shapes(a, 4), _shapes(b, 4), strict=True))


def triplet(a, b):
    return sum(x != y for x, y in zip(_shapes(a, 3), _shapes(b, 3), strict=True))


def path(a, b):
    def edges(tree):
        sides = [next(iter(split)) for split in splits(tree)]
        pairs = combinations(sorted(tree.leaf_names), 2)
        return [sum((x in side) != (y in side) for side in sides) for x, y in pairs]

    return math.dist(edges(a), edges(b))
