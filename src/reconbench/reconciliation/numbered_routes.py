"""Routes with nodes of the species tree in place of names, as the kernels need them."""

from functools import lru_cache
from typing import NamedTuple

from reconbench.reconciliation import tracing
from reconbench.reconciliation.species import Finder
from reconbench.reconciliation.species_tree import NONE
from reconbench.trees.routes import OUTSIDE, Route


class NumberedRoute(NamedTuple):
    arrival: int
    sends_to: int
    hops: list[tuple[int, int]]
    unknown: str  # the first of its names that the species tree does not identify, or ""


@lru_cache(2**14)
def numbered(route: Route, find: Finder) -> NumberedRoute:
    unknown = []

    def species(name: str) -> int:
        if not name:
            return tracing.UNSTATED
        node = find(name)
        if node < NONE:
            unknown.append(name)
        return node

    def recipient(name: str) -> int:
        return tracing.UNSAMPLED if name == OUTSIDE else species(name)

    return NumberedRoute(
        arrival=tracing.NO_ARRIVAL if route.arrival is None else recipient(route.arrival),
        sends_to=recipient(route.sends_to),
        hops=[(species(donor), recipient(to)) for donor, to in route.hops],
        unknown=unknown[0] if unknown else "",
    )
