"""Measuring each method's tree of each family against the reference."""

import math
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from reconbench.errors import InputError, collected_notices, notice
from reconbench.families.reader import FamilyReader
from reconbench.families.sources import Source
from reconbench.formats.rows import write_rows
from reconbench.methods.sequences import failure_status
from reconbench.methods.store import OK
from reconbench.metrics.forest import Forest
from reconbench.metrics.requests import Request, prepare, prepare_counts
from reconbench.metrics.settings import Settings
from reconbench.scoring import support
from reconbench.scoring.measures import Measure, needs_of, number_text
from reconbench.scoring.outcomes import Outcome, as_guesses
from reconbench.scoring.trees import Reference, as_inferred
from reconbench.trees.edit import rename_leaves
from reconbench.trees.tree import Tree
from reconbench.trees.weights import weights_of

# Each table's columns, after `family` and `method`.
TABLES = {
    "distances": (
        *("leaves", "metric", "parameter", "rooting", "value"),
        *("matched", "out_of", "trees", "normalized", "reference"),
    ),
    "outcomes": Outcome._fields,
    "trees": ("reference_tree", "inferred_tree"),
    "support": support.COLUMNS,
}


class Candidate(NamedTuple):
    """A method's answer for one family. `real_name` undoes the renaming of its genes."""

    method: str
    source: Source = Source("", ())
    outcome: Outcome = Outcome()
    settings: Mapping[str, Any] = {}
    real_name: Mapping[str, str] = {}


class Scores:
    """The rows of the `TABLES`. A tree that cannot be scored is an outcome, not an error.

    Several trees are a sample, whose values are averaged. `brief` leaves out what only a report
    needs.
    """

    def __init__(
        self,
        measures: Sequence[Measure],
        reader: FamilyReader,
        *,
        unrooted: bool = False,
        brief: bool = False,
    ) -> None:
        self._measures, self._reader = measures, reader
        self._unrooted, self._brief = unrooted, brief
        self.rows: dict[str, list[tuple[object, ...]]] = {table: [] for table in TABLES}

    def add(self, family: str, reference: Reference, candidate: Candidate) -> Outcome:
        key, outcome = (family, candidate.method), candidate.outcome
        if outcome.status == OK:
            with collected_notices() as notices:
                try:
                    self._score(key, reference, candidate)
                except InputError as error:
                    message = str(error)
                    outcome = outcome._replace(status=failure_status(error), message=message)
            outcome = outcome._replace(guesses=as_guesses(notices, outcome.guesses))
        self.rows["outcomes"].append((*key, *outcome))
        return outcome

    def _score(self, key: tuple[str, str], reference: Reference, candidate: Candidate) -> None:
        rooted = reference.rooted and not self._unrooted
        needs = needs_of([measure.metric.name for measure in self._measures], rooted=rooted)
        samples = list(self._reader.family(candidate.source).trees)
        if candidate.real_name:
            samples = [rename_leaves(tree, candidate.real_name) for tree in samples]
        samples = [as_inferred(tree, reference, needs, candidate.settings) for tree in samples]
        self.rows["distances"] += [
            (*key, *row) for row in self._measured(reference, samples, rooted)
        ]
        if self._brief:
            return
        self.rows["trees"].append((*key, reference.tree.to_nhx(), samples[-1].to_nhx()))
        try:
            self.rows["support"] += [
                (*key, *row) for row in support.support_rows(reference, samples, rooted)
            ]
        except InputError as error:
            notice("support_not_judged", f"its support is not judged, because {error.cause}")

    def _measured(
        self, reference: Reference, samples: list[Tree], rooted: bool
    ) -> Iterator[tuple[object, ...]]:
        forests: dict[tuple[Tree, bool], Forest] = {}
        pairs = np.zeros(len(samples), np.int32), np.arange(1, len(samples) + 1, dtype=np.int32)
        weights = weights_of(samples)

        def mean(values: np.ndarray) -> float:
            return math.fsum(values * weights) / math.fsum(weights)

        for metric, parameter, options in self._measures:
            as_rooted = (rooted or metric.needs_root) and not metric.ignores_root
            request = Request(metric, Settings(reference.species_tree, **options))
            is_of_loci = reference.gene_tree and (metric.needs_events or metric.needs_species_tree)
            truth = reference.tree if is_of_loci else reference.gene_tree or reference.tree
            value = matched = out_of = math.nan
            try:
                if (key := (truth, as_rooted)) not in forests:
                    forests[key] = Forest([truth, *samples], as_rooted, pairs=len(samples))
                if metric.is_distance:
                    value = mean(prepare(request, forests[key])(*pairs))
                else:
                    matched, out_of = map(mean, prepare_counts(request, forests[key])(*pairs).T)
                    value = matched / out_of if out_of else math.nan
            except InputError as error:
                notice(f"no_{metric.name}", f"{metric.name} is left empty: {error.cause}")
            yield (
                *(len(samples[0].leaves), metric.name, parameter),
                "rooted" if as_rooted else "unrooted",
                *map(number_text, (value, matched, out_of)),
                *(len(samples), "normalize" in options),
                "locus_tree" if is_of_loci else "gene_tree",
            )

    def write(self, folder: Path) -> None:
        for table, columns in TABLES.items():
            write_rows(folder / f"{table}.tsv", ("family", "method", *columns), self.rows[table])
