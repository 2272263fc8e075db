"""Pairs of trees on which PLR and ELRF disagree.

Unrelated trees are far apart by both distances. So each pair is a tree and a changed copy of it.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

import reconbench as rb
from reconbench.reconciliation.species import least_duplication_resolved, species_map
from reconbench.reconciliation.species_tree import species_index
from reconbench.studies.reconciliations.simulation import DatasetTrees
from reconbench.trees.edit import resolve_polytomies
from reconbench.trees.events import DUPLICATION, SPECIATION


def with_earlier_duplications(tree: rb.Tree, species_tree: rb.Tree) -> rb.Tree:
    """Make the highest speciation a duplication, and every duplication as old as possible."""
    index = species_index(species_tree)
    event = tree.event.copy()
    speciations = np.flatnonzero(event == SPECIATION)
    event[speciations[np.argsort(tree.depth[speciations])[:1]]] = DUPLICATION
    species = species_map(tree, species_tree)
    for node in np.flatnonzero(event == DUPLICATION)[::-1]:
        # A duplication can rise to its parent's species, but must stay below a speciation.
        above = tree.parent[node]
        while species[node] != species[above] and (
            event[above] == DUPLICATION or index.parent[species[node]] != species[above]
        ):
            species[node] = index.parent[species[node]]
    return tree.replace(event=event, species=index.label_names.take(species))


def with_duplications_reordered(tree: rb.Tree, species_tree: rb.Tree) -> rb.Tree:
    """Put each run of consecutive duplications in one species in a new, random order."""
    return resolve_polytomies(
        least_duplication_resolved(tree, species_tree), np.random.default_rng(0)
    )


class Disagreement(NamedTuple):
    original: rb.Tree
    changed: rb.Tree
    description: str  # of the change


def disagreements(trees: DatasetTrees, alpha: str) -> list[Disagreement]:
    """Find one pair that is far apart only by PLR, and one that is far apart only by ELRF."""

    def farthest(
        metric: str, change: Callable[[rb.Tree, rb.Tree], rb.Tree], description: str
    ) -> Disagreement:
        originals = trees.gene_trees
        changed = [change(tree, trees.species_tree) for tree in originals]
        distances = rb.paired(
            originals, changed, metric, species_tree=trees.species_tree, alpha=alpha, threads=1
        )
        best = int(distances.argmax())
        return Disagreement(
            original=originals[best], changed=changed[best], description=description
        )

    return [
        farthest("plr", with_earlier_duplications, "One label flipped, and older duplications"),
        farthest("elrf", with_duplications_reordered, "Its runs of duplications reordered"),
    ]
