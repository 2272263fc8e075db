"""Following each family's stem through the species tree, from its origin to its first node."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reconbench.base.errors import notice
from reconbench.reconciliation import tracing
from reconbench.reconciliation.numbered_routes import numbered
from reconbench.reconciliation.species import Finder
from reconbench.reconciliation.species_tree import SpeciesIndex
from reconbench.reconciliation.tracing import KIND, NODE
from reconbench.trees.names import Indices, frozen
from reconbench.trees.routes import Route, Stem
from reconbench.trees.stack import Stack


class Stems(NamedTuple):
    """The stems of a stack. `steps` and `events` are tables as in `Histories`, by root."""

    origins: Indices  # for each tree; without a stem, it is the species of the root
    steps: NDArray[np.int32]
    events: NDArray[np.int32]


_NO_ROWS = np.zeros((0, 4), np.int32)


@lru_cache(2**12)
def _traced(stem: Stem, end: int, find: Finder, index: SpeciesIndex) -> Stems | None:
    """Trace one stem, as the branch above a lone node in the species `end`.

    The result is None if the stem does not lead there.
    """
    origin = find(stem.origin)
    route = numbered(Route(hops=stem.hops), find)
    if origin < 0 or end < 0 or route.unknown:
        return None

    def column(*values: int) -> Indices:
        return np.array(values, np.int32)

    lineage = tracing.Lineages(
        subtree_start=frozen(column(0)),  # as in a stack, or the kernels would be compiled again
        event=frozen(column(0)),
        species=column(end),
        arrival=column(tracing.NO_ARRIVAL),
        sends_to=column(tracing.UNSTATED),
        first_hop=column(0, len(route.hops)),
        hops=np.array(route.hops, np.int32).reshape(-1, 2),
    )
    begin = tracing.Beginnings(column(origin), column(tracing.NO_ARRIVAL), column(tracing.SURE))
    steps = tracing.filled(tracing.fill_steps, 4, lineage, begin, index.arrays)
    if tracing.JUMPS in steps[:, KIND]:
        return None
    events = tracing.filled(tracing.fill_events, 2 * len(steps), lineage, steps, index.arrays)
    return Stems(column(origin), steps, events)


def _by_root(roots: Sequence[int], tables: Sequence[NDArray[np.int32]]) -> NDArray[np.int32]:
    rows = np.concatenate([_NO_ROWS, *tables])
    rows[:, NODE] = np.repeat(roots, list(map(len, tables)))
    return rows


def traced_stems(
    stack: Stack, species: Indices, finders: Sequence[Finder], index: SpeciesIndex
) -> Stems:
    """`species` has each node's species, and `finders` looks up each tree's names."""
    origins = species[stack.roots]
    nodes, routes, codes = stack.routes
    at_root = stack.above[nodes] < 0
    roots, steps, events = [], [], []
    for root, code in zip(nodes[at_root].tolist(), codes[at_root].tolist(), strict=True):
        stem = routes[code].stem
        if stem is None:
            continue
        tree = int(stack.tree_of[root])
        traced = _traced(stem, int(species[root]), finders[tree], index)
        if traced is None:
            notice(
                "stem_dropped",
                "the stated origin does not lead to the family's first node in this species tree, "
                "so the origin was put at that node.",
                example=f"The file has the origin {stem.origin!r}.",
                place=stack.trees[tree].place,
            )
            continue
        origins[tree] = traced.origins[0]
        roots.append(root)
        steps.append(traced.steps)
        events.append(traced.events)
    return Stems(origins, _by_root(roots, steps), _by_root(roots, events))
