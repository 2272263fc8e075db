"""Every pair of each data set, in full and in least duplication-resolved form."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import reconbench as rb
from reconbench.reconciliation.species import least_duplication_resolved
from reconbench.studies.reconciliations.design import Dataset
from reconbench.studies.reconciliations.simulation import DatasetTrees, read_dataset


def both_forms(trees: DatasetTrees) -> dict[str, list[rb.Tree]]:
    """The gene trees as they are, and in least duplication-resolved form."""
    resolved = [least_duplication_resolved(tree, trees.species_tree) for tree in trees.gene_trees]
    return {"full": trees.gene_trees, "ldr": resolved}


def score(datasets: Iterable[Dataset], alphas: Sequence[float | str], folder: Path) -> pd.DataFrame:
    """Make distances.tsv. `normalized` is the value divided by the diameter, or by its bound."""
    return pd.concat(part for data in datasets for part in _score(data.name, alphas, folder))


def _score(name: str, alphas: Sequence[float | str], folder: Path) -> Iterator[pd.DataFrame]:
    trees = read_dataset(name, folder)
    a, b = np.triu_indices(len(trees.gene_trees), 1)
    measures = [*(("plr", alpha) for alpha in alphas), ("elrf", None), ("lrf", None), ("rf", None)]
    for form, forest in both_forms(trees).items():
        for metric, alpha in measures:
            matrix = partial(
                rb.pairwise, forest, metric, threads=1, species_tree=trees.species_tree, alpha=alpha
            )
            yield pd.DataFrame(
                {
                    "dataset": name,
                    "form": form,
                    "tree_a": a + 1,
                    "tree_b": b + 1,
                    "metric": metric,
                    "parameter": "" if alpha is None else str(alpha),
                    "value": matrix(normalize=False)[a, b],
                    "normalized": matrix(normalize=True)[a, b],
                }
            )
