"""Scoring the trees that are already in folders, without a workflow."""

import multiprocessing
import sys
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from typing import Any

from reconbench.errors import InputError, collected_notices
from reconbench.families.reader import FamilyReader
from reconbench.families.sources import Source
from reconbench.kernels import expect_steps
from reconbench.progress import progress
from reconbench.scoring.measures import Measure, needs_of
from reconbench.scoring.outcomes import (
    BAD_INPUT,
    INCLUDED,
    MIN_GENES,
    MISSING,
    FamilyRow,
    Outcome,
    as_guesses,
)
from reconbench.scoring.scores import Candidate, Scores
from reconbench.scoring.trees import as_reference, only_tree, with_inner_names
from reconbench.trees.tree import Tree

Rows = dict[str, list[Any]]

_FAMILIES_PER_TASK = 50
_STEPS_PER_TREE = 2000


@dataclass(frozen=True)
class Sides:
    """The reference and each method, by family."""

    references: Mapping[str, Source]
    methods: Mapping[str, Mapping[str, Source]]
    species_tree: Tree | None
    reader: FamilyReader

    def default_metrics(self) -> list[str]:
        """`rf`; with `lrf` and `plr` as far as the first readable family allows."""
        for family, source in self.references.items():
            try:
                with collected_notices():
                    tree = only_tree(self.reader.family(source))
                    if self.species_tree or tree.species_tree:
                        return ["rf", "lrf", "plr"]
                    sources = (side[family] for side in self.methods.values() if family in side)
                    own = [self.reader.family(source).trees[0] for source in sources]
            except InputError:
                continue
            can_label = tree.species.given[tree.leaves].all() or all(t.has_events for t in own)
            return ["rf", "lrf"] if tree.has_events and can_label else ["rf"]
        return ["rf"]

    def species_tree_of(self, family: str) -> Tree | None:
        if self.species_tree is not None:
            return self.species_tree
        with collected_notices():
            own = self.reader.family(self.references[family]).species_tree
        return own and with_inner_names(own)


@dataclass(frozen=True)
class _Work:
    sides: Sides
    measures: Sequence[Measure]
    options: Mapping[str, Any]  # for `Scores`

    def rows(self, families: Sequence[str]) -> Rows:
        scores = Scores(self.measures, self.sides.reader, **self.options)
        own = [self._add(family, scores) for family in families]
        return scores.rows | {"families": own}

    def _add(self, family: str, scores: Scores) -> FamilyRow:
        sides, source = self.sides, self.sides.references[family]
        needs = needs_of([measure.metric.name for measure in self.measures])
        with collected_notices() as notices:
            try:
                read = sides.reader.family(source)
                tree = only_tree(read)
                row = FamilyRow(
                    family, "", len(tree.leaves), "rooted" if tree.rooted else "unrooted"
                )
                if row.genes < MIN_GENES:
                    return row._replace(status="too_few_genes")
                reference = as_reference(tree, sides.species_tree, needs, read.gene_tree)
            except InputError as error:
                return FamilyRow(family, status=BAD_INPUT, message=str(error))
        for method, sources in sides.methods.items():
            if family in sources:
                scores.add(family, reference, Candidate(method, sources[family]))
            else:
                scores.add(
                    family, reference, Candidate(method, outcome=Outcome(MISSING, "no tree"))
                )
        return row._replace(status=INCLUDED, guesses=as_guesses(notices))


_inherited: list[_Work] = []  # by a forked process, so that no tree is pickled


def _forked_rows(families: Sequence[str]) -> Rows:
    return _inherited[0].rows(families)


def _parts(work: _Work, tasks: list[Sequence[str]], processes: int) -> Iterator[Rows]:
    """Python's share of the work is the larger, so it takes processes. They inherit the kernels."""
    if processes == 1 or len(tasks) < 4 or sys.platform != "linux":
        yield from map(work.rows, tasks)
        return
    first = work.rows(tasks[0])
    context = multiprocessing.get_context("fork")
    pool = ProcessPoolExecutor(min(processes, len(tasks) - 1), context, _inherited.append, (work,))
    try:
        others = pool.map(_forked_rows, tasks[1:])
        yield first
        yield from others
    finally:
        pool.shutdown(cancel_futures=True)


def score_sides(sides: Sides, measures: Sequence[Measure], processes: int, **options: Any) -> Rows:
    """The rows of the scores' tables, and of `families`."""
    families = list(sides.references)
    expect_steps(_STEPS_PER_TREE * len(families) * (1 + len(sides.methods)))
    starts = range(1, len(families), _FAMILIES_PER_TASK)
    tasks: list[Sequence[str]] = [
        families[:1],
        *(families[at : at + _FAMILIES_PER_TASK] for at in starts),
    ]
    rows: Rows = {}
    with progress("Scoring", len(families)) as advance:
        for part in _parts(_Work(sides, measures, options), tasks, processes):
            for table, own in part.items():
                rows.setdefault(table, []).extend(own)
            advance(len(part["families"]))
    return rows
