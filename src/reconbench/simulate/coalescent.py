"""A gene tree inside a locus tree, under the multilocus coalescent of Rasmussen and Kellis (2012).

A new locus starts from one gene, so its lineages must have merged by its top. That is met without
any rejection: a pass upwards weighs each number of lineages at each node, and a pass downwards
draws those numbers, and then the times of the mergers, given all the conditions above them.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from reconbench.simulate.lineage_counts import (
    Stage,
    Weights,
    any_count,
    first_part,
    joined,
    merging_times,
    up_a_branch,
)
from reconbench.trees.tree import Tree

_NONE, _ONE = np.array([0.0]), np.array([-np.inf, 0.0])


class Branch(NamedTuple):
    """A node of a locus tree and the branch above it. A tip without a `gene` is a loss."""

    children: Sequence[int]  # none, one or two, by their places before it
    duration: float
    length: float  # in substitutions
    gene: str = ""
    is_new_locus: bool = False


def _times_by_branch(
    locus_tree: Sequence[Branch], coalescence_time: float, rng: np.random.Generator
) -> list[list[float]]:
    """Of the mergers in each branch, in units of the coalescence time."""
    stages: list[list[Stage]] = []
    tops: list[Weights] = []
    for branch in locus_tree:
        below = [tops[child] for child in branch.children] or [_ONE if branch.gene else _NONE]
        weights = below[0] if len(below) == 1 else joined(*below)
        own, top = up_a_branch(weights, branch.duration / coalescence_time)
        stages.append(own)
        tops.append(_ONE if branch.is_new_locus and len(top) > 1 else top)
    times: list[list[float]] = [[] for _ in locus_tree]
    left = {len(locus_tree) - 1: any_count(tops[-1], rng.random())}
    for node in reversed(range(len(locus_tree))):
        times[node] = merging_times(stages[node], left[node], rng)
        count, children = left[node] + len(times[node]), locus_tree[node].children
        if len(children) == 2:
            first = first_part(tops[children[0]], tops[children[1]], count, rng.random())
            left[children[0]], left[children[1]] = first, count - first
        elif children:
            left[children[0]] = count
    return times


class _GeneTree:
    """Grows from its genes. A node's `depth` is in substitutions below the locus tree's top."""

    def __init__(self, rng: np.random.Generator) -> None:
        self._rng = rng
        self.parent: list[int] = []
        self.names: list[str] = []
        self.depth: list[float] = []

    def add(self, depth: float, name: str = "") -> int:
        self.parent.append(-1)
        self.names.append(name)
        self.depth.append(depth)
        return len(self.parent) - 1

    def merge_two(self, lineages: list[int], depth: float) -> None:
        node = self.add(depth)
        for _ in range(2):
            self.parent[lineages.pop(int(self._rng.random() * len(lineages)))] = node
        lineages.append(node)

    def tree(self) -> Tree:
        depth, parent = np.array(self.depth), np.array(self.parent)
        length = np.where(parent < 0, np.nan, (depth - depth[parent]).clip(0))
        return Tree.from_parents(self.parent, self.names, length=length, declared_rooted=True)


def gene_tree_in(
    locus_tree: Sequence[Branch], coalescence_time: float, speed: float, rng: np.random.Generator
) -> Tree:
    """Above the root of the locus tree, genes change at this `speed`."""
    times = _times_by_branch(locus_tree, coalescence_time, rng)
    depth = [branch.length for branch in locus_tree]
    for node in reversed(range(len(locus_tree))):
        for child in locus_tree[node].children:
            depth[child] += depth[node]
    growing, leaving = _GeneTree(rng), dict[int, list[int]]()
    for node, branch in enumerate(locus_tree):
        lineages = [one for child in branch.children for one in leaving.pop(child)]
        if branch.gene:
            lineages.append(growing.add(depth[node], branch.gene))
        for time in times[node]:
            share = time * coalescence_time / branch.duration
            growing.merge_two(lineages, depth[node] - share * branch.length)
        leaving[node] = lineages
    above = 0.0
    while len(lineages) > 1:
        above += speed * rng.exponential(coalescence_time / math.comb(len(lineages), 2))
        growing.merge_two(lineages, -above)
    return growing.tree()
