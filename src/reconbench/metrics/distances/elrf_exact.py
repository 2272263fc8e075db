"""Bounds on the exact ELRF, which nearly always meet. docs/exact_elrf.md has the proofs.

Each island is bounded on its own. Neighbours can share their flips, at the price of contracting
and restoring the edge between them, so the bounds take the cheapest way to group the islands.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from reconbench.errors import InputError
from reconbench.metrics import edit_paths
from reconbench.metrics.distances.elrf import (
    elrf_divisor,
    flip_scratch,
    island_flips,
    require_two_kinds,
)
from reconbench.metrics.edit_paths import IslandSearch, Labelled, Move
from reconbench.metrics.forest import Forest, PairFunction, pair_by_pair
from reconbench.metrics.settings import Settings
from reconbench.metrics.table import MAX_SEARCH_LEAVES
from reconbench.trees.tree import Tree

MAX_ISLAND_NODES = 1000  # in both trees; a larger one gets neither a search nor a script

elrf_exact_divisor = elrf_lower_divisor = elrf_upper_divisor = elrf_divisor


class Region(NamedTuple):
    """One island or several, for `edit_paths`. Bit i stands for the subtree of `leaves[i]`."""

    a: Labelled
    b: Labelled
    leaves: list[int]


class Bounds:
    """`lower` and `upper` for one pair of trees, which have events of two kinds.

    Leaves are numbered by name, so that even a search that gives up gives the same answer
    whichever way the trees are written, and whichever comes first.
    """

    def __init__(self, a: Tree, b: Tree, rooted: bool) -> None:
        self.forest = forest = Forest([a, b], rooted, overlapping=True)
        kinds = np.flatnonzero(np.bincount(forest.layout.event.ravel())[1:]) + 1
        # The event of the label False, and of True.
        self.events = sorted(forest.stack.event_names[kind] for kind in kinds)
        scratch, flips = flip_scratch(forest)
        rf = int(island_flips(forest.layout, 0, 1, scratch, flips))
        # An island is known by its top node in B.
        self._twins = scratch[:2]
        self.tops = np.flatnonzero(scratch[1, : forest.layout.inner[1]] >= 0)
        across_a, across_b = scratch[4, scratch[1, self.tops]], scratch[5, self.tops]
        self._high = dict(zip(self.tops.tolist(), flips[self.tops].tolist(), strict=True))
        self._low = dict(self._high)  # Methodology 2 is exact where one side has one label
        self._scripts: dict[tuple[int, ...], Callable[[], list[Move]]] = {}
        self._members: list[dict[int, list[int]]] = []
        for at in np.flatnonzero((across_a > 0) & (across_b > 0)).tolist():
            self._bound_island(int(self.tops[at]), abs(int(across_a[at] - across_b[at])))
        self.lower, self.upper = rf + sum(self._low.values()), rf + sum(self._high.values())
        self.groups: dict[int, tuple[int, ...]] = {top: (top,) for top in self._high}
        if sum(low > 2 for low in self._low.values()) > 1:
            self._merge()
        if self.lower < self.upper and forest.leaves <= MAX_SEARCH_LEAVES:
            everything = tuple(self._high)
            moves = edit_paths.by_exhaustion(*self.region(everything)[:2])
            self._join(everything, moves)
            self.lower = self.upper = len(moves)

    def _find_members(self) -> None:
        layout = self.forest.layout
        self._parents = layout.parent.tolist()
        self._hung: list[list[list[tuple[int, int]]]] = []
        for row in range(2):
            inner, twin, parent = layout.inner[row], self._twins[row].tolist(), self._parents[row]
            island, members = list(range(inner)), dict[int, list[int]]()
            for node in reversed(range(inner)):
                island[node] = (
                    island[parent[node]] if twin[node] < 0 else node if row else twin[node]
                )
                members.setdefault(island[node], []).append(node)
            # Each node's lowest leaf, and its children that are leaves or tops of other islands.
            lowest = [self.forest.leaves] * self.forest.leaves
            hung: list[list[tuple[int, int]]] = [[] for _ in parent]
            for leaf, holder in enumerate(layout.holder[row].tolist()):
                if leaf or self.forest.rooted:
                    lowest[holder] = min(lowest[holder], leaf)
                    hung[holder].append((leaf, -1))
            for node in range(inner):
                lowest[parent[node]] = min(lowest[parent[node]], lowest[node])
                if twin[node] >= 0:
                    hung[parent[node]].append((lowest[node], island[node]))
            self._members.append(members)
            self._hung.append(hung)
        self._island = island

    def nodes(self, group: tuple[int, ...], row: int) -> list[int]:
        """The inner nodes of these islands in one tree, in postorder."""
        if not self._members:
            self._find_members()
        return sorted(node for top in group for node in self._members[row][top])

    def region(self, group: tuple[int, ...]) -> Region:
        layout, sides, inside = self.forest.layout, [], set(group)
        for row in range(2):
            nodes = self.nodes(group, row)
            hung = [(x, n) for n in nodes for x, top in self._hung[row][n] if top not in inside]
            masks = dict.fromkeys(nodes, 0)
            for bit, (_, node) in enumerate(sorted(hung)):
                masks[node] |= 1 << bit
            for node in nodes[:-1]:
                masks[self._parents[row][node]] |= masks[node]
            kinds = map(
                self.forest.stack.event_names.__getitem__, layout.event[row, nodes].tolist()
            )
            labels = [kind != self.events[0] for kind in kinds]
            sides.append(dict(zip(masks.values(), labels, strict=True)))
        return Region(sides[0], sides[1], sorted(leaf for leaf, _ in hung))

    def is_small(self, group: tuple[int, ...]) -> bool:
        return len(self.nodes(group, 0)) + len(self.nodes(group, 1)) <= MAX_ISLAND_NODES

    def _bound_island(self, top: int, wider_by: int) -> None:
        self._low[top] = (wider_by + 1) // 2
        if self.is_small((top,)):
            a, b, _ = self.region((top,))
            swapped = (len(b), sorted(b.items())) < (len(a), sorted(a.items()))
            search = IslandSearch(b, a) if swapped else IslandSearch(a, b)
            self._low[top], self._high[top] = search.lower, search.upper
            self._scripts[top,] = lambda: (
                edit_paths.undone(search.moves()) if swapped else search.moves()
            )

    def _merge(self) -> None:
        """A group costs 2 for each edge inside it, and at least the flips of its dearest island."""
        self.nodes((), 0)
        tops, levels = list(self._low), np.unique(list(self._low.values()))
        above = {top: self._island[self._parents[1][top]] for top in tops[:-1]}
        # By the flips that an island's group will pay: the least cost of all else below it.
        cost = {top: np.where(levels >= low, 0, np.inf) for top, low in self._low.items()}
        alone = {}
        for top in tops:
            alone[top] = (cost[top] + levels).min()
            if top in above:
                cost[above[top]] += np.minimum(alone[top], cost[top] + 2)
        self.lower += int(alone[tops[-1]]) - sum(self._low.values())

        level, head, grouped = {}, {}, dict[int, list[int]]()
        for top in reversed(tops):
            level[top], head[top] = int((cost[top] + levels).argmin()), top
            if top in above and cost[top][level[above[top]]] + 2 < alone[top]:
                level[top], head[top] = level[above[top]], head[above[top]]
            grouped.setdefault(head[top], []).insert(0, top)
        for group in map(tuple, grouped.values()):
            if len(group) > 1 and self.is_small(group):
                a, b, _ = self.region(group)
                apart = len(a.keys() ^ b.keys()) + sum(self._high[top] for top in group)
                if len(moves := edit_paths.by_way_of_a_star(a, b)) < apart:
                    self.upper += len(moves) - apart
                    self._join(group, moves)

    def _join(self, group: tuple[int, ...], moves: list[Move]) -> None:
        self._scripts[group] = lambda: moves
        self.groups |= dict.fromkeys(group, group)

    def scripts(self) -> Iterator[tuple[tuple[int, ...], Region, list[Move]]]:
        """Edits that add up to `upper`, for each group of islands that needs any."""
        for group in dict.fromkeys(self.groups.values()):
            if not self.is_small(group):
                raise InputError(
                    f"these trees differ on an island of over {MAX_ISLAND_NODES:,} nodes, which "
                    "is too large for an edit script.",
                    "Explain elrf instead.",
                )
            region = self.region(group)
            star = partial(edit_paths.by_way_of_a_star, region.a, region.b)
            if region.a != region.b:
                yield group, region, self._scripts.get(group, star)()


def _exact(bounds: Bounds) -> int:
    if bounds.lower < bounds.upper:
        a, b = bounds.forest.trees
        raise InputError(
            f"the exact ELRF of {a.place} and {b.place} is between {bounds.lower} and "
            f"{bounds.upper}, and the search could not settle it.",
            "Use elrf_lower and elrf_upper.",
        )
    return bounds.upper


def _measured(value: Callable[[Bounds], int], forest: Forest, settings: Settings) -> PairFunction:
    require_two_kinds(forest)

    trees = forest.trees
    return pair_by_pair(lambda a, b: value(Bounds(trees[a], trees[b], forest.rooted)))


elrf_exact = partial(_measured, _exact)
elrf_lower = partial(_measured, lambda bounds: bounds.lower)
elrf_upper = partial(_measured, lambda bounds: bounds.upper)
