"""The diagnostics of one family: figures about its inferred trees that need no true tree."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from reconbench.base.errors import InputError, collected_notices, notice
from reconbench.methods.runner import Runner
from reconbench.methods.topology_tests import Fit, fits
from reconbench.metrics.api import distance
from reconbench.reconciliation.completing import TreeSettings, completed
from reconbench.reconciliation.labelling import without_events
from reconbench.reconciliation.species_tree import species_index
from reconbench.reconciliation.tally import MeanEvents, Place
from reconbench.scoring.authorship import PARSIMONY, TRANSFERS_ONLY, Authorship
from reconbench.scoring.rows import AgreementRow, DiagnosisRow
from reconbench.trees.edit import children_of
from reconbench.trees.events import DUPLICATION
from reconbench.trees.tree import Tree

TRUE_TREES = "(true trees)"  # stands in the column for the method's name
NO_LIKELIHOOD = "no_likelihood"  # a kind of notice


class Diagnosed(NamedTuple):
    """A method's trees for one family, mapped into the species tree.

    `central` is the one tree that represents the sample: its MCC tree or its consensus.
    """

    sample: Sequence[Tree]
    central: Tree
    authorship: Authorship


class Described(NamedTuple):
    """A method's diagnostics on one family, and what its agreement with others is measured on."""

    row: DiagnosisRow
    central: Tree
    places: Mapping[Place, float]  # its mean number of events at each


class Likelihoods(NamedTuple):
    """What is needed to compute the likelihoods of a family's trees with IQ-TREE."""

    alignment: Mapping[str, str]
    runner: Runner


def notice_no_diagnostics(family: str, error: InputError) -> None:
    """Tell the user that a family has no diagnostics. Its scores are still valid."""
    text = "a family was left out of the diagnostics."
    notice("no_diagnostics", text, example=str(error), place=family)


def reconciled_alike(tree: Tree, species_tree: Tree, model: str = "dtl") -> Tree:
    """Drop the tree's own root and events, and reconcile it at its cheapest root.

    This treats every method's topology in the same way. The model `dtl` needs a binary species
    tree, so `dl` is used if the species tree has a polytomy.
    """
    bare = without_events(tree).replace(declared_rooted=False)
    is_binary = species_index(species_tree).is_binary
    settings = TreeSettings(labelling="reconciliation", correct=0 if is_binary else None)
    if is_binary and model == "dtl":
        settings = TreeSettings(labelling="dtl")
    with collected_notices():  # the new root and events are intended, so they are not guesses
        return completed(bare, species_tree, settings)


def consistency_sum(tree: Tree) -> float:
    """Add up the duplication consistency scores (Vilella et al. 2009) of a tree.

    The score of a duplication is the Jaccard index of the sets of species below its children.
    """
    below: list[set[str]] = []
    total = 0.0
    for node, children in enumerate(children_of(tree)):
        sides = [below[child] for child in children] or [{tree.species[node]}]
        below.append(set().union(*sides))
        if tree.event[node] == DUPLICATION:
            total += len(set.intersection(*sides)) / len(below[node])
    return total


def _own_events(answer: Diagnosed, species_tree: Tree) -> MeanEvents | None:
    """The events that the method itself gave, if it gave any that can be counted."""
    if not answer.authorship.has_own_events:
        return None
    try:
        return MeanEvents([answer.sample], species_tree)
    except InputError as error:
        text = f"the method's own events were not counted, because {error.cause}"
        notice("own_events_not_counted", text)
        return None


def _own_counts(events: MeanEvents | None, authorship: Authorship) -> Sequence[float]:
    """Its duplications, transfers and losses. Those that our parsimony placed are left out."""
    if events is None:
        return [math.nan] * 3
    duplications, transfers, losses = events.by_kind()[0]
    return (
        duplications,
        math.nan if authorship.events == TRANSFERS_ONLY else transfers,
        math.nan if authorship.species == PARSIMONY else losses,
    )


def _fits(family: str, trees: Sequence[Tree], likelihoods: Likelihoods | None) -> list[Fit]:
    try:
        if likelihoods is not None:
            return fits(likelihoods.alignment, trees, likelihoods.runner)
    except InputError as error:
        text = "IQ-TREE failed on a family, so the likelihoods leave that family out."
        notice(NO_LIKELIHOOD, text, example=str(error), place=family)
    return [Fit()] * len(trees)


def _diagnosis_row(
    family: str,
    method: str,
    *,
    by_parsimony: MeanEvents,
    own: Sequence[float],
    by_lca: Tree,
    species_tree: Tree,
    fit: Fit,
) -> DiagnosisRow:
    duplications, transfers, losses = by_parsimony.by_kind()[0]
    own_duplications, own_transfers, own_losses = own
    copies = np.array(MeanEvents([[by_lca]], species_tree).copies())
    is_living = species_index(species_tree).is_leaf
    return DiagnosisRow(
        family=family,
        method=method,
        duplications=duplications,
        transfers=transfers,
        losses=losses,
        own_duplications=own_duplications,
        own_transfers=own_transfers,
        own_losses=own_losses,
        lca_duplications=int(np.count_nonzero(by_lca.event == DUPLICATION)),
        consistency_sum=consistency_sum(by_lca),
        ancestral_copies=float(copies[~is_living].mean()),
        living_copies=float(copies[is_living].mean()),
        copies=" ".join(f"{count:g}" for count in copies),
        log_likelihood=fit.log_likelihood,
        p_au=fit.p_au,
    )


def agreement_rows(family: str, described: Mapping[str, Described]) -> Iterator[AgreementRow]:
    """Compare the topologies and the events of every two methods."""
    for method, other in combinations(described, 2):
        ours, theirs = described[method].places, described[other].places
        shared = ours.keys() & theirs.keys()
        tree, other_tree = described[method].central, described[other].central
        yield AgreementRow(
            family=family,
            method=method,
            other=other,
            rf=distance(tree, other_tree, "rf", rooted=False, normalize=True),
            matched=2 * math.fsum(min(ours[place], theirs[place]) for place in shared),
            out_of=math.fsum((*ours.values(), *theirs.values())),
        )


def diagnose_family(
    family: str,
    answers: Mapping[str, Diagnosed],
    species_tree: Tree,
    model: str = "dtl",
    likelihoods: Likelihoods | None = None,
) -> dict[str, Described]:
    """Only the likelihoods of a method depend on the other methods."""
    reconciled = [reconciled_alike(one.central, species_tree, model) for one in answers.values()]
    tree_fits = _fits(family, reconciled, likelihoods)
    described = {}
    for method, tree, fit in zip(answers, reconciled, tree_fits, strict=True):
        by_parsimony = MeanEvents([[tree]], species_tree)
        own = _own_events(answers[method], species_tree)
        # Consistency and inflation allow no transfers, which would explain away a tree's errors.
        by_lca = tree if model == "dl" else reconciled_alike(tree, species_tree, "dl")
        row = _diagnosis_row(
            family,
            method,
            by_parsimony=by_parsimony,
            own=_own_counts(own, answers[method].authorship),
            by_lca=by_lca,
            species_tree=species_tree,
            fit=fit,
        )
        places = (own or by_parsimony).by_place()
        described[method] = Described(row, answers[method].central, places)
    return described
