"""Timing each of the papers' linear metrics on random pairs."""

import time
from collections.abc import Iterable

import pandas as pd

import reconbench as rb
from reconbench.errors import collected_notices
from reconbench.kernels import use_compiled
from reconbench.seeds import seed_for

# A gene's species is the last digit of its name.
_SPECIES_TREE = "((((0,1),2),(3,4)),((5,6),((7,8),9)));"


def measure(sizes: Iterable[int], pairs: int, seed: int) -> pd.DataFrame:
    """The rows of times.tsv: one `distance` call each, on trees of which nothing is cached."""
    (species_tree,) = rb.parse_trees(_SPECIES_TREE)
    metrics = ("rf", "rf_jaccard", "lrf", "elrf", "plr", "plr_path", "plr_label", "grf")
    use_compiled()
    rows = []
    for leaves in sorted(sizes):
        drawn = rb.random_trees(
            leaves, pairs + 1, duplication=0.3, seed=seed_for(seed, "runtime", leaves)
        )
        trees = [rb.assign_species(tree, pattern=r"\d$") for tree in drawn]
        for pair in range(pairs + 1):  # pair 0 loads the kernels, and is not kept
            for metric in metrics:
                a, b = trees[pair - 1].replace(), trees[pair].replace()
                with collected_notices():  # of course random events do not fit the species
                    start = time.perf_counter()
                    rb.distance(a, b, metric, species_tree=species_tree)
                    rows.append((leaves, pair, metric, time.perf_counter() - start))
    return pd.DataFrame(rows, columns=["leaves", "pair", "metric", "seconds"]).query("pair > 0")
