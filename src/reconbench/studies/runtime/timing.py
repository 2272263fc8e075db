"""Timing each of the papers' linear metrics on random pairs."""

import time
from collections.abc import Iterable
from itertools import product

import pandas as pd

import reconbench as rb
from reconbench.errors import collected_notices
from reconbench.kernels import use_compiled
from reconbench.seeds import seed_for

# A gene's species is the last digit of its name.
_SPECIES_TREE = "((((0,1),2),(3,4)),((5,6),((7,8),9)));"


def _random_trees(leaves: int, count: int, seed: int) -> list[rb.Tree]:
    drawn = rb.random_trees(leaves, count, duplication=0.3, seed=seed_for(seed, "runtime", leaves))
    return [rb.assign_species(tree, pattern=r"\d$") for tree in drawn]


def measure(sizes: Iterable[int], pairs: int, seed: int) -> pd.DataFrame:
    """The rows of times.tsv: one `distance` call each, on trees of which nothing is cached.

    They are CPU times, and the sizes take turns, so that a busy machine slows all of them alike.
    """
    (species_tree,) = rb.parse_trees(_SPECIES_TREE)
    metrics = ("rf", "rf_jaccard", "lrf", "elrf", "plr", "plr_path", "plr_label", "grf")
    use_compiled()
    trees = {leaves: _random_trees(leaves, pairs + 1, seed) for leaves in sorted(sizes)}
    rows = []
    # Pair 0 loads the kernels, and is not kept.
    for pair, leaves, metric in product(range(pairs + 1), trees, metrics):
        a, b = trees[leaves][pair - 1].replace(), trees[leaves][pair].replace()
        with collected_notices():  # of course random events do not fit the species
            start = time.process_time()
            rb.distance(a, b, metric, species_tree=species_tree)
            rows.append((leaves, pair, metric, time.process_time() - start))
    times = pd.DataFrame(rows, columns=["leaves", "pair", "metric", "seconds"])
    return times.query("pair > 0").sort_values("leaves", kind="stable")
