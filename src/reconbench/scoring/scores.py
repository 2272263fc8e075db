"""Measuring each method's tree of each family against the reference."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from reconbench.errors import InputError, collected_notices, notice
from reconbench.formats.rows import write_rows
from reconbench.methods.sequences import failure_status
from reconbench.methods.store import OK
from reconbench.metrics.api import distance, share_counts
from reconbench.scoring.measures import Measure, needs_of, number_text
from reconbench.scoring.outcomes import Outcome, as_guesses, without_flags
from reconbench.scoring.trees import Reference, read_inferred
from reconbench.trees.tree import Tree

# Each table's columns, after `family` and `method`.
TABLES = {
    "distances": ("leaves", "metric", "parameter", "rooting", "value", "matched", "out_of"),
    "outcomes": Outcome._fields,
    "trees": ("reference_tree", "inferred_tree"),
}


class Candidate(NamedTuple):
    """A method's answer for one family. `real_name` undoes the renaming of its genes."""

    method: str
    path: str = ""
    outcome: Outcome = Outcome()
    settings: Mapping[str, str] = {}
    real_name: Mapping[str, str] = {}


class Scores:
    """The rows of the `TABLES`. A tree that cannot be scored is an outcome, not an error."""

    def __init__(self, measures: Sequence[Measure], *, unrooted: bool = False) -> None:
        self._measures, self._unrooted = measures, unrooted
        self.rows: dict[str, list[tuple[object, ...]]] = {table: [] for table in TABLES}

    def add(self, family: str, reference: Reference, candidate: Candidate) -> Outcome:
        key, outcome = (family, candidate.method), candidate.outcome
        if outcome.status == OK:
            with collected_notices() as notices:
                try:
                    self._score(key, reference, candidate)
                except InputError as error:
                    message = without_flags(str(error))
                    outcome = outcome._replace(status=failure_status(error), message=message)
            sources = {candidate.path: "the tree", reference.tree.source: "the reference"}
            guesses = as_guesses([*filter(None, [outcome.guesses]), *notices], sources)
            outcome = outcome._replace(guesses=guesses)
        self.rows["outcomes"].append((*key, *outcome))
        return outcome

    def _score(self, key: tuple[str, str], reference: Reference, candidate: Candidate) -> None:
        rooted = reference.rooted and not self._unrooted
        needs = needs_of([measure.metric.name for measure in self._measures], rooted=rooted)
        tree = read_inferred(
            candidate.path, reference, needs, candidate.settings, candidate.real_name
        )
        self.rows["trees"].append((*key, reference.tree.to_nhx(), tree.to_nhx()))
        self.rows["distances"] += [
            (*key, *_measured(reference, tree, measure, rooted)) for measure in self._measures
        ]

    def write(self, folder: Path) -> None:
        for table, columns in TABLES.items():
            write_rows(folder / f"{table}.tsv", ("family", "method", *columns), self.rows[table])


def _measured(
    reference: Reference, tree: Tree, measure: Measure, rooted: bool
) -> tuple[object, ...]:
    metric, parameter, options = measure
    rooted = rooted or metric.needs_root
    pair = reference.tree, tree, metric.name, rooted
    value = matched = out_of = math.nan
    try:
        if metric.is_distance:
            value = distance(*pair, species_tree=reference.species_tree, **options)
        else:
            matched, out_of = share_counts(*pair, species_tree=reference.species_tree, **options)
            value = matched / out_of if out_of else math.nan
    except InputError as error:
        notice(f"{metric.name} is left empty: {error}")
    numbers = map(number_text, (value, matched, out_of))
    return len(tree.leaves), metric.name, parameter, "rooted" if rooted else "unrooted", *numbers
