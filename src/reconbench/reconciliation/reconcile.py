"""Reconciling a gene tree by parsimony, and rooting and labelling it as a method asks."""

import math
from collections.abc import Sequence

import numpy as np

from reconbench.errors import InputError, notice
from reconbench.reconciliation.correction import corrected
from reconbench.reconciliation.labelling import (
    label_by_reconciliation,
    label_from,
    without_events,
)
from reconbench.reconciliation.parsimony import Costs, placed_by_parsimony, reconcile_dtl
from reconbench.reconciliation.rooting import root_by, root_by_duplications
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


def _corrected(tree: Tree, species_tree: Tree, support: float, costs: Costs, model: str) -> Tree:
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
        tree = _corrected(tree, species_tree, correct, prices, model)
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
    return labelled


def rooted_and_labelled(
    tree: Tree,
    species_tree: Tree | None,
    rooting: str = "auto",
    labelling: str = "auto",
    correct: float | None = None,
) -> Tree:
    """As a benchmark's method asks. `auto` keeps the tree's own root and events.

    What it lacks comes from the species tree; without one, from the midpoint and species overlap.
    """
    if rooting != "auto":
        tree = root_by(without_events(tree), rooting, species_tree)
    is_binary = len(tree.parent) >= 2 * len(tree.leaves) - 1 - (
        not tree.rooted and not tree.root_is_binary
    )
    if labelling == "dtl" and correct is None and not is_binary:
        notice(
            "polytomies_resolved", "polytomies were resolved at the least cost.", place=tree.place
        )
        correct = 0
    if species_tree and correct is not None:
        tree = _corrected(without_events(tree), species_tree, correct, Costs(), labelling)
    if species_tree and labelling == "dtl":
        return reconcile_dtl(without_events(tree), species_tree, Costs())
    if species_tree and not tree.rooted:
        tree = root_by_duplications(without_events(tree), species_tree)
    if labelling != "auto":
        return label_from(tree, labelling, species_tree)
    bare = ~tree.is_leaf & (tree.event == NO_EVENT)
    if not bare.any():
        return tree
    if species_tree and tree.partial:  # its program knows transfers
        return placed_by_parsimony(tree, species_tree)
    source = "overlap" if species_tree is None else "reconciliation"
    labelled = label_from(tree, source, species_tree)
    if tree.has_events or species_tree is None:
        notice(
            f"completed_by_{source}",
            f"nodes with no event were labelled by {source}.",
            place=tree.place,
        )
    if tree.has_events and tree.rooted:
        return tree.replace(event=np.where(bare, labelled.event, tree.event))
    return labelled
