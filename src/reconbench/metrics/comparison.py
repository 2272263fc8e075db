"""Readies trees for comparison, and runs metrics over pairs of them."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reconbench.errors import InputError, distinct_notices, notice
from reconbench.metrics.forest import (
    Forest,
    LeavesDifferError,
    require_distinct_leaves,
)
from reconbench.metrics.pairs import Pairs
from reconbench.metrics.requests import Request, prepare, require_root, with_species_tree
from reconbench.metrics.table import Metric
from reconbench.reconciliation.species import least_duplication_resolved
from reconbench.trees.edit import prune
from reconbench.trees.names import Indices
from reconbench.trees.tree import Tree

# Blocks take some milliseconds: long enough to hide Python, short enough to balance the threads.
_LEAVES_PER_BLOCK = 1 << 22
_MAX_PAIRS_PER_BLOCK = 1 << 15


class Block(NamedTuple):
    """One request's values on some of the pairs."""

    request: int
    pairs: slice
    first: Indices
    second: Indices
    values: NDArray[np.float64]
    forest: Forest


def _on_common_leaves(a: Tree, b: Tree) -> list[Tree]:
    for tree in (a, b):
        require_distinct_leaves(tree)
    common = set(a.leaf_names).intersection(b.leaf_names)
    if not common:
        raise InputError(
            f"{a.place} and {b.place} have no leaf in common. Check the leaves' names."
        )
    return [prune(a, common), prune(b, common)]


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@dataclass(frozen=True)
class Comparison:
    """Metrics to compute, and how to ready the trees for them. See `reconbench.distance`."""

    requests: Sequence[Request]
    rooted: bool | None = None
    common_leaves: bool = False
    ldr: bool = False

    def __post_init__(self) -> None:
        for metric, settings in self.requests:
            if settings.normalize and not metric.normaliser:
                raise InputError(
                    f"{metric.name} has no normaliser. Leave out --normalize, or leave out "
                    f"{metric.name}."
                )

    def _forest(self, trees: Sequence[Tree], pairs: int = 1, overlapping: bool = False) -> Forest:
        rooted = all(tree.rooted for tree in trees) if self.rooted is None else bool(self.rooted)
        forest = Forest(trees, rooted, pairs=pairs, overlapping=overlapping)
        if not self.ldr:
            return forest
        forest.require_events("the LDR form")
        if not rooted:
            require_root(trees, "the LDR form")
        settings = with_species_tree(self.requests[0].settings, trees, "the LDR form")
        assert settings.species_tree is not None
        lca_only = settings.inner_species == "lca"
        reduced = [
            least_duplication_resolved(tree, settings.species_tree, lca_only=lca_only)
            for tree in trees
        ]
        return Forest(reduced, rooted, pairs=pairs, overlapping=overlapping)

    def forest_of_pair(self, a: Tree, b: Tree) -> Forest:
        if self.rooted is None and a.rooted != b.rooted:
            unrooted = b if a.rooted else a
            if not any(request.metric.needs_root for request in self.requests):
                notice(
                    f"{unrooted.source or unrooted.place}: a pair is compared as unrooted if "
                    "either tree is."
                )
        try:
            return self._forest([a, b])
        except LeavesDifferError:
            if self.common_leaves:
                return self._forest(_on_common_leaves(a, b))
            if any(request.metric.needs_equal_leaves for request in self.requests):
                raise
            return self._forest([a, b], overlapping=True)

    def measure_pair(self, a: Tree, b: Tree) -> tuple[list[NDArray[np.float64]], Forest]:
        """Each request's value, in an array of one."""
        forest = self.forest_of_pair(a, b)
        first, second = np.zeros(1, np.int32), np.ones(1, np.int32)
        return [prepare(request, forest)(first, second) for request in self.requests], forest

    def _one_forest(self, trees: Sequence[Tree], pairs: Pairs) -> Forest | None:
        """All the trees in one forest, if they agree in leaves and rooting."""
        if len(pairs) == 1 or (self.rooted is None and len({tree.rooted for tree in trees}) > 1):
            return None
        try:
            return self._forest(trees, len(pairs))
        except LeavesDifferError:
            return None

    def run(
        self,
        trees: Sequence[Tree],
        pairs: Pairs,
        store: Callable[[Block], None],
        threads: int | None = None,
    ) -> None:
        """Hand every value to `store`, a block at a time, in any order and from any thread."""
        if threads is not None and threads < 1:
            raise InputError(f"threads is {threads}. Give 1 or more.")
        if not len(pairs):
            return
        with distinct_notices():
            if forest := self._one_forest(trees, pairs):
                self._run_forest(forest, pairs, store, threads or usable_cores())
                return
            for block in pairs.slices(1):
                first, second = pairs[block]
                values, forest = self.measure_pair(trees[first[0]], trees[second[0]])
                for request, value in enumerate(values):
                    store(Block(request, block, first, second, value, forest))

    def _run_forest(
        self, forest: Forest, pairs: Pairs, store: Callable[[Block], None], threads: int
    ) -> None:
        # Preparing all first refuses an undefined request before any long work.
        functions = [prepare(request, forest) for request in self.requests]
        tasks = [
            (request, block)
            for request, (metric, _) in enumerate(self.requests)
            for block in pairs.slices(_block_size(metric, forest))
        ]

        def work(task: tuple[int, slice]) -> None:
            request, block = task
            first, second = pairs[block]
            store(Block(request, block, first, second, functions[request](first, second), forest))

        if threads == 1 or len(tasks) == len(functions):
            for task in tasks:
                work(task)
            return
        from concurrent.futures import ThreadPoolExecutor

        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(work, tasks))  # an error or an interrupt cancels the tasks that wait


def _block_size(metric: Metric, forest: Forest) -> int:
    if metric.max_leaves is not None:
        return 1
    cost = forest.leaves if metric.linear else forest.leaves**2
    return max(1, min(_MAX_PAIRS_PER_BLOCK, _LEAVES_PER_BLOCK // cost))
