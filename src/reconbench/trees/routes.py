"""Where transfers take a gene lineage, and the stem that leads to its family's first node.

Few branches have either, so they are kept apart, by node.
"""

from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reconbench.trees.names import Names

# This stands for an extinct or unsampled species. A gene that leaves for it and then comes back
# into the species tree counts as one transfer.
OUTSIDE = "UNSAMPLED"


class Hop(NamedTuple):
    """A transfer whose copy in the donor left no gene. "" is a species that was not stated."""

    donor: str
    recipient: str


class Stem(NamedTuple):
    """The path from a family's stated origin down to the root of its tree."""

    origin: str
    hops: tuple[Hop, ...] = ()  # in order, from the origin


def stem_between(origin: str, hops: Sequence[Hop], first_node: str) -> Stem | None:
    """The stem from `origin` to the species of the `first_node`, or None if it adds nothing.

    A family that comes from outside the species tree has its origin where it first arrives.
    """
    while origin in ("", OUTSIDE) and hops:
        origin, hops = hops[0].recipient, hops[1:]
    if origin in ("", OUTSIDE) or (origin == first_node and not hops):
        return None
    return Stem(origin, tuple(hops))


class Route(NamedTuple):
    """The transfers that move the branch above a node. A root has a `stem` in their place."""

    arrival: str | None = None  # where its parent, a transfer, sends it; None if it stays
    hops: tuple[Hop, ...] = ()  # in order, from the top of the branch
    sends_to: str = ""  # the node's own recipient, if the file does not say which child goes there
    stem: Stem | None = None

    def renamed(self, rename: Callable[[str], str]) -> "Route":
        def name(species: str) -> str:
            return species if species in ("", OUTSIDE) else rename(species)

        def with_names(hops: Sequence[Hop]) -> tuple[Hop, ...]:
            return tuple(Hop(name(donor), name(recipient)) for donor, recipient in hops)

        stem = None
        if self.stem and (origin := name(self.stem.origin)):
            stem = Stem(origin, with_names(self.stem.hops))
        return Route(
            arrival=None if self.arrival is None else name(self.arrival),
            hops=with_names(self.hops),
            sends_to=name(self.sends_to),
            stem=stem,
        )

    @property
    def has_transfer(self) -> bool:
        """A hop on the stem does not count, as the stem is no branch of the tree."""
        return bool(self.arrival is not None or self.hops or self.sends_to)

    @property
    def ends_outside(self) -> bool:
        return (self.hops[-1].recipient if self.hops else self.arrival) == OUTSIDE

    def then(self, hop: Hop) -> "Route":
        """Add a hop. If the last transfer went outside, the hop only gives it its recipient."""
        if not self.ends_outside:
            return self._replace(hops=(*self.hops, hop))
        if self.hops:
            return self._replace(hops=(*self.hops[:-1], Hop(self.hops[-1].donor, hop.recipient)))
        return self._replace(arrival=hop.recipient)

    def joined(self, species: str, lower: "Route") -> "Route":
        """Go on through a removed node in `species`. A transfer there becomes a hop."""
        route = self if lower.arrival is None else self.then(Hop(species, lower.arrival))
        for hop in lower.hops:
            route = route.then(hop)
        return route


STAYS = Route()
Routes = Mapping[int, Route]


def stem_along(path: Sequence[int], routes: Routes, species: Names) -> Stem | None:
    """The stem of the last node of a `path` that begins at a root, if the others were removed."""
    origin, hops = routes.get(path[0], STAYS).stem or Stem(species[path[0]])
    route = Route(hops=hops)
    for above, node in pairwise(path):
        if node in routes:
            route = route.joined(species[above], routes[node])
    return stem_between(origin, route.hops, species[path[-1]])


def bypassed(
    routes: Routes, parent: Sequence[int], species: Names, kept: NDArray[np.bool_]
) -> dict[int, Route]:
    """Return the routes of the kept nodes, under their new numbers.

    A kept node's branch takes over the routes of the removed nodes that lead to it alone. If one
    of those nodes transferred the branch, that transfer has lost its other copy and becomes a hop.
    The stem of a removed root is dropped.
    """
    is_kept = [*kept.tolist(), True]  # The last entry of each list stands for a root's parent.
    heirs = [0] * len(is_kept)  # how many kept nodes hang directly below each removed node
    way_down = [-1] * len(is_kept)  # the child that leads to the last of those kept nodes
    for node, above in enumerate(parent):
        count = 1 if is_kept[node] else heirs[node]
        if count:
            heirs[above] += count
            way_down[above] = node
    found = {}
    for top in routes:
        if not (is_kept[top] or heirs[top] == 1):
            continue
        # Go up to the first of the old branches that merge, then down to the kept node.
        while not is_kept[parent[top]] and heirs[parent[top]] == 1:
            top = parent[top]
        node = top
        route = routes.get(top, STAYS)
        while not is_kept[node]:
            above = node
            node = way_down[node]
            if node in routes:
                route = route.joined(species[above], routes[node])
        if parent[top] < 0:  # A root has no branch above it.
            route = STAYS
        own = routes.get(node, STAYS)
        if (route.sends_to, route.stem) != (own.sends_to, own.stem):
            route = route._replace(sends_to=own.sends_to, stem=own.stem)
        found[node] = route
    numbers = kept.cumsum().tolist()
    return {numbers[node] - 1: found[node] for node in sorted(found) if found[node] != STAYS}
