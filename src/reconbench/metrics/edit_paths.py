"""Paths of ELRF edits between two small trees. docs/exact_elrf.md has the proofs.

A tree here is a dict from each inner node's cluster, as a bit mask, to one of two labels. Its top
node also holds a leaf that is in no cluster. An edit is `(action, cluster)`. A tree is *mixed* if
each of its inner edges joins two different labels, so that none can be contracted.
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
    """The children of each node, lower nodes first. A child is a cluster or the bit of a leaf."""
    highest: dict[int, int] = {}  # by lowest bit: the largest cluster so far
    found: dict[int, list[int]] = {}
    for cluster in sorted(tree):  # a superset is the larger number
        children = found[cluster] = []
        rest = cluster
        while rest:
            lowest_bit = rest & -rest
            child = highest.pop(lowest_bit, lowest_bit)
            children.append(child)
            rest ^= child
        highest[cluster & -cluster] = cluster
    return found


def _mixed(tree: Labelled) -> tuple[Labelled, list[Move]]:
    """Contract every edge between equal labels. Return the mixed tree and those edits."""
    below = children_in(tree)
    same = [child for node in below for child in below[node] if tree.get(child) == tree[node]]
    kept = dict(tree)
    for cluster in same:
        del kept[cluster]
    return kept, [(CONTRACT, cluster) for cluster in same]


def undone(moves: list[Move]) -> list[Move]:
    """The edits that lead back from the end of a path to its start."""
    opposite = {FLIP: FLIP, CONTRACT: EXTEND, EXTEND: CONTRACT}
    return [(opposite[action], cluster) for action, cluster in reversed(moves)]


def _paths(tree: Labelled) -> dict[int, int]:
    """Map each node and leaf of a mixed tree to the inner edges above it, as a bit mask.

    The path between two nodes is then the XOR of their masks, and each edge is a change of label.
    """
    paths = {max(tree): 0}
    for node, children in reversed(children_in(tree).items()):
        for child in children:
            paths[child] = paths[node] | (1 << len(paths) if child in tree else 0)
    return paths


def _to_star(tree: Labelled, label: bool) -> list[Move]:
    """Turn a mixed tree into one node with this label: flip a centre, contract, and repeat."""
    paths = _paths(tree)

    def flips_from(node: int) -> int:
        rounds = max((paths[node] ^ paths[other]).bit_count() for other in tree)
        last_label = tree[node] if rounds % 2 == 0 else not tree[node]
        return rounds if last_label == label else rounds + 1

    centre = min(tree, key=flips_from)
    moves = []
    for _ in range(flips_from(centre)):
        tree, contractions = _mixed(tree | {centre: not tree[centre]})
        moves += [(FLIP, centre), *contractions]
        centre = min(node for node in tree if node & centre == centre)
    return moves


def by_way_of_a_star(a: Labelled, b: Labelled) -> list[Move]:
    """The path of Methodology 2, with the whole trees as one island. See `distances.elrf`."""
    a, first = _mixed(a)
    b, last = _mixed(b)
    ways = (_to_star(a, label) + undone(_to_star(b, label)) for label in (False, True))
    return first + min(ways, key=len) + undone(last)


@dataclass
class _Known:
    """Bounds on the flips of a direct path between two trees, and a path with `high` flips."""

    low: int
    high: int
    moves: list[Move] | None = None  # how that path begins; None if it is `by_way_of_a_star`
    rest: tuple[_Pair, ...] = ()  # the pairs of trees that are left after those moves


def _first_bounds(a: Labelled, b: Labelled) -> tuple[_Known, int]:
    """Bound the flips between two mixed trees without a search. Also return the effort spent.

    The lower bound is step 4 of the proof, and the upper bound is that of Methodology 2.
    """
    in_a, in_b = _paths(a), _paths(b)
    top = max(a)
    tops_differ = a[top] != b[top]
    # Leaves with the same parents are alike here. (0, 0) is the leaf above the top node.
    places = {(in_a[leaf], in_b[leaf]) for leaf in in_a if leaf not in a} | {(0, 0)}
    # Labels alternate along a path, so its length tells whether the two parents' labels differ.
    ends = [(x, y, (tops_differ + x.bit_count() + y.bit_count()) % 2) for x, y in places]

    largest_gap = diameter_a = diameter_b = 0
    for (x, y, differs), (other_x, other_y, other_differs) in combinations_with_replacement(
        ends, 2
    ):
        changes_a, changes_b = (x ^ other_x).bit_count(), (y ^ other_y).bit_count()
        largest_gap = max(largest_gap, abs(changes_a - changes_b) + differs + other_differs)
        diameter_a, diameter_b = max(diameter_a, changes_a), max(diameter_b, changes_b)

    high = (diameter_a + 1) // 2 + (diameter_b + 1) // 2
    if diameter_a % 2 == 0 and diameter_b % 2 == 0:
        height_a = max(path.bit_count() for path in in_a.values())
        height_b = max(path.bit_count() for path in in_b.values())
        high += (tops_differ + height_a + height_b) % 2
    effort = len(ends) ** 2 // 2 + 2 * len(in_a)
    return _Known(low=largest_gap // 2, high=high), effort


class _ExhaustedError(Exception):
    """The search has used up its EFFORT."""


class IslandSearch:
    """Bounds on the edits beyond RF, for two trees that share only their top cluster.

    A *direct* path contracts only edges of A, and makes only edges of B. The search asks whether
    a direct path has as few flips as the lower bound, and raises that bound until one has.

    A path that is not direct costs at least 2 more than the first lower bound. The search does
    not look at such paths, so `lower` never rises above that.
    """

    def __init__(self, a: Labelled, b: Labelled) -> None:
        a, self._first = _mixed(a)
        b, self._last = _mixed(b)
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
        if pair not in self._known:
            a, b = pair
            self._known[pair], effort = _first_bounds(dict(a), dict(b))
            self._effort -= effort
        return self._known[pair]

    def _run(self, pair: _Pair, flips: int) -> None:
        """Run `_fits` without recursion: it yields each smaller question and gets the answer."""
        asking = [self._fits(pair, flips)]
        answer = None
        while asking:
            if self._effort < 0:
                raise _ExhaustedError
            try:
                smaller_pair, its_flips = asking[-1].send(answer)
            except StopIteration as stop:
                asking.pop()
                answer = stop.value
            else:
                asking.append(self._fits(smaller_pair, its_flips))
                answer = None

    def _fits(self, pair: _Pair, flips: int) -> Generator[tuple[_Pair, int], bool | None, bool]:
        """Whether a direct path has at most so many flips. This is step 6 of the proof."""
        known = self._bounds(pair)
        if flips >= known.high:
            return True
        if flips < known.low:
            return False
        a, target = dict(pair[0]), pair[1]
        self._effort -= len(a) * len(target)

        # The path may begin by making an edge of the target, which cuts the island in two.
        for cluster, _ in target[:-1]:
            if not all(node & cluster in (0, node, cluster) for node in a):
                continue  # it conflicts with an edge of A
            above = min(node for node in a if node & cluster == cluster)
            inner, outer = _parted(_frozen(a | {cluster: a[above]}), target, cluster)
            # Find the fewest flips for the inner part. The outer part may use the others.
            for spent in range(self._bounds(inner).low, flips - self._bounds(outer).low + 1):
                inner_fits = yield inner, spent
                if inner_fits:
                    outer_fits = yield outer, flips - spent
                    if outer_fits:
                        self._record(known, [(EXTEND, cluster)], rest=(inner, outer))
                        return True
                    break

        # Or it may begin with a flip.
        if flips > 0:
            for node in a:
                flipped, contractions = _mixed(a | {node: not a[node]})
                rest = _frozen(flipped), target
                rest_fits = yield rest, flips - 1
                if rest_fits:
                    self._record(known, [(FLIP, node), *contractions], rest=(rest,))
                    return True
        known.low = flips + 1
        return False

    def _record(self, known: _Known, moves: list[Move], rest: tuple[_Pair, ...]) -> None:
        """Keep a better path, which begins with these moves."""
        own_flips = sum(action == FLIP for action, _ in moves)
        known.high = own_flips + sum(self._known[pair].high for pair in rest)
        known.moves = moves
        known.rest = rest

    def moves(self) -> list[Move]:
        """A path of RF + `upper` edits."""
        moves = list(self._first)
        pending = [self._pair]
        while pending:
            a, b = pending.pop()
            known = self._known[a, b]
            moves += known.moves or by_way_of_a_star(dict(a), dict(b))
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
    """Each tree that is one flip, contraction or extension away."""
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
    return [_move_between(before, after) for before, after in pairwise(path)]


def _move_between(before: _Frozen, after: _Frozen) -> Move:
    cluster, _ = min(set(before) ^ set(after))
    if len(after) > len(before):
        return EXTEND, cluster
    if len(after) < len(before):
        return CONTRACT, cluster
    return FLIP, cluster
