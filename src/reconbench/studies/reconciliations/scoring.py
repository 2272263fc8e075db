"""Every pair of each data set, in full and in least duplication-resolved form."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

import reconbench as rb
from reconbench.reconciliation.species import least_duplication_resolved
from reconbench.studies.reconciliations.simulation import read_dataset


def both_forms(species_tree: rb.Tree, trees: list[rb.Tree]) -> dict[str, list[rb.Tree]]:
    return {
        "full": trees,
        "ldr": [least_duplication_resolved(tree, species_tree) for tree in trees],
    }


def score(names: Iterable[str], alphas: Sequence[float | str], folder: str | Path) -> pd.DataFrame:
    """The rows of distances.tsv. `normalized` is the value over the diameter or its bound."""
    return pd.concat(part for name in names for part in _score(name, alphas, folder))


def _score(name: str, alphas: Sequence[float | str], folder: str | Path) -> Iterator[pd.DataFrame]:
    species_tree, trees = read_dataset(name, folder)
    a, b = np.triu_indices(len(trees), 1)
    measures = [*(("plr", alpha) for alpha in alphas), ("elrf", None), ("lrf", None), ("rf", None)]
    for form, forest in both_forms(species_tree, trees).items():
        for metric, alpha in measures:
            plain, normalized = (
                rb.pairwise(
                    forest,
                    metric,
                    threads=1,
                    species_tree=species_tree,
                    alpha=alpha,
                    normalize=scale,
                )[a, b]
                for scale in (False, True)
            )
            yield pd.DataFrame(
                {
                    "dataset": name,
                    "form": form,
                    "tree_a": a + 1,
                    "tree_b": b + 1,
                    "metric": metric,
                    "parameter": "" if alpha is None else str(alpha),
                    "value": plain,
                    "normalized": normalized,
                }
            )
