"""A gene tree inside a locus tree, under the multilocus coalescent of Rasmussen and Kellis (2012).

A new locus starts from one gene, so all its lineages must have merged by its top. Two passes meet
that condition without rejecting any draw. The pass upwards finds the weight of each number of
lineages at each node. The pass downwards draws those numbers, and then the times of the mergers.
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

# The weights of exactly no lineage, and of exactly one.
_NONE = np.array([0.0])
_ONE = np.array([-np.inf, 0.0])


class Branch(NamedTuple):
    """A node of a locus tree and the branch above it. A tip without a `gene` is a loss."""

    children: Sequence[int]  # up to two places in the list of branches, all before its own
    duration: float
    length: float  # in substitutions
    gene: str = ""
    is_new_locus: bool = False


def _times_by_branch(
    locus_tree: Sequence[Branch], coalescence_time: float, rng: np.random.Generator
) -> list[list[float]]:
    """Draw the times of the mergers in each branch, in units of the coalescence time."""
    stages: list[list[Stage]] = []
    tops: list[Weights] = []
    for branch in locus_tree:
        if len(branch.children) == 2:
            bottom = joined(tops[branch.children[0]], tops[branch.children[1]])
        elif branch.children:
            bottom = tops[branch.children[0]]
        else:
            bottom = _ONE if branch.gene else _NONE
        own, top = up_a_branch(bottom, branch.duration / coalescence_time)
        stages.append(own)
        has_lineages = len(top) > 1
        tops.append(_ONE if branch.is_new_locus and has_lineages else top)

    times: list[list[float]] = [[] for _ in locus_tree]
    at_top = {len(locus_tree) - 1: any_count(tops[-1], rng.random())}  # the numbers of lineages
    for node in reversed(range(len(locus_tree))):
        times[node] = merging_times(stages[node], at_top[node], rng)
        at_bottom = at_top[node] + len(times[node])
        children = locus_tree[node].children
        if len(children) == 2:
            one, other = children
            at_top[one] = first_part(tops[one], tops[other], at_bottom, rng.random())
            at_top[other] = at_bottom - at_top[one]
        elif children:
            at_top[children[0]] = at_bottom
    return times


class _GeneTree:
    """A gene tree that is built from its leaves upwards.

    A node's `depth` is its distance below the top of the locus tree, in substitutions.
    """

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
    """Draw a gene tree. Above the root of the locus tree, `speed` turns time into substitutions."""
    times = _times_by_branch(locus_tree, coalescence_time, rng)
    depth = [branch.length for branch in locus_tree]
    for node in reversed(range(len(locus_tree))):
        for child in locus_tree[node].children:
            depth[child] += depth[node]
    growing = _GeneTree(rng)
    leaving: dict[int, list[int]] = {}  # by branch: the lineages at its top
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
