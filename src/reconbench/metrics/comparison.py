"""Prepares trees for comparison, and runs metrics over pairs of them.

There are three ways, from fastest to slowest. If all trees have the same leaves and rooting, they
make one `Forest`. Otherwise, pairs of the same size are laid out together in a `PairForest`. Any
pair that is left gets a forest of its own.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from reconbench.base.errors import InputError, counted, distinct_notices, notice, remark
from reconbench.base.kernels import expect_steps
from reconbench.metrics.forest import (
    Forest,
    LeavesDifferError,
    PairForest,
    leaf_codes,
    require_distinct_leaves,
)
from reconbench.metrics.layout import count_leaves
from reconbench.metrics.pairs import Pairs
from reconbench.metrics.requests import (
    Request,
    prepare,
    refuse_unrooted,
    settings_with_species_tree,
)
from reconbench.metrics.table import Metric
from reconbench.parallel.threads import in_threads, usable_cores
from reconbench.reconciliation.species import least_duplication_resolved
from reconbench.trees.edit import prune
from reconbench.trees.names import Indices
from reconbench.trees.stack import Stack
from reconbench.trees.tree import Tree

# A block takes some milliseconds. That makes Python's share small, and still balances the threads.
_LEAVES_PER_BLOCK = 1 << 22
_MAX_PAIRS_PER_BLOCK = 1 << 15
# A block of pairs that have leaves of their own is smaller, so that its names fit in the cache.
_LEAVES_PER_BATCH = 1 << 15


class Block(NamedTuple):
    """One request's values on some of the pairs."""

    request: int
    pairs: slice
    first: Indices
    second: Indices
    values: NDArray[np.float64]
    leaves: int | Indices  # how many were compared: one number for all pairs, or one for each
    rooted: bool | NDArray[np.bool_]  # likewise


class _Batch(NamedTuple):
    """The results of pairs that have leaves of their own. The arrays are by pair."""

    values: NDArray[np.float64]  # by request first
    leaves: Indices  # 0 until the pair is measured
    dropped: Indices  # the leaves that pruning left out
    rooted: NDArray[np.bool_]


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
    """Tell the user what pruning left out. `dropped` has the number of leaves for each pair."""
    if not dropped.any():
        return
    leaves = counted(dropped.sum(), "leaf", "leaves")
    text = f"pruning to the common leaves left out {leaves} that only one tree of a pair has"
    if len(dropped) > 1:
        text += f", from {np.count_nonzero(dropped):,} of {len(dropped):,} pairs"
    remark(f"{text}.")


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
        """Whether all pairs are compared as rooted, or None if each pair's trees decide."""
        if all(metric.ignores_root for metric, _ in self.requests) and not self.ldr:
            return False
        return None if self.rooted is None else bool(self.rooted)

    def _forest(self, trees: Sequence[Tree], **options: Any) -> Forest:
        """Lay out the trees. With `ldr`, they are first made least duplication-resolved."""
        rooted = all(tree.rooted for tree in trees) if self._rooting is None else self._rooting
        forest = Forest(trees, rooted, **options)
        if not self.ldr:
            return forest
        forest.require_events("the LDR form")
        if not rooted:
            refuse_unrooted(trees, "the LDR form")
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
        """Lay out one pair. Also return the number of leaves that pruning left out."""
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
        by_leaves = any(not metric.compares_histories for metric, _ in self.requests)
        if by_leaves and forest.leaves == len(a.leaves) + len(b.leaves):
            notice(
                "no_common_leaves",
                "trees with no leaf in common were compared.",
                "Check the leaves' names.",
                place=f"{a.place} and {b.place}",
            )
        return forest, 0

    def _values(self, forest: Forest) -> list[NDArray[np.float64]]:
        """The values of each request, for a forest of first trees and then as many second trees."""
        first, second = np.arange(len(forest.trees), dtype=np.int32).reshape(2, -1)
        return [prepare(request, forest)(first, second) for request in self.requests]

    def measure_pair(self, a: Tree, b: Tree) -> tuple[float, Forest]:
        """Compute the only request on one pair. Return its value, and the pair as laid out."""
        forest, dropped = self._forest_of_pair(a, b)
        if dropped:
            _notice_dropped(np.array([dropped]))
        ((metric, settings),) = self.requests
        ((value,),) = self._values(forest)
        is_count = metric.integer and not settings.normalize
        return int(value) if is_count else float(value), forest

    def _one_forest(self, trees: Sequence[Tree], pairs: Pairs, threads: int) -> Forest | None:
        """All the trees in one forest, if they agree in leaves and rooting."""
        if len(pairs) == 1:
            return None
        try:
            # If the trees are different families, three of them are enough to show it.
            Forest([*trees[:2], trees[-1]], rooted=True)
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
            forest = self._one_forest(trees, pairs, threads)
            if forest is None:
                self._run_batches(trees, pairs, store, threads)
            else:
                self._run_forest(forest, pairs, store, threads)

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
            store(
                Block(
                    request=request,
                    pairs=block,
                    first=first,
                    second=second,
                    values=values,
                    leaves=forest.leaves,
                    rooted=rooted,
                )
            )

        # With one block for each request, the work is too small to be worth threads.
        in_threads(work, tasks, threads if len(tasks) > len(functions) else 1)

    @property
    def _can_measure_together(self) -> bool:
        """False if each pair must be reduced first, or must find its own species tree."""
        return not self.ldr and not any(request.lacks_species_tree for request in self.requests)

    def _run_batches(
        self, trees: Sequence[Tree], pairs: Pairs, store: Callable[[Block], None], threads: int
    ) -> None:
        """Measure pairs that have leaves of their own."""
        sample = trees[:: 1 + len(trees) // 64]
        typical_leaves = sum(len(tree.parent) + 1 for tree in sample) // (2 * len(sample))
        size = min(_block_size(metric, typical_leaves) for metric, _ in self.requests)
        size = min(size, 1 + _LEAVES_PER_BATCH // typical_leaves)

        def work(block: slice) -> Indices:
            first, second = pairs[block]
            batch = self._measure_batch(trees, first, second)
            for request, (metric, _) in enumerate(self.requests):
                rooted = False if metric.ignores_root else batch.rooted
                store(
                    Block(
                        request=request,
                        pairs=block,
                        first=first,
                        second=second,
                        values=batch.values[request],
                        leaves=batch.leaves,
                        rooted=rooted,
                    )
                )
            return batch.dropped

        blocks = list(pairs.slices(size))
        dropped = in_threads(work, blocks, threads if self._can_measure_together else 1)
        _notice_dropped(np.concatenate(dropped))

    def _measure_batch(self, trees: Sequence[Tree], first: Indices, second: Indices) -> _Batch:
        batch = _Batch(
            values=np.empty((len(self.requests), len(first))),
            leaves=np.zeros(len(first), np.int32),
            dropped=np.zeros(len(first), np.int32),
            rooted=np.zeros(len(first), np.bool_),
        )
        if self._can_measure_together and len(first) > 1:
            self._measure_together(trees, first, second, batch)
        # A pair that is left needs more than a layout, or has a fault that will be reported here.
        for pair in np.flatnonzero(batch.leaves == 0).tolist():
            forest, dropped = self._forest_of_pair(trees[first[pair]], trees[second[pair]])
            batch.values[:, pair : pair + 1] = self._values(forest)
            batch.leaves[pair] = forest.leaves
            batch.dropped[pair] = dropped
            batch.rooted[pair] = forest.rooted
        return batch

    def _measure_together(
        self, trees: Sequence[Tree], first: Indices, second: Indices, batch: _Batch
    ) -> None:
        """Measure all pairs that have the same number of leaves and rooting in one forest."""
        used, members = np.unique(np.concatenate([first, second]), return_inverse=True)
        stack = Stack(list(map(trees.__getitem__, used.tolist())))
        sides = members.astype(np.int32).reshape(2, -1)  # each pair's two trees, in the stack
        common, dropped = count_leaves(stack.start, leaf_codes(stack), sides[0], sides[1])
        batch.dropped[:] = dropped
        if self._rooting is None:
            is_rooted = stack.rooted[sides]
            partner_is_rooted = is_rooted[::-1]
            batch.rooted[:] = is_rooted.all(axis=0)
            for tree in np.unique(sides[~is_rooted & partner_is_rooted]).tolist():
                self._notice_mixed(stack.trees[tree])
        else:
            batch.rooted[:] = self._rooting

        reads_trees = any(metric.reads_trees for metric, _ in self.requests)
        layout_may_prune = self.common_leaves and not reads_trees
        is_usable = (dropped == 0) | layout_may_prune
        for rooted in (False, True):
            sizes = np.where(is_usable & (batch.rooted == rooted), common, 0)
            for leaves in np.unique(sizes[sizes > 0]).tolist():
                chosen = np.flatnonzero(sizes == leaves)
                whole = dropped[chosen] == 0
                forest = PairForest(stack, sides[:, chosen].ravel(), whole, leaves, rooted)
                with suppress(InputError):  # then these pairs are tried one by one
                    batch.values[:, chosen] = self._values(forest)
                    batch.leaves[chosen] = leaves


def _block_size(metric: Metric, leaves: int) -> int:
    """How many pairs of trees with so many leaves make one block."""
    if "search" in metric.cost or metric.cost == "exponential":
        return 1
    cost = leaves if metric.linear else leaves**2
    return max(1, min(_MAX_PAIRS_PER_BLOCK, _LEAVES_PER_BLOCK // cost))
