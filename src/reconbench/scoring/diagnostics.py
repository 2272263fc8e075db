"""What can be said of one family's trees without knowing the true one."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from reconbench.errors import InputError, collected_notices, notice
from reconbench.methods.runner import Runner
from reconbench.methods.topology_tests import Fit, fits
from reconbench.metrics.api import distance
from reconbench.reconciliation.completing import TreeSettings, completed
from reconbench.reconciliation.labelling import without_events
from reconbench.reconciliation.species_tree import species_index
from reconbench.reconciliation.tally import MeanEvents
from reconbench.scoring.rows import AgreementRow, DiagnosisRow, Results
from reconbench.trees.edit import children_of
from reconbench.trees.events import DUPLICATION
from reconbench.trees.tree import Tree

TRUE_TREES = "(true trees)"  # in place of a method
NO_LIKELIHOOD = "no_likelihood"  # a kind of notice


class Answer(NamedTuple):
    """A method's trees for one family, in the species tree. `central` stands for a sample."""

    sample: Sequence[Tree]
    central: Tree
    has_own_events: bool


class Likelihoods(NamedTuple):
    alignment: Mapping[str, str]
    runner: Runner


def notice_no_diagnostics(family: str, error: InputError) -> None:
    """For a family whose scores stand all the same."""
    text = "a family is left out of the diagnostics."
    notice("no_diagnostics", text, example=str(error), place=family)


def reconciled_alike(tree: Tree, species_tree: Tree, model: str = "dtl") -> Tree:
    """Its topology alone, with its cheapest root. `dtl` needs a binary species tree."""
    bare = without_events(tree).replace(declared_rooted=False)
    is_binary = len(species_tree.parent) == 2 * len(species_tree.leaves) - 1
    settings = TreeSettings(labelling="reconciliation", correct=0 if is_binary else None)
    if is_binary and model == "dtl":
        settings = TreeSettings(labelling="dtl")
    with collected_notices():  # to root and to label it is the aim here
        return completed(bare, species_tree, settings)


def consistency_sum(tree: Tree) -> float:
    """Over its duplications, of the Jaccard index of the species below the children.

    That is the duplication consistency score of Vilella and others (2009).
    """
    below: list[set[str]] = []
    total = 0.0
    for node, children in enumerate(children_of(tree)):
        sides = [below[child] for child in children] or [{tree.species[node]}]
        below.append(set().union(*sides))
        if tree.event[node] == DUPLICATION:
            total += len(set.intersection(*sides)) / len(below[node])
    return total


def _own_events(answer: Answer, species_tree: Tree) -> MeanEvents | None:
    try:
        return MeanEvents([answer.sample], species_tree) if answer.has_own_events else None
    except InputError as error:
        notice("own_events_not_counted", f"its own events are not counted, because {error.cause}")
        return None


def _fits(family: str, trees: Sequence[Tree], likelihoods: Likelihoods | None) -> list[Fit]:
    try:
        if likelihoods is not None:
            return fits(likelihoods.alignment, trees, likelihoods.runner)
    except InputError as error:
        text = "IQ-TREE failed on a family, which the likelihoods leave out."
        notice(NO_LIKELIHOOD, text, example=str(error), place=family)
    return [Fit()] * len(trees)


def diagnose_family(
    family: str,
    answers: Mapping[str, Answer],
    species_tree: Tree,
    model: str = "dtl",
    likelihoods: Likelihoods | None = None,
) -> Results:
    """With `diagnoses` and `agreement`."""
    results, is_living = Results(), species_index(species_tree).is_leaf
    alike = {
        name: reconciled_alike(one.central, species_tree, model) for name, one in answers.items()
    }
    places = {}
    for (method, tree), fit in zip(
        alike.items(), _fits(family, [*alike.values()], likelihoods), strict=True
    ):
        common, own = MeanEvents([[tree]], species_tree), _own_events(answers[method], species_tree)
        duplications, transfers, losses = common.by_kind()[0]
        own_counts = own.by_kind()[0] if own else [math.nan] * 3
        places[method] = (own or common).by_place()
        # A transfer would explain away the very errors that these two figures are to show.
        by_lca = tree if model == "dl" else reconciled_alike(tree, species_tree, "dl")
        copies = np.array(MeanEvents([[by_lca]], species_tree).copies())
        results.diagnoses.append(
            DiagnosisRow(
                family,
                method,
                duplications=duplications,
                transfers=transfers,
                losses=losses,
                own_duplications=own_counts[0],
                own_transfers=own_counts[1],
                own_losses=own_counts[2],
                lca_duplications=int(np.count_nonzero(by_lca.event == DUPLICATION)),
                consistency_sum=consistency_sum(by_lca),
                ancestral_copies=float(copies[~is_living].mean()),
                living_copies=float(copies[is_living].mean()),
                copies=" ".join(f"{count:g}" for count in copies),
                **fit._asdict(),
            )
        )
    for method, other in combinations(answers, 2):
        own_places, other_places = places[method], places[other]
        shared = own_places.keys() & other_places.keys()
        results.agreement.append(
            AgreementRow(
                family,
                method,
                other,
                rf=distance(
                    answers[method].central,
                    answers[other].central,
                    "rf",
                    rooted=False,
                    normalize=True,
                ),
                matched=2 * math.fsum(min(own_places[at], other_places[at]) for at in shared),
                out_of=math.fsum((*own_places.values(), *other_places.values())),
            )
        )
    return results
