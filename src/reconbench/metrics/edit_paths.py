"""Paths of ELRF edits between two small trees. docs/exact_elrf.md has the proofs.

A tree here is a dict from each inner node's cluster, a bit mask, to one of two labels. Its top
node also holds a leaf that is in no cluster. An edit is `(action, cluster)`.
"""

from collections.abc import Generator, Iterator
from dataclasses import dataclass
from itertools import combinations_with_replacement, pairwise

from reconbench.metrics.search import groups, shortest_path

FLIP, CONTRACT, EXTEND = "flip", "contract", "extend"

Labelled = dict[int, bool]
Move = tuple[str, int]
_Frozen = tuple[tuple[int, bool], ...]
_Pair = tuple[_Frozen, _Frozen]

# Pairs of leaves that the search of one island may look at.
EFFORT = 400_000


def children_in(tree: Labelled) -> dict[int, list[int]]:
    """Lower nodes first. A child is a cluster of the tree, or one bit."""
    highest: dict[int, int] = {}  # by lowest bit
    found: dict[int, list[int]] = {}
    for cluster in sorted(tree):  # a superset is the larger number
        found[cluster], rest = [], cluster
        while rest:
            found[cluster].append(child := highest.pop(rest & -rest, rest & -rest))
            rest ^= child
        highest[cluster & -cluster] = cluster
    return found


def _mixed(tree: Labelled) -> tuple[Labelled, list[Move]]:
    """With every edge between equal labels contracted."""
    below = children_in(tree)
    same = [child for node in below for child in below[node] if tree.get(child) == tree[node]]
    kept = dict(tree)
    for cluster in same:
        del kept[cluster]
    return kept, [(CONTRACT, cluster) for cluster in same]


def undone(moves: list[Move]) -> list[Move]:
    opposite = {FLIP: FLIP, CONTRACT: EXTEND, EXTEND: CONTRACT}
    return [(opposite[action], cluster) for action, cluster in reversed(moves)]


def _paths(tree: Labelled) -> dict[int, int]:
    """For a mixed tree: of each node and each leaf, the edges from the top to it or its holder."""
    paths = {max(tree): 0}
    for node, children in reversed(children_in(tree).items()):
        for child in children:
            paths[child] = paths[node] | (1 << len(paths) if child in tree else 0)
    return paths


def _to_star(tree: Labelled, label: bool) -> list[Move]:
    """For a mixed tree: flip a centre and contract around it until one node is left."""
    paths = _paths(tree)

    def flips_from(node: int) -> int:
        rounds = max((paths[node] ^ paths[other]).bit_count() for other in tree)
        return rounds + ((tree[node] + rounds + label) & 1)

    centre = min(tree, key=flips_from)
    moves = []
    for _ in range(flips_from(centre)):
        tree, contractions = _mixed(tree | {centre: not tree[centre]})
        moves += [(FLIP, centre), *contractions]
        centre = min(node for node in tree if node & centre == centre)
    return moves


def by_way_of_a_star(a: Labelled, b: Labelled) -> list[Move]:
    """Methodology 2, on the two trees as one island."""
    (a, first), (b, last) = _mixed(a), _mixed(b)
    ways = (_to_star(a, label) + undone(_to_star(b, label)) for label in (False, True))
    return first + min(ways, key=len) + undone(last)


@dataclass
class _Known:
    """Bounds on the flips of a direct path, and how the path of `high` flips begins."""

    low: int
    high: int
    moves: list[Move] | None = None  # None is by way of a star
    rest: tuple[_Pair, ...] = ()


class _ExhaustedError(Exception):
    pass


class IslandSearch:
    """Bounds on the edits beyond RF, for two trees that share only their top cluster.

    A *direct* path contracts only A's edges and makes only B's. Any other costs 2 more than the
    flips that every path needs, which caps the lower bound.
    """

    def __init__(self, a: Labelled, b: Labelled) -> None:
        (a, self._first), (b, self._last) = _mixed(a), _mixed(b)
        self._known: dict[_Pair, _Known] = {}
        self._effort = EFFORT
        self._pair = _frozen(a), _frozen(b)
        self._top = self._bounds(self._pair)
        ceiling = self._top.low + 2
        try:
            while self._top.low < self._top.high:
                self._run(self._pair, self._top.low)
        except _ExhaustedError:
            pass
        self.lower, self.upper = min(self._top.low, ceiling), self._top.high

    def _bounds(self, pair: _Pair) -> _Known:
        """The lower from the labels on the paths between leaves, the upper by Methodology 2."""
        if pair not in self._known:
            a, b = map(dict, pair)
            in_a, in_b, top = _paths(a), _paths(b), max(a)
            holders = {(in_a[leaf], in_b[leaf]) for leaf in in_a if leaf not in a} | {(0, 0)}
            ends = [
                (x, y, (a[top] + b[top] + x.bit_count() + y.bit_count()) & 1) for x, y in holders
            ]
            self._effort -= len(ends) ** 2 // 2 + 2 * len(in_a)
            most = across_a = across_b = 0
            for (x, y, differs), (u, v, too) in combinations_with_replacement(ends, 2):
                along_a, along_b = (x ^ u).bit_count(), (y ^ v).bit_count()
                most = max(most, abs(along_a - along_b) + differs + too)
                across_a, across_b = max(across_a, along_a), max(across_b, along_b)
            high = (across_a + 1) // 2 + (across_b + 1) // 2
            if across_a % 2 == across_b % 2 == 0:
                heights = sum(
                    max(path.bit_count() for path in paths.values()) for paths in (in_a, in_b)
                )
                high += (a[top] + b[top] + heights) & 1
            self._known[pair] = _Known(most // 2, high)
        return self._known[pair]

    def _run(self, pair: _Pair, flips: int) -> None:
        """`_fits` asks its own questions by yielding them, so that nothing recurses."""
        asking, answer = [self._fits(pair, flips)], None
        while asking:
            if self._effort < 0:
                raise _ExhaustedError
            try:
                asking.append(self._fits(*asking[-1].send(answer)))
                answer = None
            except StopIteration as stop:
                asking.pop()
                answer = stop.value

    def _fits(self, pair: _Pair, flips: int) -> Generator[tuple[_Pair, int], bool | None, bool]:
        """Whether a direct path has at most so many flips. Its first edit is no contraction."""
        known = self._bounds(pair)
        if not known.low <= flips < known.high:
            return flips >= known.high
        a, target = dict(pair[0]), pair[1]
        self._effort -= len(a) * len(target)
        for cluster, _ in target[:-1]:
            if all(node & cluster in (0, node, cluster) for node in a):
                above = min(node for node in a if node & cluster == cluster)
                inner, outer = _parted(_frozen(a | {cluster: a[above]}), target, cluster)
                for spent in range(self._bounds(inner).low, flips - self._bounds(outer).low + 1):
                    if (yield inner, spent):
                        if (yield outer, flips - spent):
                            return self._found(known, [(EXTEND, cluster)], inner, outer)
                        break
        for node in a if flips else ():
            flipped, contractions = _mixed(a | {node: not a[node]})
            if (yield (rest := (_frozen(flipped), target)), flips - 1):
                return self._found(known, [(FLIP, node), *contractions], rest)
        known.low = flips + 1
        return False

    def _found(self, known: _Known, moves: list[Move], *rest: _Pair) -> bool:
        known.high = (moves[0][0] == FLIP) + sum(self._known[pair].high for pair in rest)
        known.moves, known.rest = moves, rest
        return True

    def moves(self) -> list[Move]:
        """A path of RF + `upper` edits."""
        moves, pending = list(self._first), [self._pair]
        while pending:
            known = self._known[pair := pending.pop()]
            moves += known.moves or by_way_of_a_star(*map(dict, pair))
            pending += known.rest
        return moves + undone(self._last)


def _frozen(tree: Labelled) -> _Frozen:
    return tuple(sorted(tree.items()))


def _parted(a: _Frozen, b: _Frozen, cluster: int) -> tuple[_Pair, _Pair]:
    """The islands below and above an edge that both trees now have."""

    def part(tree: _Frozen, inside: bool) -> _Frozen:
        return tuple(entry for entry in tree if (entry[0] | cluster == cluster) == inside)

    return (part(a, True), part(b, True)), (part(a, False), part(b, False))


def _neighbours(state: _Frozen) -> Iterator[_Frozen]:
    tree = dict(state)
    for node, children in children_in(tree).items():
        yield _frozen(tree | {node: not tree[node]})
        for child in children:
            if tree.get(child) == tree[node]:
                yield tuple(entry for entry in state if entry[0] != child)
        for group in groups(children, range(2, len(children))):
            yield _frozen(tree | {sum(group): tree[node]})


def by_exhaustion(a: Labelled, b: Labelled) -> list[Move]:
    """A shortest path of any edits, for trees of a few leaves."""
    path = shortest_path(
        _frozen(a), _frozen(b), _neighbours, lambda tree: len(b.keys() ^ dict(tree))
    )
    return [
        ((FLIP, EXTEND, CONTRACT)[len(after) - len(before)], min({*before} ^ {*after})[0])
        for before, after in pairwise(path)
    ]
