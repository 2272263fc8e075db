"""What each family had, gained and lost on each branch of the species tree."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reconbench.reconciliation import tracing
from reconbench.reconciliation.copies import copies_of, turnover
from reconbench.reconciliation.histories import Histories
from reconbench.reconciliation.tracing import KIND, NODE, SPECIES, TO

_Floats = NDArray[np.float64]
_Numbers = NDArray[np.integer]

# docs/ancestral_genomes.md explains them.
COLUMNS = (
    "presence",
    "copies",
    "singletons",
    "origins",
    "duplications",
    "transfers_from",
    "transfers_to",
    "losses",
    "stem_losses",
    "stem_transfers_from",
    "stem_transfers_to",
    "gained",
    "lost",
)


class BranchCounts(NamedTuple):
    """A row for each family and species that has any count, in the order of both.

    Events that have no species come last, under the number that follows the root's.
    """

    family: _Numbers
    species: _Numbers
    values: _Floats  # by row, and by the `COLUMNS`


class _Cases(NamedTuple):
    """The things that one column counts, each with its gene tree and its species."""

    tree: _Numbers
    species: _Numbers


def _of_events(histories: Histories, events: _Numbers, prefix: str = "") -> dict[str, _Cases]:
    tree = histories.stack.tree_of[events[:, NODE]]
    is_transfer = events[:, KIND] == tracing.TRANSFERRED
    is_loss = events[:, KIND] == tracing.LOST
    return {
        f"{prefix}transfers_from": _Cases(tree[is_transfer], events[is_transfer, SPECIES]),
        f"{prefix}transfers_to": _Cases(tree[is_transfer], events[is_transfer, TO]),
        f"{prefix}losses": _Cases(tree[is_loss], events[is_loss, SPECIES]),
    }


def _of_lineages(histories: Histories) -> dict[str, _Cases]:
    copies = copies_of(histories, with_stems=True)
    tree, species, is_present, was_present = turnover(copies, histories.index.arrays)
    is_gained = is_present & ~was_present
    return {
        "copies": _Cases(copies.tree, copies.species),
        "singletons": _Cases(copies.tree[copies.is_singleton], copies.species[copies.is_singleton]),
        "presence": _Cases(tree[is_present], species[is_present]),
        "gained": _Cases(tree[is_gained], species[is_gained]),
        "lost": _Cases(tree[~is_present], species[~is_present]),
    }


def _cases(histories: Histories) -> list[_Cases]:
    """The cases of each of the `COLUMNS`."""
    stack, stems = histories.stack, histories.stems
    duplications = histories.events[histories.events[:, KIND] == tracing.DUPLICATED]
    by_column = {
        "origins": _Cases(np.arange(len(stack)), stems.origins),
        "duplications": _Cases(stack.tree_of[duplications[:, NODE]], duplications[:, SPECIES]),
        **_of_events(histories, histories.events),
        **_of_events(histories, stems.events, "stem_"),
        **_of_lineages(histories),
    }
    return [by_column[name] for name in COLUMNS]


def _numbered(cells: _Numbers, bound: int) -> tuple[_Numbers, _Numbers]:
    """The distinct cells in order, and each cell's place among them. All are below `bound`."""
    if bound > 8 * len(cells):
        return np.unique(cells, return_inverse=True)
    is_used = np.zeros(bound, np.bool_)  # For samples, this is much faster than sorting.
    is_used[cells] = True
    return is_used.nonzero()[0], (is_used.cumsum() - 1)[cells]


def branch_counts(histories: Histories, family: _Numbers, weight: _Floats) -> BranchCounts:
    """The means over each family's sample. Each tree has its `family` and its `weight`."""
    cases = _cases(histories)
    tree, species = map(np.concatenate, zip(*cases, strict=True))
    column = np.arange(len(COLUMNS)).repeat([len(own.tree) for own in cases])
    totals = np.bincount(family, weight)
    size = len(histories.index.parent) + 1
    cells, row = _numbered(family[tree] * size + species % size, len(totals) * size)
    sums = np.bincount(row * len(COLUMNS) + column, weight[tree], len(cells) * len(COLUMNS))
    values = sums.reshape(len(cells), -1) / totals[cells // size, None]
    values = values.round(12)  # With weights, a presence could otherwise be just above 1.
    has_count = values.any(axis=1)  # A tree may have the weight 0.
    cells = cells[has_count]
    return BranchCounts(cells // size, cells % size, values[has_count])
