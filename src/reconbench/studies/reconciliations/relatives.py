"""Pairs on which PLR and ELRF disagree. Unrelated trees are far apart by both, so these are kin."""

from collections.abc import Sequence

import numpy as np

import reconbench as rb
from reconbench.reconciliation.species import least_duplication_resolved, species_map
from reconbench.reconciliation.species_tree import species_index
from reconbench.trees.edit import resolve_polytomies
from reconbench.trees.events import DUPLICATION, SPECIATION


def with_earlier_duplications(tree: rb.Tree, species_tree: rb.Tree) -> rb.Tree:
    """Its highest speciation becomes a duplication, and each duplication as old as it can be."""
    index, event = species_index(species_tree), tree.event.copy()
    speciations = np.flatnonzero(event == SPECIATION)
    event[speciations[np.argsort(tree.depth[speciations])[:1]]] = DUPLICATION
    species = species_map(tree, species_tree)
    for node in np.flatnonzero(event == DUPLICATION)[::-1]:
        above = tree.parent[node]
        while species[node] != species[above] and (
            event[above] == DUPLICATION or index.parent[species[node]] != species[above]
        ):
            species[node] = index.parent[species[node]]
    return tree.replace(event=event, species=index.label_names.take(species))


def with_duplications_reordered(tree: rb.Tree, species_tree: rb.Tree) -> rb.Tree:
    """Each run of duplications in one species, resolved anew at random."""
    return resolve_polytomies(
        least_duplication_resolved(tree, species_tree), np.random.default_rng(0)
    )


def disagreements(
    species_tree: rb.Tree, trees: Sequence[rb.Tree], alpha: str
) -> list[tuple[rb.Tree, rb.Tree, str]]:
    """Of each kind of relative, the pair that the other distance puts farthest apart."""
    kinds = (
        (
            "plr",
            with_earlier_duplications,
            "One label flipped, and older duplications",
        ),
        ("elrf", with_duplications_reordered, "Its runs of duplications reordered"),
    )
    found = []
    for metric, change, how in kinds:
        relatives = [change(tree, species_tree) for tree in trees]
        at = int(
            rb.paired(
                trees, relatives, metric, species_tree=species_tree, alpha=alpha, threads=1
            ).argmax()
        )
        found.append((trees[at], relatives[at], how))
    return found
