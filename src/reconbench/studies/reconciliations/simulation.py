"""Writing each data set's species tree and gene trees, and reading them back."""

from collections import Counter
from collections.abc import Iterable
from pathlib import Path

import numpy as np

import reconbench as rb
from reconbench.files import atomic_write
from reconbench.seeds import seed_for
from reconbench.simulate.reconciliations import Genes
from reconbench.studies.reconciliations.design import EXAMPLE, EXAMPLE_GENES, Dataset


def simulate(datasets: Iterable[Dataset], trees: int, seed: int, folder: str | Path) -> None:
    Path(folder).mkdir(parents=True, exist_ok=True)
    for data in datasets:
        species_seed = seed_for(seed, "reconciliations", "species", data.species)
        species_tree = rb.random_species_tree(data.species, seed=species_seed)
        rng = np.random.default_rng(seed_for(seed, "reconciliations", data.name))
        genes: Genes = (1, data.genes)
        if data.name == EXAMPLE:
            spare = rng.choice(species_tree.leaf_names, EXAMPLE_GENES - data.species).tolist()
            genes = Counter([*species_tree.leaf_names, *spare])
        reconciled = rb.random_reconciliations(
            species_tree, genes, trees, decay=data.decay, speciation=data.speciation, seed=rng
        )
        for ending, written in (("species.nwk", [species_tree]), ("nhx", reconciled)):
            with atomic_write(Path(folder, f"{data.name}.{ending}")) as file:
                file.writelines(f"{tree.to_nhx()}\n" for tree in written)


def read_dataset(name: str, folder: str | Path) -> tuple[rb.Tree, list[rb.Tree]]:
    species_tree = rb.read_species_tree(Path(folder, f"{name}.species.nwk"))
    return species_tree, rb.read_trees(Path(folder, f"{name}.nhx"))
