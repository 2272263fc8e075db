"""What a method supports, how strongly, and whether the reference has it."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from reconbench.reconciliation.history import KINDS, History
from reconbench.scoring.rows import SupportRow
from reconbench.scoring.samples import Clades, inner_branches
from reconbench.scoring.trees import Reference
from reconbench.trees.supports import supports
from reconbench.trees.tree import Tree
from reconbench.trees.weights import weights_of

BINS = 10


class Claim(NamedTuple):
    support: float
    is_true: bool


def _clades(truth: Tree, sample: Sequence[Tree], rooted: bool) -> list[Claim]:
    """A sample supports a clade by its frequency, and one tree by its own support values."""
    if len(sample) > 1:
        clades = Clades(sample, rooted)
        keys, values = clades.keys, clades.frequency
    else:
        values = supports(sample[0].replace(declared_rooted=rooted))
        keys, nodes = inner_branches(sample[0], rooted)
        values = values[nodes]
    claimed = ~np.isnan(values)
    are_true = np.isin(keys[claimed], inner_branches(truth, rooted)[0])
    return list(map(Claim, values[claimed].tolist(), are_true.tolist()))


def _placed_events(tree: Tree, species_tree: Tree) -> dict[str, set[Hashable]]:
    """The second event of a kind in one place is a claim of its own."""
    found: dict[str, set[Hashable]] = {kind: set() for kind in KINDS}
    for place, count in Counter(e[:3] for e in History(tree, species_tree).happenings()).items():
        found[place[0]].update((place, number) for number in range(count))
    return found


def _events(truth: Tree, sample: Sequence[Tree], species_tree: Tree) -> dict[str, list[Claim]]:
    true, weights = _placed_events(truth, species_tree), weights_of(sample)
    sums: dict[str, dict[Hashable, float]] = {kind: defaultdict(float) for kind in KINDS}
    for tree, weight in zip(sample, (weights / weights.sum()).tolist(), strict=True):
        for kind, events in _placed_events(tree, species_tree).items():
            for event in events:
                sums[kind][event] += weight
    return {
        kind: [Claim(support, event in true[kind]) for event, support in own.items()]
        for kind, own in sums.items()
    }


def binned(family: str, method: str, kind: str, claims: Iterable[Claim]) -> Iterator[SupportRow]:
    bins: dict[int, list[Claim]] = {}
    for claim in claims:
        bins.setdefault(min(int(claim.support * BINS + 1e-9), BINS - 1), []).append(claim)
    for number, own in sorted(bins.items()):
        yield SupportRow(
            family,
            method,
            kind,
            bin=number / BINS,
            claims=len(own),
            support=round(sum(claim.support for claim in own), 9),
            correct=sum(claim.is_true for claim in own),
        )


def support_rows(
    family: str, method: str, reference: Reference, sample: Sequence[Tree], rooted: bool
) -> Iterator[SupportRow]:
    yield from binned(family, method, "clade", _clades(reference.topology, sample, rooted))
    if len(sample) > 1 and reference.species_tree is not None:
        for kind, claims in _events(reference.tree, sample, reference.species_tree).items():
            yield from binned(family, method, kind, claims)
