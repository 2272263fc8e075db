"""Whether a method's support can be taken at its word: how often what it supports is true."""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence

import numpy as np

from reconbench.metrics.forest import Forest
from reconbench.reconciliation.history import KINDS, History
from reconbench.scoring.trees import Reference
from reconbench.trees.supports import supports
from reconbench.trees.tree import Tree
from reconbench.trees.weights import weights_of

COLUMNS = ("kind", "bin", "claims", "support", "correct")
BINS = 10

_Claim = tuple[float, bool]  # its support, and whether the reference has it


def _by_frequency(
    true: set[Hashable], samples: Sequence[set[Hashable]], weights: Sequence[float]
) -> list[_Claim]:
    sums: dict[Hashable, float] = defaultdict(float)
    for sample, weight in zip(samples, weights, strict=True):
        for item in sample:
            sums[item] += weight
    total = math.fsum(weights)
    return [(own / total, item in true) for item, own in sums.items()]


def _clades(reference: Tree, samples: Sequence[Tree], rooted: bool) -> list[_Claim]:
    """A sample supports a clade by its frequency, and one tree by its own support values."""
    if len(samples) == 1 and np.isnan(values := supports(samples[0])).all():
        return []
    forest = Forest([reference, *samples], rooted)
    true, *found = (forest.clusters(row)[:-1] for row in range(len(forest.trees)))
    if len(samples) > 1:
        return _by_frequency(set(true), list(map(set, found)), weights_of(samples).tolist())
    # Unrooted, a branch may hang the other way round; its support is on the lower node as written.
    parent, node, known = samples[0].parent, forest.layout.node[1], set(true)
    pairs = zip(node, node[forest.layout.parent[1]], found[0], strict=False)
    claims = [(values[up if parent[up] == own else own], c in known) for own, up, c in pairs]
    return [claim for claim in claims if not np.isnan(claim[0])]


def _placed_events(tree: Tree, species_tree: Tree) -> dict[str, set[Hashable]]:
    """The second event of a kind in one place is a claim of its own."""
    found: dict[str, set[Hashable]] = {kind: set() for kind in KINDS}
    for place, count in Counter(e[:3] for e in History(tree, species_tree).happenings()).items():
        found[place[0]].update((place, number) for number in range(count))
    return found


def _binned(kind: str, claims: Iterable[_Claim]) -> Iterator[tuple[object, ...]]:
    bins: dict[int, list[_Claim]] = {}
    for claim in claims:
        bins.setdefault(min(int(claim[0] * BINS + 1e-9), BINS - 1), []).append(claim)
    for number, own in sorted(bins.items()):
        support, correct = map(sum, zip(*own, strict=True))
        yield kind, number / BINS, len(own), round(float(support), 9), int(correct)


def support_rows(
    reference: Reference, samples: Sequence[Tree], rooted: bool
) -> Iterator[tuple[object, ...]]:
    """By kind and bin of support: how many claims, their summed support, and how many are true."""
    yield from _binned("clade", _clades(reference.gene_tree or reference.tree, samples, rooted))
    if len(samples) > 1 and reference.species_tree is not None:
        true, *found = (
            _placed_events(t, reference.species_tree) for t in (reference.tree, *samples)
        )
        weights = weights_of(samples).tolist()
        for kind in KINDS:
            yield from _binned(kind, _by_frequency(true[kind], [t[kind] for t in found], weights))
