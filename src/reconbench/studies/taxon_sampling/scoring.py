"""The distances between each pair of a true and an inferred tree."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any

from reconbench.errors import collected_notices, notice
from reconbench.formats import parse_trees
from reconbench.metrics.api import paired
from reconbench.metrics.table import METRICS
from reconbench.scoring.measures import measures, number_text
from reconbench.studies.taxon_sampling.design import PAIR_COLUMNS
from reconbench.trees.tree import Tree

COLUMNS = (*PAIR_COLUMNS, "leaves", "metric", "parameter", "value")


def score_pairs(
    pairs: Iterable[Mapping[str, str]],
    species_tree: Tree,
    metrics: Sequence[str],
    parameters: Mapping[str, Sequence[float | str]],
) -> Iterator[tuple[object, ...]]:
    """The rows of distances.tsv from those of trees.tsv. An undefined value is left empty."""
    requests = measures(metrics, parameters)
    too_large: Counter[str] = Counter()
    for true_text, group in groupby(pairs, key=lambda pair: pair["true_tree"]):
        rows = list(group)
        truth, *inferred = parse_trees("\n".join([true_text, *(r["inferred_tree"] for r in rows)]))
        leaves = len(truth.leaves)
        columns: list[Any] = []
        for metric, _, options in requests:
            if leaves > (metric.max_leaves or math.inf):
                too_large[metric.name] += 1
                columns.append([math.nan] * len(rows))
                continue
            truths = [truth] * len(rows)
            # Speciations that do not separate species are what labelling by overlap makes.
            with collected_notices():
                options = options | {"threads": 1, "species_tree": species_tree}
                columns.append(paired(truths, inferred, metric.name, **options))
        for row, values in zip(rows, zip(*columns, strict=True), strict=True):
            for (metric, parameter, _), value in zip(requests, values, strict=True):
                identity = (row[column] for column in PAIR_COLUMNS)
                yield *identity, leaves, metric.name, parameter, number_text(value)
    for name, count in too_large.items():
        notice(
            f"taxon_sampling: {name} is left empty for {count} families of this batch, which have "
            f"more than {METRICS[name].max_leaves} focal genes."
        )
