"""Reading each method's trees, and measuring them against the references."""

import math
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from reconbench.errors import InputError, distinct_notices, notice
from reconbench.formats import read_species_tree, read_trees
from reconbench.formats.rows import read_rows, write_rows
from reconbench.methods.commands import Usage
from reconbench.metrics.api import distance
from reconbench.reconciliation.labelling import rooted_and_labelled
from reconbench.reconciliation.placing import in_species_tree
from reconbench.reconciliation.species import assign_species
from reconbench.scoring.leaves import leaf_difference
from reconbench.scoring.measures import Measure, number_text
from reconbench.studies.benchmark.running import OK, Outcome, included, read_outcomes
from reconbench.trees.edit import rename_leaves
from reconbench.trees.tree import Tree

TABLES = {
    "distances": ("leaves", "metric", "parameter", "rooting", "value"),
    "outcomes": ("status", "message", "log"),
    "trees": ("reference_tree", "inferred_tree"),
    "usage": Usage._fields,
}


class _WrongLeavesError(InputError):
    pass


def score_batch(
    study: Path,
    batch: Iterable[str],
    methods: Mapping[str, Mapping[str, Any]],
    measures: Sequence[Measure],
    *,
    unrooted: bool,
    output: Path,
) -> None:
    """Write each of `TABLES`. `output` is named for the batch, as the methods' folders are."""
    species_tree = read_species_tree(study / "species_tree.nwk")
    folders = {name: study / "methods" / name / output.name for name in methods}
    built = {name: read_outcomes(folders[name]) for name in methods if "given" not in methods[name]}
    rows: dict[str, list[tuple[object, ...]]] = {table: [] for table in TABLES}
    with distinct_notices():
        for family in included(study, batch):
            folder = study / "families" / family["folder"]
            reference = read_trees(folder / "reference.nhx")[0]
            real_name = {row["shown"]: row["gene"] for row in read_rows(folder / "names.tsv")}
            rooted = family["rooting"] == "rooted" and not unrooted
            for name, method in methods.items():
                key = family["family"], name
                if name in built:
                    outcome = built[name][family["family"]]
                    path = folders[name] / f"{family['folder']}.tree"
                    rows["usage"].append((*key, *(f"{value:.3f}" for value in outcome.usage)))
                elif path := method["given"].get(family["family"]):
                    outcome = Outcome()
                else:
                    outcome = Outcome("missing", "the sheet's cell is empty")
                if outcome.status == OK:
                    try:
                        names = real_name if name in built else {}
                        tree = _inferred(path, names, reference, species_tree, method)
                    except InputError as error:
                        wrong = isinstance(error, _WrongLeavesError)
                        status = "wrong_leaves" if wrong else "bad_output"
                        outcome = outcome._replace(status=status, message=str(error))
                    else:
                        rows["trees"].append((*key, reference.to_nhx(), tree.to_nhx()))
                        rows["distances"] += [
                            (*key, *_measured(reference, tree, measure, rooted, species_tree))
                            for measure in measures
                        ]
                rows["outcomes"].append((*key, *outcome[:-1]))
    output.mkdir(parents=True, exist_ok=True)
    for table, columns in TABLES.items():
        write_rows(output / f"{table}.tsv", ("family", "method", *columns), rows[table])


def _inferred(
    path: str | Path,
    real_name: Mapping[str, str],
    reference: Tree,
    species_tree: Tree,
    method: Mapping[str, Any],
) -> Tree:
    tree, *others = read_trees(path)
    if others:
        raise InputError(f"{path}: holds {len(others) + 1} trees, and one is wanted.")
    tree = rename_leaves(tree, real_name)
    if difference := leaf_difference(tree.leaf_names, reference.leaf_names):
        raise _WrongLeavesError(f"the tree {difference}")
    species = reference.species.take(reference.leaves)
    tree = assign_species(tree, dict(zip(reference.leaf_names, species, strict=True)))
    tree = in_species_tree(tree, species_tree)
    return rooted_and_labelled(tree, species_tree, method["rooting"], method["labelling"])


def _measured(
    reference: Tree, tree: Tree, measure: Measure, rooted: bool, species_tree: Tree
) -> tuple[object, ...]:
    metric, parameter, options = measure
    rooted = rooted or metric.needs_root
    try:
        value = distance(reference, tree, metric.name, rooted, species_tree=species_tree, **options)
    except InputError as error:
        notice(f"benchmark: {metric.name} is left empty: {error}")
        value = math.nan
    rooting = "rooted" if rooted else "unrooted"
    return len(reference.leaves), metric.name, parameter, rooting, number_text(value)
