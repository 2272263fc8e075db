"""Simulating the families, and keeping their true trees and sequences."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from reconbench.methods.sequences import to_fasta
from reconbench.pipeline.jobs import seed_for
from reconbench.simulate.families import FamilySimulator, Model
from reconbench.studies.taxon_sampling.design import family_names
from reconbench.trees.tree import Tree


def simulate_families(
    *, species: int, families: int, simulation: Mapping[str, Any], seed: int, folder: Path
) -> Tree:
    """Write <family>.nhx and .fasta for each family that survives. Returns the species tree."""
    simulator = FamilySimulator(species, Model(**simulation), seed_for(seed, "species tree"))
    folder.mkdir(parents=True, exist_ok=True)
    for name in family_names(families):
        tree, sequences = simulator.family(seed_for(seed, "family", name))
        if tree is not None:
            (folder / f"{name}.nhx").write_text(tree.to_nhx() + "\n")
            (folder / f"{name}.fasta").write_text(to_fasta(sequences))
    return simulator.species_tree
