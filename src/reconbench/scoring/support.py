"""What a method supports, how strongly, and whether the reference has it."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reconbench.reconciliation.copies import ancestral_copies
from reconbench.reconciliation.histories import KINDS, Histories
from reconbench.reconciliation.tracing import KIND, NODE
from reconbench.scoring.own_support import CLADE, kind_of_support
from reconbench.scoring.references import Reference
from reconbench.scoring.rows import SupportRow
from reconbench.scoring.samples import Clades, inner_branches
from reconbench.trees.stack import Stack
from reconbench.trees.supports import supports
from reconbench.trees.tree import Tree
from reconbench.trees.weights import weights_of

BINS = 10
PRESENCE = "presence"  # a kind of claim, as are clades and the kinds of event

_Floats = NDArray[np.float64]


class Supported(NamedTuple):
    support: float
    is_true: bool


def _clades(truth: Tree, sample: Sequence[Tree], rooted: bool) -> list[Supported]:
    """A sample supports a clade by its frequency, and one tree by its own support values."""
    if len(sample) > 1:
        clades = Clades(Stack(sample), rooted)
        keys, values = clades.keys, clades.frequency
    else:
        values = supports(sample[0].replace(declared_rooted=rooted))
        keys, nodes = inner_branches(Stack(sample), rooted)
        values = values[nodes]
    claimed = ~np.isnan(values)
    are_true = np.isin(keys[claimed], inner_branches(Stack([truth]), rooted)[0])
    return list(map(Supported, values[claimed].tolist(), are_true.tolist()))


def _events(histories: Histories, shares: _Floats) -> dict[str, list[Supported]]:
    """The frequency in the sample of each event, by kind, and whether the true tree has it.

    An event is identified by its kind and its place in the species tree. If a tree has two
    duplications in one species, "a first one" and "a second one" are separate claims.
    """
    # These arrays have an entry for each event. Its owner is its tree, and tree 0 is the true one.
    owner = histories.stack.tree_of[histories.events[:, NODE]]
    places = histories.places()
    order = np.lexsort((owner, places))
    owner, places, kinds = owner[order], places[order], histories.events[order, KIND]
    # Number the events that one tree has in one place.
    groups = places * len(shares) + owner
    repeats = np.arange(len(groups)) - groups.searchsorted(groups)
    _, firsts, claims = np.unique(
        places * len(places) + repeats, return_index=True, return_inverse=True
    )
    # These have an entry for each claim.
    support = np.bincount(claims, shares[owner])
    is_true = np.bincount(claims, owner == 0) > 0
    is_claimed = np.bincount(claims, owner > 0) > 0
    found = {}
    for number, kind in enumerate(KINDS):
        own = is_claimed & (kinds[firsts] == number)
        found[kind] = list(map(Supported, support[own].tolist(), is_true[own].tolist()))
    return found


def _presences(histories: Histories, shares: _Floats) -> list[Supported]:
    """The share of the sample that has the family in each ancestor, and whether that is true."""
    tree, species, _ = ancestral_copies(histories)
    support = np.bincount(species, shares[tree])
    is_true = np.bincount(species, tree == 0) > 0
    is_claimed = np.bincount(species, tree > 0) > 0
    return list(map(Supported, support[is_claimed].tolist(), is_true[is_claimed].tolist()))


def binned(
    family: str, method: str, kind: str, claims: Iterable[Supported]
) -> Iterator[SupportRow]:
    bins: dict[int, list[Supported]] = {}
    for claim in claims:
        number = min(int(claim.support * BINS + 1e-9), BINS - 1)  # 1 belongs to the last bin
        bins.setdefault(number, []).append(claim)
    for number, own in sorted(bins.items()):
        yield SupportRow(
            family=family,
            method=method,
            kind=kind,
            bin=number / BINS,
            claims=len(own),
            support=round(sum(claim.support for claim in own), 9),
            correct=sum(claim.is_true for claim in own),
        )


def support_rows(
    family: str,
    method: str,
    reference: Reference,
    sample: Sequence[Tree],
    rooted: bool,
    starting_tree: Tree | None = None,
) -> Iterator[SupportRow]:
    """If the method had a `starting_tree`, the rows must go through `with_own_support`."""
    kind = CLADE
    if starting_tree is not None and len(sample) == 1:
        kind = kind_of_support(sample[0], starting_tree)
    yield from binned(family, method, kind, _clades(reference.topology, sample, rooted))
    if len(sample) > 1 and reference.species_tree is not None:
        # Tree 0 is the true one, and it has no share in the support.
        histories = Histories([reference.tree, *sample], reference.species_tree)
        weights = weights_of(sample)
        shares = np.append(0, weights / weights.sum())
        by_kind = _events(histories, shares) | {PRESENCE: _presences(histories, shares)}
        for kind, claims in by_kind.items():
            yield from binned(family, method, kind, claims)
