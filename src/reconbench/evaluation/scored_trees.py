"""The two trees that a benchmark scored, from its folder of results."""

from pathlib import Path
from typing import NamedTuple

from reconbench.base.errors import InputError, remark, some_of
from reconbench.base.files import is_file, protect
from reconbench.families.stored import data_sets
from reconbench.formats import parse_trees
from reconbench.formats.records import read_records
from reconbench.formats.rows import read_rows
from reconbench.metrics.table import METRICS
from reconbench.reporting.species_trees import read_species_tree_of
from reconbench.scoring.rows import DistanceRow, TreeRow
from reconbench.trees.tree import Tree


class StoredPair(NamedTuple):
    reference: Tree
    inferred: Tree
    species_tree: Tree | None
    rooted: bool  # whether they were compared as rooted trees, by the metrics that have a choice


def _require_one(what: str, name: str | None, known: list[str], folder: Path) -> str:
    known = list(dict.fromkeys(known))
    if name is None and len(known) == 1:
        return known[0]
    advice = f"Choose a {what} from {some_of(known)}."
    if name is None:
        raise InputError(f"the folder has more than one {what}.", advice, place=folder)
    if name not in known:
        cause = f"the folder has no scored tree of the {what} {name!r}."
        raise InputError(cause, advice, place=folder)
    return name


def stored_pair(folder: Path, family: str | None, method: str | None) -> StoredPair:
    if is_file(folder / data_sets.TABLE):
        data_set, slash, name = (family or "").partition(data_sets.BEFORE_FAMILY)
        known = [row["dataset"] for row in read_rows(folder / data_sets.TABLE)]
        if not (slash and data_set in known):
            advice = f"Give the family as DATA_SET/FAMILY, with one of {some_of(known)}."
            raise InputError("this run has a list of data sets.", advice, place=folder)
        folder, family = data_sets.folder_of_data_set(folder, data_set), name
    if not all(is_file(folder / name) for name in ("trees.tsv", "distances.tsv")):
        raise InputError(
            "this is not a folder of a benchmark's results.",
            "Give such a folder, or two files of trees.",
            place=folder,
        )
    protect(folder / "trees.tsv")
    rows = read_records(folder / "trees.tsv", TreeRow)
    family = _require_one("family", family, [row.family for row in rows], folder)
    rows = [row for row in rows if row.family == family]
    method = _require_one("method", method, [row.method for row in rows], folder)
    row = next(row for row in rows if row.method == method)
    distances = read_records(folder / "distances.tsv", DistanceRow)
    own = [one for one in distances if (one.family, one.method) == (family, method)]
    if own[0].trees > 1:
        remark(
            f"{method} gave a sample of {own[0].trees:,} trees, and its summary tree is explained."
        )
    reference, inferred = parse_trees(row.reference_tree + row.inferred_tree)
    return StoredPair(
        reference=reference.replace(source="the reference", name=family),
        inferred=inferred.replace(source=method, name=family),
        species_tree=read_species_tree_of(folder, family),
        rooted=all(one.rooting == "rooted" for one in own if not METRICS[one.metric].ignores_root),
    )
