"""Which parts of a reconciliation its method stated, and which parts reconbench added.

A score is the method's own only if the method stated all that the metric compares.
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from reconbench.metrics.table import METRICS
from reconbench.reconciliation.completing import TreeSettings
from reconbench.reconciliation.unstated import without_recipient
from reconbench.scoring.chosen_metrics import Needs
from reconbench.trees.events import NO_EVENT
from reconbench.trees.stack import Stack

# Where a part comes from. Any other word says how we added it. docs/score.md lists them.
METHOD, NOTHING = "method", "none"
AS_WRITTEN = "as_written"  # a root with two children, in a file that does not say it is a root
TRANSFERS_ONLY = "transfers_by_parsimony"  # the method marked its duplications and nothing else
PARSIMONY, LCA = "parsimony", "lca"

# The parts, as the column `added` names them.
TOPOLOGY, ROOT, EVENTS, TRANSFERS = "topology", "root", "events", "transfers"
SPECIES, RECIPIENTS = "species", "recipients"
PARTS = TOPOLOGY, ROOT, EVENTS, TRANSFERS, SPECIES, RECIPIENTS


class Authorship(NamedTuple):
    """Where each part of a method's trees for one family comes from."""

    topology: str = METHOD
    root: str = METHOD
    events: str = METHOD
    species: str = METHOD
    recipients: str = NOTHING  # as long as the trees have no transfer

    @property
    def added(self) -> frozenset[str]:
        is_added = {
            TOPOLOGY: self.topology != METHOD,
            ROOT: self.root not in (METHOD, AS_WRITTEN, NOTHING),
            EVENTS: self.events not in (METHOD, TRANSFERS_ONLY, NOTHING),
            TRANSFERS: self.events == TRANSFERS_ONLY,
            SPECIES: self.species not in (METHOD, NOTHING),
            RECIPIENTS: self.recipients not in (METHOD, NOTHING),
        }
        return frozenset(part for part in PARTS if is_added[part])

    @property
    def has_own_events(self) -> bool:
        """Whether the method says at least which nodes are duplications."""
        return self.events in (METHOD, TRANSFERS_ONLY)


def _compared_by(name: str, parameter: str, rooted: bool) -> set[str]:
    metric = METRICS[name]
    parts = {TOPOLOGY, ROOT} if rooted else {TOPOLOGY}
    if name.startswith("duplication_"):
        return parts | ({EVENTS} if parameter == "genes" else {EVENTS, SPECIES})
    if metric.needs_events:
        parts |= {EVENTS, TRANSFERS}
    if metric.needs_species_tree:
        parts.add(SPECIES)
    if metric.compares_histories and not (metric.counted == "transfer" and parameter == "donor"):
        parts.add(RECIPIENTS)
    return parts


@cache
def added_for(authorship: Authorship, metric: str, parameter: str, rooted: bool) -> str:
    """The parts that we added and that the metric compares, separated by spaces."""
    parts = authorship.added & _compared_by(metric, parameter, rooted)
    return " ".join(part for part in PARTS if part in parts)


class _Stated(NamedTuple):
    """What a tree has as it was read. Of a sample, it is true if it is true of any tree."""

    lacks_root: bool
    has_unmarked_root: bool
    lacks_events: bool
    has_gaps: bool  # some nodes have no event, in the file of a program that allows no transfers
    marks_some_events: bool  # likewise, but the program allows transfers
    lacks_species: bool
    has_transfers: bool
    lacks_recipients: bool
    has_polytomy: bool


def _stated(stack: Stack) -> np.ndarray:
    """A row for each tree, with the columns of `_Stated`."""
    inner = ~stack.is_leaf
    has_events = stack.any_by_tree(stack.event != NO_EVENT)
    has_bare_nodes = stack.any_by_tree(inner & (stack.event == NO_EVENT))
    is_partial = np.array(stack.each("partial"))
    is_undeclared = np.array([said is None for said in stack.each("declared_rooted")])
    # A node in an unsampled lineage has no species, so with transfers a few may rightly lack one.
    lacks_species = np.where(
        stack.has_transfers,
        ~stack.any_by_tree(inner & stack.species.given),
        stack.any_by_tree(inner & ~stack.species.given),
    )
    is_polytomy = stack.child_counts() > 2
    is_polytomy[stack.roots] = stack.child_counts()[stack.roots] > 3 - stack.rooted
    columns = {
        "lacks_root": ~stack.rooted,
        "has_unmarked_root": stack.rooted & is_undeclared & ~has_events & ~is_partial,
        "lacks_events": ~has_events & ~is_partial,
        "has_gaps": has_bare_nodes & has_events & ~is_partial,
        "marks_some_events": has_bare_nodes & is_partial,
        "lacks_species": lacks_species,
        "has_transfers": stack.has_transfers,
        "lacks_recipients": stack.any_by_tree(without_recipient(stack)),
        "has_polytomy": stack.any_by_tree(is_polytomy),
    }
    return np.column_stack([columns[name] for name in _Stated._fields])


class Treatment(NamedTuple):
    """What decides how `readying.readied` completes a tree."""

    settings: TreeSettings
    needs: Needs
    has_species_tree: bool

    @property
    def adds_events(self) -> bool:
        return self.has_species_tree or self.needs.events or self.settings.labelling != "auto"


def _topology(stated: _Stated, settings: TreeSettings) -> str:
    if settings.correct is not None:
        return "corrected"
    return "resolved" if settings.labelling == "dtl" and stated.has_polytomy else METHOD


def _root(stated: _Stated, treatment: Treatment) -> str:
    if treatment.settings.rooting != "auto":
        return treatment.settings.rooting
    if not stated.lacks_root:
        return AS_WRITTEN if stated.has_unmarked_root else METHOD
    if treatment.has_species_tree:
        return PARSIMONY if treatment.settings.labelling == "dtl" else "duplications"
    return "midpoint" if treatment.adds_events or treatment.needs.root else NOTHING


def _events(stated: _Stated, treatment: Treatment) -> str:
    labelling = treatment.settings.labelling
    if labelling != "auto":
        return PARSIMONY if labelling == "dtl" else labelling
    are_kept = treatment.settings == TreeSettings() and not (stated.lacks_events or stated.has_gaps)
    if are_kept and not stated.marks_some_events:
        return METHOD
    if treatment.has_species_tree:
        return TRANSFERS_ONLY if are_kept else "reconciliation"
    return "overlap" if treatment.adds_events else NOTHING


@cache
def _authorship(stated: _Stated, treatment: Treatment) -> Authorship:
    events = _events(stated, treatment)
    if events in (PARSIMONY, TRANSFERS_ONLY):
        species = recipients = PARSIMONY
    elif events != METHOD:
        species, recipients = LCA, NOTHING
    elif not stated.has_transfers:
        species, recipients = LCA if stated.lacks_species else METHOD, NOTHING
    elif stated.lacks_species:
        species = recipients = PARSIMONY
    else:
        species, recipients = METHOD, "child" if stated.lacks_recipients else METHOD
    if not treatment.has_species_tree and species != METHOD:
        species = recipients = NOTHING
    topology = _topology(stated, treatment.settings)
    return Authorship(topology, _root(stated, treatment), events, species, recipients)


def authorship_of_each(stack: Stack, treatment: Treatment) -> Sequence[Authorship]:
    return [_authorship(_Stated(*row), treatment) for row in _stated(stack).tolist()]


def authorship_of_sample(stack: Stack, treatment: Treatment) -> Authorship:
    return _authorship(_Stated(*map(bool, _stated(stack).max(axis=0))), treatment)


def with_species_replaced(authorship: Authorship) -> Authorship:
    """The method's species did not fit the species tree, and were dropped with its recipients."""
    has_transfers = authorship.recipients != NOTHING
    return authorship._replace(species=LCA, recipients="child" if has_transfers else NOTHING)
