"""Make edited copies of each tree, and measure how far each has gone."""

from collections.abc import Iterator, Mapping
from itertools import product
from typing import Any

import pandas as pd

import reconbench as rb
from reconbench.errors import InputError, notice
from reconbench.metrics.distances.elrf_exact import Bounds
from reconbench.seeds import seed_for
from reconbench.simulate.edits import MODELS, random_edits
from reconbench.simulate.uniform import random_trees
from reconbench.studies.random_edits.sources import TreeSource, tree_sources
from reconbench.trees.events import DUPLICATION
from reconbench.trees.tree import Tree

COLUMNS = ["tree", "model", "edits", "replicate", "metric", "value"]
_FAR_COPIES = 4  # for each replicate: the heuristic misses too rarely for fewer to show it


def load_trees(settings: Mapping[str, Any], downloads: str, seed: int) -> dict[TreeSource, Tree]:
    sources = tree_sources(settings, downloads)
    return {source: _load_tree(source, settings["duplication"], seed) for source in sources}


def _load_tree(source: TreeSource, duplication: float, seed: int) -> Tree:
    if source.leaves:
        seed = seed_for(seed, "random_edits", source.name)
        return random_trees(source.leaves, duplication=duplication, seed=seed)[0]
    tree, *others = rb.read_trees(source.path)
    place = source.url or source.path
    if others:
        raise InputError(
            f"{place} has {len(others) + 1} trees.", "Give each tree a file of its own."
        )
    return tree.replace(source=place)


def measure(
    trees: Mapping[TreeSource, Tree], settings: Mapping[str, Any], seed: int
) -> pd.DataFrame:
    """The rows of distances.tsv. Every copy is edited from the original, independently."""
    rows = [
        (source.name, *row)
        for source, tree in trees.items()
        for row in _measure_tree(source, tree, settings, seed)
    ]
    return pd.DataFrame(rows, columns=COLUMNS)


def _copies(
    source: TreeSource,
    tree: Tree,
    settings: Mapping[str, Any],
    seed: int,
    model: str,
    edits: int,
    count: int,
) -> tuple[list[Tree], list[Tree]]:
    """The original, as rooted or unrooted as they are, once for each of the edited copies."""
    start = random_edits(tree, 0, rooted=settings["rooted"]).replace(source=tree.source)
    seeds = (seed_for(seed, "random_edits", source.name, model, edits, n) for n in range(count))
    options = {"model": model, "relabel": settings["relabel"]}
    return [start] * count, [random_edits(start, edits, **options, seed=own) for own in seeds]


def _measure_tree(
    source: TreeSource, tree: Tree, settings: Mapping[str, Any], seed: int
) -> Iterator[tuple[str, int, int, str, float]]:
    metrics = ["rf", "elrf", "lrf"]
    if tree.event.max() > DUPLICATION:
        notice(
            "no_elrf",
            "ELRF takes two kinds of event only, so it is left out here.",
            place=tree.place,
        )
        metrics.remove("elrf")
    for model, edits in product(MODELS, range(settings["edits"] + 1)):
        pairs = _copies(source, tree, settings, seed, model, edits, source.replicates)
        for metric in metrics:
            for replicate, value in enumerate(rb.paired(*pairs, metric, threads=1), 1):
                yield model, edits, replicate, metric, value


def measure_heuristic(
    trees: Mapping[TreeSource, Tree], settings: Mapping[str, Any], seed: int
) -> pd.DataFrame:
    """The rows of heuristic.tsv: Methodology 2 beside the bounds on the exact ELRF."""
    rows = []
    for source, tree in trees.items():
        counts = sorted({settings["edits"], *settings["far_edits"]})
        for edits in counts if tree.event.max() <= DUPLICATION else ():
            pairs = _copies(
                source, tree, settings, seed, "elrf", edits, _FAR_COPIES * source.replicates
            )
            for replicate, (a, b) in enumerate(zip(*pairs, strict=True), 1):
                bounds = Bounds(a, b, settings["rooted"])
                values = rb.distance(a, b, "elrf"), bounds.lower, bounds.upper
                rows.append((source.name, edits, replicate, *values))
    return pd.DataFrame(
        rows, columns=["tree", "edits", "replicate", "elrf", "elrf_lower", "elrf_upper"]
    )
