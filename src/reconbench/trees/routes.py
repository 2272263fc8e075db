"""Where transfers take a gene lineage. Few branches have any, so they are kept apart, by node."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reconbench.trees.names import Names

# A lineage that is in no species tree. To leave for it is no transfer yet; to come back is one.
OUTSIDE = "UNSAMPLED"


class Hop(NamedTuple):
    """A transfer whose copy in the donor left no gene. "" is a species that was not stated."""

    donor: str
    recipient: str


class Route(NamedTuple):
    """Of the branch above a node."""

    arrival: str | None = None  # where its parent, a transfer, sends it; None if it stays
    hops: tuple[Hop, ...] = ()  # from the top
    sends_to: str = ""  # of a transfer whose file does not say which child arrives

    def renamed(self, rename: Callable[[str], str]) -> "Route":
        def name(species: str) -> str:
            return species if species in ("", OUTSIDE) else rename(species)

        hops = tuple(Hop(name(donor), name(recipient)) for donor, recipient in self.hops)
        return Route(self.arrival and name(self.arrival), hops, name(self.sends_to))

    def then(self, hop: Hop) -> "Route":
        """With a further hop, which is the end of the last transfer if that went outside."""
        if self.hops and self.hops[-1].recipient == OUTSIDE:
            return self._replace(hops=(*self.hops[:-1], Hop(self.hops[-1].donor, hop.recipient)))
        if not self.hops and self.arrival == OUTSIDE:
            return self._replace(arrival=hop.recipient)
        return self._replace(hops=(*self.hops, hop))


STAYS = Route()
Routes = Mapping[int, Route]


def bypassed(
    routes: Routes, parent: Sequence[int], species: Names, kept: NDArray[np.bool_]
) -> dict[int, Route]:
    """The routes of the kept nodes, under their new numbers.

    A branch takes in those of the removed nodes above it that lead to it alone. If it arrived from
    one of them, that transfer has lost its other copy, and becomes a hop.
    """
    is_kept = [*kept.tolist(), True]  # the last entry of each list stands for a root's parent
    heirs = [0] * len(is_kept)  # how many kept nodes hang directly below each removed one
    leads_on = [-1] * len(is_kept)  # the child through which the last of them does
    for node, above in enumerate(parent):
        if count := 1 if is_kept[node] else heirs[node]:
            heirs[above] += count
            leads_on[above] = node
    found = {}
    for top in routes:
        if not (is_kept[top] or heirs[top] == 1):
            continue
        while not is_kept[parent[top]] and heirs[parent[top]] == 1:
            top = parent[top]
        node, route = top, routes.get(top, STAYS)
        while not is_kept[node]:
            above, node = node, leads_on[node]
            arrival, hops, _ = routes.get(node, STAYS)
            for hop in hops if arrival is None else (Hop(species[above], arrival), *hops):
                route = route.then(hop)
        route, sends_to = route if parent[top] >= 0 else STAYS, routes.get(node, STAYS).sends_to
        found[node] = route if route.sends_to == sends_to else route._replace(sends_to=sends_to)
    numbers = kept.cumsum().tolist()
    return {numbers[node] - 1: found[node] for node in sorted(found) if found[node] != STAYS}
