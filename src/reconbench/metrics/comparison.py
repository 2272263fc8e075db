"""Readies trees for comparison, and runs metrics over pairs of them."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from reconbench.errors import InputError, counted, distinct_notices, notice, remark
from reconbench.kernels import expect_steps
from reconbench.metrics.forest import (
    Forest,
    LeavesDifferError,
    PairForest,
    leaf_codes,
    require_distinct_leaves,
)
from reconbench.metrics.layout import count_leaves
from reconbench.metrics.pairs import Pairs
from reconbench.metrics.requests import Request, prepare, require_root, settings_with_species_tree
from reconbench.metrics.table import Metric
from reconbench.reconciliation.species import least_duplication_resolved
from reconbench.threads import in_threads, usable_cores
from reconbench.trees.edit import prune
from reconbench.trees.names import Indices
from reconbench.trees.stack import Stack
from reconbench.trees.tree import Tree

# Blocks take some milliseconds: long enough to hide Python, short enough to balance the threads.
_LEAVES_PER_BLOCK = 1 << 22
_MAX_PAIRS_PER_BLOCK = 1 << 15
_LEAVES_PER_BATCH = 1 << 15  # where pairs have leaves of their own; its names then fit in the cache


class Block(NamedTuple):
    """One request's values on some of the pairs. The last two may be one value for all."""

    request: int
    pairs: slice
    first: Indices
    second: Indices
    values: NDArray[np.float64]
    leaves: Any
    rooted: Any


def _on_common_leaves(a: Tree, b: Tree) -> list[Tree]:
    for tree in (a, b):
        require_distinct_leaves(tree)
    common = set(a.leaf_names).intersection(b.leaf_names)
    if not common:
        raise InputError(
            f"{a.place} and {b.place} have no leaf in common.", "Check the leaves' names."
        )
    return [prune(a, common), prune(b, common)]


def _notice_dropped(dropped: NDArray[np.integer]) -> None:
    """Takes how many leaves each pair lost."""
    if dropped.any():
        leaves = f"{counted(dropped.sum(), 'leaf', 'leaves')} that only one tree of a pair has"
        pairs = f", from {np.count_nonzero(dropped):,} of {len(dropped):,} pairs"
        remark(
            f"pruning to the common leaves left out {leaves}{pairs if len(dropped) > 1 else ''}."
        )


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
                    f"{metric.name} has no normaliser.",
                    f"Leave out {metric.name}, or do not normalise.",
                )

    @property
    def _rooting(self) -> bool | None:
        """The same for all pairs, or None if their trees decide."""
        if all(metric.ignores_root for metric, _ in self.requests) and not self.ldr:
            return False
        return None if self.rooted is None else bool(self.rooted)

    def _forest(self, trees: Sequence[Tree], **options: Any) -> Forest:
        rooted = all(tree.rooted for tree in trees) if self._rooting is None else self._rooting
        forest = Forest(trees, rooted, **options)
        if not self.ldr:
            return forest
        forest.require_events("the LDR form")
        if not rooted:
            require_root(trees, "the LDR form")
        settings = settings_with_species_tree(self.requests[0].settings, trees, "the LDR form")
        assert settings.species_tree is not None
        lca_only = settings.inner_species == "lca"
        reduced = [
            least_duplication_resolved(tree, settings.species_tree, lca_only=lca_only)
            for tree in trees
        ]
        return Forest(reduced, rooted, **options)

    def _notice_mixed(self, tree: Tree) -> None:
        if not any(request.metric.needs_root for request in self.requests):
            notice(
                "compared_unrooted",
                "a pair is compared as unrooted if either tree is.",
                place=tree.place,
            )

    def _forest_of_pair(self, a: Tree, b: Tree) -> tuple[Forest, int]:
        """With the number of leaves that were left out."""
        if self._rooting is None and a.rooted != b.rooted:
            self._notice_mixed(b if a.rooted else a)
        try:
            return self._forest([a, b]), 0
        except LeavesDifferError:
            if self.common_leaves:
                forest = self._forest(_on_common_leaves(a, b))
                return forest, len(a.leaves) + len(b.leaves) - 2 * forest.leaves
            if any(request.needs_equal_leaves for request in self.requests):
                raise
        forest = self._forest([a, b], overlapping=True)
        by_leaves = any(metric.parameter != "match" for metric, _ in self.requests)
        if by_leaves and forest.leaves == len(a.leaves) + len(b.leaves):
            notice(
                "no_common_leaves",
                "trees with no leaf in common were compared.",
                "Check the leaves' names.",
                place=f"{a.place} and {b.place}",
            )
        return forest, 0

    def forest_of_pair(self, a: Tree, b: Tree) -> Forest:
        forest, dropped = self._forest_of_pair(a, b)
        if dropped:
            _notice_dropped(np.array([dropped]))
        return forest

    def _values(self, forest: Forest) -> list[NDArray[np.float64]]:
        """Each request's, for a forest of first trees and then as many second ones."""
        first, second = np.arange(len(forest.trees), dtype=np.int32).reshape(2, -1)
        return [prepare(request, forest)(first, second) for request in self.requests]

    def measure_pair(self, a: Tree, b: Tree) -> tuple[list[NDArray[np.float64]], Forest]:
        """Each request's value, in an array of one."""
        forest = self.forest_of_pair(a, b)
        return self._values(forest), forest

    def _one_forest(self, trees: Sequence[Tree], pairs: Pairs, threads: int) -> Forest | None:
        """All the trees in one forest, if they agree in leaves and rooting."""
        if len(pairs) == 1:
            return None
        try:
            Forest([*trees[:2], trees[-1]], rooted=True)  # a quick no, for many families
            if self._rooting is None and len({tree.rooted for tree in trees}) > 1:
                return None
            return self._forest(trees, pairs=len(pairs), threads=threads)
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
            raise InputError(f"threads is {threads}.", "Give 1 or more.")
        if not len(pairs):
            return
        threads = threads or usable_cores()
        expect_steps(10 * len(pairs) * len(trees[0].parent))
        with distinct_notices():
            if forest := self._one_forest(trees, pairs, threads):
                self._run_forest(forest, pairs, store, threads)
                return
            sample = trees[:: 1 + len(trees) // 64]
            leaves = sum(len(tree.parent) + 1 for tree in sample) // (2 * len(sample))
            sizes = (_block_size(metric, leaves) for metric, _ in self.requests)
            blocks = list(pairs.slices(min(1 + _LEAVES_PER_BATCH // leaves, *sizes)))
            dropped = in_threads(
                lambda block: self._run_batch(trees, block, *pairs[block], store),
                blocks,
                threads if self._takes_batches else 1,
            )
            _notice_dropped(np.concatenate(dropped))

    def _run_forest(
        self, forest: Forest, pairs: Pairs, store: Callable[[Block], None], threads: int
    ) -> None:
        # Preparing all first refuses an undefined request before any long work.
        functions = [prepare(request, forest) for request in self.requests]
        tasks = [
            (request, block)
            for request, (metric, _) in enumerate(self.requests)
            for block in pairs.slices(_block_size(metric, forest.leaves))
        ]

        def work(task: tuple[int, slice]) -> None:
            request, block = task
            first, second = pairs[block]
            rooted = forest.rooted and not self.requests[request].metric.ignores_root
            values = functions[request](first, second)
            store(Block(request, block, first, second, values, forest.leaves, rooted))

        in_threads(work, tasks, threads if len(tasks) > len(functions) else 1)

    @property
    def _takes_batches(self) -> bool:
        """Not where each pair's own files must give the species tree."""
        lacking = (m.needs_species_tree and not s.species_tree for m, s in self.requests)
        return not self.ldr and not any(lacking)

    def _run_batch(
        self,
        trees: Sequence[Tree],
        block: slice,
        first: Indices,
        second: Indices,
        store: Callable[[Block], None],
    ) -> Indices:
        """For pairs with leaves of their own. Returns how many leaves each left out."""
        leaves, dropped = np.zeros((2, len(first)), np.int32)
        values = np.empty((len(self.requests), len(first)))
        found = _Found(values, leaves, dropped, np.zeros(len(first), np.bool_))
        if self._takes_batches and len(first) > 1:
            self._measure_together(trees, first, second, found)
        # What is left needs more than a layout, or has a fault that its own forest will name.
        for pair in np.flatnonzero(found.leaves == 0).tolist():
            forest, found.dropped[pair] = self._forest_of_pair(
                trees[first[pair]], trees[second[pair]]
            )
            found.values[:, pair : pair + 1] = self._values(forest)
            found.leaves[pair], found.rooted[pair] = forest.leaves, forest.rooted
        for request, (metric, _) in enumerate(self.requests):
            rooted = found.rooted & (not metric.ignores_root)
            store(Block(request, block, first, second, found.values[request], found.leaves, rooted))
        return found.dropped

    def _measure_together(
        self, trees: Sequence[Tree], first: Indices, second: Indices, found: "_Found"
    ) -> None:
        """One forest for all the pairs of each size and rooting."""
        used, members = np.unique(np.concatenate([first, second]), return_inverse=True)
        stack = Stack(list(map(trees.__getitem__, used.tolist())))
        sides = members.astype(np.int32).reshape(2, -1)
        common, found.dropped[:] = count_leaves(stack.start, leaf_codes(stack), *sides)
        if self._rooting is None:
            rooted = stack.rooted[sides]
            found.rooted[:] = rooted.all(axis=0)
            for tree in np.unique(sides[~rooted & rooted[::-1]]).tolist():
                self._notice_mixed(stack.trees[tree])
        else:
            found.rooted[:] = self._rooting
        restricts = self.common_leaves and not any(m.reads_trees for m, _ in self.requests)
        kinds = (2 * common + found.rooted) * ((found.dropped == 0) | restricts)
        for kind in np.unique(kinds[kinds > 1]).tolist():
            chosen = np.flatnonzero(kinds == kind)
            whole = found.dropped[chosen] == 0
            forest = PairForest(stack, sides[:, chosen].ravel(), whole, kind // 2, bool(kind % 2))
            with suppress(InputError):
                found.values[:, chosen] = self._values(forest)
                found.leaves[chosen] = forest.leaves


class _Found(NamedTuple):
    """By pair; `values` by request first. A pair has no leaves until it is measured."""

    values: NDArray[np.float64]
    leaves: Indices
    dropped: Indices
    rooted: NDArray[np.bool_]


def _block_size(metric: Metric, leaves: int) -> int:
    if "search" in metric.cost or metric.cost == "exponential":
        return 1
    cost = leaves if metric.linear else leaves**2
    return max(1, min(_MAX_PAIRS_PER_BLOCK, _LEAVES_PER_BLOCK // cost))
