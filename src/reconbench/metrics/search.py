"""Shortest paths through tree space, for the distances that have no faster algorithm."""

import heapq
import math
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator
from itertools import combinations, count
from typing import TypeVar

State = TypeVar("State", bound=Hashable)


def shortest_path(
    start: State,
    goal: State,
    moves: Callable[[State], Iterable[State]],
    lower_bound: Callable[[State], int],
) -> list[State]:
    """A* search. One move may change `lower_bound` by at most 1, and the goal's must be 0."""
    reached = {start: 0}  # the fewest steps to each state so far
    before = {start: start}
    tie_breaker = count()
    frontier = [(lower_bound(start), 0, next(tie_breaker), start)]
    while True:
        # Among equal estimates, the state with the most steps behind it comes first.
        _, negated_steps, _, state = heapq.heappop(frontier)
        steps = -negated_steps
        if state == goal:
            path = [goal]
            while path[-1] != start:
                path.append(before[path[-1]])
            return path[::-1]
        if steps > reached[state]:
            continue
        for neighbour in moves(state):
            if steps + 1 < reached.get(neighbour, math.inf):
                reached[neighbour] = steps + 1
                before[neighbour] = state
                estimate = steps + 1 + lower_bound(neighbour)
                heapq.heappush(frontier, (estimate, -steps - 1, next(tie_breaker), neighbour))


def children(cluster: int, clusters: Collection[int]) -> list[int]:
    """The largest clusters and the single leaves inside a cluster, all as bit masks."""
    found, left = [], cluster
    for other in sorted(clusters, reverse=True):  # a superset is the larger number
        if other != cluster and other & left == other:
            found.append(other)
            left ^= other
    return found + [1 << leaf for leaf in range(left.bit_length()) if left >> leaf & 1]


def groups(items: list[int], sizes: Iterable[int]) -> Iterator[tuple[int, ...]]:
    for size in sizes:
        yield from combinations(items, size)
