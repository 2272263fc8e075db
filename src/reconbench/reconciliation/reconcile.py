"""Reconciling a gene tree by parsimony."""

import math
from collections.abc import Sequence

from reconbench.errors import InputError, notice
from reconbench.reconciliation.correction import corrected
from reconbench.reconciliation.labelling import (
    label_by_reconciliation,
    label_from,
    without_events,
)
from reconbench.reconciliation.optima import count_optima
from reconbench.reconciliation.parsimony import Costs, placed_by_parsimony, reconcile_dtl
from reconbench.reconciliation.rooting import root_by_duplications
from reconbench.trees.events import NO_EVENT
from reconbench.trees.tree import Tree

MODELS = ("dl", "dtl")


def checked_costs(costs: Sequence[float | str]) -> Costs:
    try:
        checked = Costs(*map(float, costs)) if len(costs) == len(Costs._fields) else None
    except (TypeError, ValueError):
        checked = None
    if checked is None or not all(0 <= cost < math.inf for cost in checked):
        raise InputError(
            f"the costs are {costs!r}.",
            "Give three numbers from 0 up, for a duplication, a transfer and a loss, as in 2,3,1.",
        )
    return checked


def corrected_for(model: str, tree: Tree, species_tree: Tree, support: float, costs: Costs) -> Tree:
    """A correction knows no transfers, so under dtl the root that it chose is given up again."""
    found = corrected(tree, species_tree, support, costs)
    return found.replace(declared_rooted=tree.rooted) if model == "dtl" else found


def reconcile(
    tree: Tree,
    species_tree: Tree,
    model: str = "dl",
    costs: Sequence[float] = (2, 3, 1),
    correct: float | None = None,
) -> Tree:
    """The reconciliation of least cost. It carries the species tree, and replaces any events.

    A rooted tree keeps its root, and an unrooted one takes its cheapest.

    Args:
        model: "dl" is the LCA mapping. "dtl" is undated parsimony (Bansal, Alm and Kellis 2012),
            in which a transfer goes to any species that is neither above nor below its donor.
        costs: of a duplication, a transfer and a loss.
        correct: first contract the branches with less support than this, and resolve all
            polytomies for the least cost in duplications and losses. Above 1 it is a percentage.

    Raises:
        InputError: for a polytomy of the species tree under "dtl" or `correct`, one of the gene
            tree under "dtl" alone, or `correct` on a tree without supports.
    """
    if model not in MODELS:
        raise InputError(f"unknown model {model!r}.", "Choose dl or dtl.")
    prices, tree = checked_costs(costs), without_events(tree)
    if not tree.rooted:
        notice("cheapest_root", "unrooted trees were given their cheapest root.", place=tree.place)
    if correct is not None:
        tree = corrected_for(model, tree, species_tree, correct, prices)
    if model == "dtl":
        return reconcile_dtl(tree, species_tree, prices)
    # The root with the fewest duplications, then losses, has the fewest losses too.
    tree = tree if tree.rooted else root_by_duplications(tree, species_tree)
    if len(tree.parent) < 2 * len(tree.leaves) - 1:
        notice(
            "hard_polytomies",
            "each polytomy counts as one event. A correction at 0 resolves them.",
            place=tree.place,
        )
    return label_by_reconciliation(tree, species_tree).replace(species_tree=species_tree)


def with_optima(reconciled: Tree, given: Tree, model: str, costs: Costs) -> Tree:
    """Count the histories of its topology that cost as little, rooted as the `given` tree was."""
    assert reconciled.species_tree is not None
    topology = without_events(reconciled).replace(declared_rooted=given.rooted)
    return reconciled.replace(optima=count_optima(topology, reconciled.species_tree, model, costs))


def with_events(tree: Tree, species_tree: Tree | None, soft_polytomies: bool = False) -> Tree:
    """A tree that has none is reconciled, or without a species tree labelled by overlap."""
    species_tree = species_tree or tree.species_tree
    if species_tree and tree.partial and (~tree.is_leaf & (tree.event == NO_EVENT)).any():
        return placed_by_parsimony(tree, species_tree)
    if tree.has_events or len(tree.parent) == 1:
        return tree
    source = "reconciliation" if species_tree else "overlap"
    labelled = label_from(tree, source, species_tree, soft_polytomies)
    text = f"trees with no events were labelled by {source}."
    notice(f"labelled_by_{source}", text, place=tree.place)
    if species_tree is None:
        return labelled
    return labelled.replace(optima=count_optima(tree, species_tree, "dl", Costs()))
