"""Counting the distinct values of four distances, and the triplets on which RF and GRF disagree."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from reconbench.metrics.distances.grf import grf_fractions
from reconbench.metrics.forest import Forest
from reconbench.metrics.requests import Request, prepare
from reconbench.metrics.settings import Settings
from reconbench.metrics.table import find_metric
from reconbench.seeds import seed_for
from reconbench.simulate.uniform import all_trees, random_trees
from reconbench.trees.names import Indices

METRICS = ("rf", "cm", "cd", "grf")
TIES = ("rf_equidistant", "grf_equidistant", "both")
_Codes = NDArray[np.intp]


def _codes(forest: Forest, metric: str, first: Indices, second: Indices) -> _Codes:
    """A number for each pair, equal exactly where the distances are."""
    if metric != "grf":
        values = prepare(Request(find_metric(metric), Settings()), forest)(first, second)
        return np.unique(values, return_inverse=True)[1]
    # Floats could merge different fractions.
    fractions = np.array(grf_fractions(forest, first, second))
    top, bottom = (pd.factorize(part)[0] for part in fractions // np.gcd(*fractions))
    return pd.factorize(top * (bottom.max() + 1) + bottom)[0]


def _tied_pairs(rows: Iterable[_Codes]) -> int:
    """Summed over the rows: the pairs of entries that are equal."""
    counts = np.concatenate([np.unique(row, return_counts=True)[1] for row in rows])
    return int((counts * (counts - 1) // 2).sum())


def _all_trees(leaves: int) -> tuple[dict[str, _Codes], list[int]]:
    trees = all_trees(leaves)
    forest = Forest(trees, rooted=True)
    first, second = np.array(np.triu_indices(len(trees)), np.int32)
    codes = {metric: _codes(forest, metric, first, second) for metric in METRICS}
    square = np.empty((2, len(trees), len(trees)), np.intp)
    square[:, first, second] = square[:, second, first] = codes["rf"], codes["grf"]
    # A triplet is a tree and two others, all three distinct.
    by_rf, by_grf = square[:, ~np.eye(len(trees), dtype=bool)].reshape(2, len(trees), -1)
    every = by_rf, by_grf, by_grf * leaves + by_rf
    # The paper takes only the triplets i < j < k, with tree i as the centre.
    ordered = ([row[at:] for at, row in enumerate(rows)] for rows in every)
    return codes, [*map(_tied_pairs, every), *map(_tied_pairs, ordered)]


def _random_trees(leaves: int, pairs: int, seed: int) -> tuple[dict[str, _Codes], list[int]]:
    forest = Forest(random_trees(leaves, 3 * pairs, seed=seed), rooted=True)
    centre, one, other = np.arange(3 * pairs, dtype=np.int32).reshape(3, pairs)
    codes = {metric: _codes(forest, metric, centre, one) for metric in ("cm", "cd")}
    tied = []
    for metric in ("rf", "grf"):
        both = _codes(forest, metric, np.tile(centre, 2), np.concatenate([one, other]))
        codes[metric] = both[:pairs]
        tied.append(both[:pairs] == both[pairs:])
    return codes, [int(np.count_nonzero(mask)) for mask in (*tied, tied[0] & tied[1])] * 2


def count(
    samples: Iterable[tuple[str, int]], pairs: int, seed: int
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows of resolution.tsv and of triplets.tsv."""
    values: list[tuple[Any, ...]] = []
    triplets = []
    for sample, leaves in samples:
        if sample == "all":
            codes, tied = _all_trees(leaves)
        else:
            codes, tied = _random_trees(leaves, pairs, seed_for(seed, "resolution", leaves))
        triplets.append((sample, leaves, *tied))
        for metric in METRICS:
            counts = np.bincount(codes[metric])
            values.append(
                (
                    sample,
                    leaves,
                    metric,
                    np.count_nonzero(counts),
                    (counts == 1).sum(),
                    counts.sum(),
                )
            )
    return (
        pd.DataFrame(
            values, columns=["sample", "leaves", "metric", "distinct_values", "seen_once", "pairs"]
        ),
        pd.DataFrame(
            triplets, columns=["sample", "leaves", *TIES, *(f"paper_{name}" for name in TIES)]
        ),
    )
