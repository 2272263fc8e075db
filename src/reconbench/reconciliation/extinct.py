"""A simulated history, as it appears in the tree of the living species.

A species is *dead* here if it has no sampled descendant. It is placed on the living branch from
which its lineage split. A gene that enters such a lineage is outside the species tree, and only a
transfer can bring it back. That is how recPhyloXML and dated ALE write such histories too.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from reconbench.base.errors import InputError, some_of
from reconbench.reconciliation import tracing
from reconbench.reconciliation.event_list import History, Step
from reconbench.reconciliation.species_tree import SpeciesIndex, species_index
from reconbench.trees.events import TRANSFER
from reconbench.trees.names import Names
from reconbench.trees.routes import OUTSIDE, STAYS, Hop, Route, Stem, stem_between
from reconbench.trees.tree import Tree


class _Place(NamedTuple):
    """Where a species of the full tree lies among the living ones."""

    branch: str
    is_dead: bool


@lru_cache(8)
def _places(full: SpeciesIndex, living: SpeciesIndex) -> list[_Place]:
    """The place of each node of the full tree, and last that of NONE."""
    image = living.image(full)
    if image is None or living.extant.keys() - full.extant.keys():
        raise InputError(
            f"the species tree has {some_of(sorted(living.extant.keys() - full.extant.keys()))}, "
            f"which {full.place} lacks.",
            "Give the two species trees of one simulation.",
            place=living.place,
        )
    has_heirs = np.zeros(len(full.parent), np.bool_)
    has_heirs[[full.extant[name] for name in living.extant]] = True
    for node, above in enumerate(full.parent[:-1].tolist()):
        has_heirs[above] |= has_heirs[node]
    pairs = zip(image, has_heirs.tolist(), strict=True)
    places = [_Place(living.labels[branch], is_dead=not lives) for branch, lives in pairs]
    return [*places, _Place("", is_dead=False)]


def _route(steps: Sequence[Step], end: int, places: Sequence[_Place]) -> Route:
    """The route of a branch that takes these steps in the full tree, down to the species `end`."""
    begins = places[steps[0].species if steps else end]
    route = Route(arrival=OUTSIDE) if begins.is_dead else STAYS
    for kind, species, to in steps:
        here, there = places[species], places[to]
        # Going into a dead lineage of the same branch shows only when the gene comes back.
        only_leaves = there.is_dead and there.branch == here.branch
        if kind == tracing.ARRIVES:
            route = Route(arrival=OUTSIDE if only_leaves else there.branch)
        elif kind == tracing.HOPS and not only_leaves:
            route = route.then(Hop(here.branch, there.branch))
        if there.is_dead and not route.ends_outside:
            route = route.then(Hop(there.branch, OUTSIDE))
    return route


def _stem(steps: Sequence[Step], end: int, places: Sequence[_Place]) -> Stem | None:
    """A family that began in a dead lineage has its origin on the branch that this lineage left."""
    if not steps:
        return None
    origin = places[steps[0].species].branch
    route = _route(steps, end, places)
    if route.arrival not in (None, OUTSIDE):
        route = Route().joined(origin, route)
    return stem_between(origin, route.hops, places[end].branch)


def among_the_living(tree: Tree, full_species_tree: Tree, species_tree: Tree) -> Tree:
    """Move a history from the species tree that has every lineage to that of the living ones.

    A node becomes a transfer if it lies in a dead lineage, or if one of its children enters one.
    """
    history = History(tree, full_species_tree)
    places = _places(history.index, species_index(species_tree))
    event = tree.event.copy()
    routes = {}
    for node, above in enumerate(tree.parent[:-1].tolist()):
        route = _route(history.steps[node], history.species[node], places)
        if route != STAYS:
            routes[node] = route
        if route.arrival is not None:
            event[above] = TRANSFER
    if stem := _stem(history.stem_steps, history.species[-1], places):
        routes[len(event) - 1] = Route(stem=stem)
    species = Names.of(places[own].branch for own in history.species)
    # A gene of a dead species keeps that species, so that it is refused and not moved.
    leaves = {leaf: history.label(history.species[leaf]) for leaf in tree.leaves.tolist()}
    return tree.replace(
        event=event, species=species.with_some(leaves), routes=routes, species_tree=species_tree
    )
