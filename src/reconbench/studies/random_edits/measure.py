"""Edit each tree step by step, and measure how far it has gone after each step."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

import reconbench as rb
from reconbench.errors import InputError, notice
from reconbench.pipeline.jobs import seed_for
from reconbench.simulate.edits import MODELS, random_edits
from reconbench.simulate.uniform import random_trees
from reconbench.studies.random_edits.sources import Source, tree_sources
from reconbench.trees.events import DUPLICATION
from reconbench.trees.tree import Tree

COLUMNS = ["tree", "model", "edits", "replicate", "metric", "value"]


def load_trees(settings: Mapping[str, Any], downloads: str, seed: int) -> dict[Source, Tree]:
    sources = tree_sources(settings, downloads)
    return {source: _load_tree(source, settings["duplication"], seed) for source in sources}


def _load_tree(source: Source, duplication: float, seed: int) -> Tree:
    if source.leaves:
        seed = seed_for(seed, "random_edits", source.name)
        return random_trees(source.leaves, duplication=duplication, seed=seed)[0]
    tree, *others = rb.read_trees(source.path)
    place = source.url or source.path
    if others:
        raise InputError(f"{place} has {len(others) + 1} trees. Give each tree a file of its own.")
    return tree.replace(source=place)


def measure(trees: Mapping[Source, Tree], settings: Mapping[str, Any], seed: int) -> pd.DataFrame:
    """The rows of distances.tsv. A replicate is one series of edits, measured after each."""
    rows = [
        (source.name, *row)
        for source, tree in trees.items()
        for row in _measure_tree(source, tree, settings, seed)
    ]
    return pd.DataFrame(rows, columns=COLUMNS)


def _measure_tree(
    source: Source, tree: Tree, settings: Mapping[str, Any], seed: int
) -> Iterator[tuple[str, int, int, str, float]]:
    rooted, relabel = settings["rooted"], settings["relabel"]
    start = random_edits(tree, 0, rooted=rooted)  # rooted or unrooted as its edited copies will be
    start = start.replace(source=tree.source)
    metrics = ["rf", "elrf", "lrf"]
    if tree.event.max() > DUPLICATION:
        notice(f"{tree.place}: ELRF takes two kinds of event only, so it is left out here.")
        metrics.remove("elrf")
    for model in MODELS:
        for replicate in range(1, source.replicates + 1):
            rng = np.random.default_rng(
                seed_for(seed, "random_edits", source.name, model, replicate)
            )
            series = [start]
            for _ in range(settings["edits"]):
                series.append(random_edits(series[-1], 1, model=model, relabel=relabel, seed=rng))
            for metric in metrics:
                values = rb.paired([start] * len(series), series, metric, rooted, threads=1)
                for edits, value in enumerate(values):
                    yield model, edits, replicate, metric, value
