"""The distances between each pair of a true and an inferred tree."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import groupby

from reconbench.errors import InputError, collected_notices, remark
from reconbench.formats import parse_trees
from reconbench.metrics.api import distance, paired
from reconbench.scoring.measures import Measure, measures, number_text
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
    refused: dict[str, str] = {}
    for true_text, group in groupby(pairs, key=lambda pair: pair["true_tree"]):
        rows = list(group)
        truth, *inferred = parse_trees("\n".join([true_text, *(r["inferred_tree"] for r in rows)]))
        # Speciations that do not separate species are what labelling by overlap makes.
        with collected_notices():
            columns = [_values(truth, inferred, one, species_tree, refused) for one in requests]
        for row, values in zip(rows, zip(*columns, strict=True), strict=True):
            for (metric, parameter, _), value in zip(requests, values, strict=True):
                identity = (row[column] for column in PAIR_COLUMNS)
                yield *identity, len(truth.leaves), metric.name, parameter, number_text(value)
    for name, cause in refused.items():
        remark(
            f"{name} is left empty for some pairs of this batch: {cause}",
            place="taxon_sampling",
        )


def _values(
    truth: Tree, inferred: list[Tree], measure: Measure, species_tree: Tree, refused: dict[str, str]
) -> list[float]:
    """All at once; or if one is refused, one by one."""
    name, options = measure.metric.name, measure.options | {"species_tree": species_tree}
    with suppress(InputError):
        return paired([truth] * len(inferred), inferred, name, threads=1, **options).tolist()
    values = []
    for tree in inferred:
        try:
            values.append(distance(truth, tree, name, **options))
        except InputError as error:
            refused[name] = str(error)
            values.append(math.nan)
    return values
