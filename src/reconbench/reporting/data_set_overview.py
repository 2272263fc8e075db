"""The methods against the data sets, with a table for each metric. No score is averaged."""

import math
import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from reconbench.metrics.table import METRICS
from reconbench.ranking.diagnostic_totals import MethodTotals
from reconbench.ranking.standings import Board, Standing
from reconbench.ranking.sweep import RankedScenario
from reconbench.reporting import additions, verdicts
from reconbench.reporting.cells import Cell, cells_of
from reconbench.reporting.leaderboard_figures import Looks
from reconbench.reporting.markup import LOSES, Bold, as_latex_float
from reconbench.reporting.method_notes import note_lines
from reconbench.reporting.placings import (
    Placing,
    leaders_sentence,
    method_sentence,
    placing_of,
    placing_text,
)
from reconbench.reporting.titles import metric_meaning, which_is_better
from reconbench.scoring.rows import INCLUDED

YOURS, OTHERS, CONTROLS = "Your methods", "Other methods", "Controls"


class DataSetResults(NamedTuple):
    """A data set with no true trees has `diagnostics`, and no boards in its scenario."""

    scenario: RankedScenario
    has_truth: bool
    diagnostics: Sequence[MethodTotals] = ()

    @property
    def name(self) -> str:
        return self.scenario.level

    @property
    def families(self) -> int:
        return sum(row.status == INCLUDED for row in self.scenario.results.families)


@dataclass(frozen=True)
class Heading:
    name: str
    families: str
    has_truth: bool


@dataclass(frozen=True)
class Result:
    """One method on one data set. Without a `cell`, there is only the `note`."""

    note: str
    cell: Cell | None = None
    loses: bool = False


@dataclass(frozen=True)
class MethodLine:
    name: str
    colour: str
    group: str
    is_yours: bool
    results: list[Result]
    sentence: str


@dataclass(frozen=True)
class MetricTable:
    title: str
    meaning: str
    lower_is_better: bool
    lines: list[MethodLine]
    leaders: str
    footnote: str
    latex: str
    figure: str


@dataclass(frozen=True)
class DataSetOverview:
    data_sets: list[Heading]
    tables: list[MetricTable]
    colours: dict[str, str]


def first_row(boards: Mapping[str, Board]) -> Standing:
    return next(iter(boards.values())).rows[0]


def figure_name(boards: Mapping[str, Board]) -> str:
    row = first_row(boards)
    return re.sub(r"[^\w.]", "_", "_".join(filter(None, ("datasets", row.metric, row.parameter))))


class SideBySide:
    """`own` are the author's methods, which come first. `looks` has all methods, in their order."""

    def __init__(
        self, data_sets: Sequence[DataSetResults], own: Collection[str], looks: Looks
    ) -> None:
        self.data_sets = data_sets
        self.looks = looks
        controls = {name for one in data_sets for name in one.scenario.settings.controls}
        groups = {n: CONTROLS if n in controls else YOURS if n in own else OTHERS for n in looks}
        # No score decides the order. Among the others, those on the most data sets come first.
        parts = Counter(name for one in data_sets for name in one.scenario.settings.methods)
        order = sorted(looks, key=lambda name: -parts[name] if groups[name] == OTHERS else 0)
        order.sort(key=lambda name: (YOURS, OTHERS, CONTROLS).index(groups[name]))
        self.groups = {name: groups[name] for name in order}
        self.boards: dict[str, dict[str, Board]] = {}  # by the metric's title and the data set
        for one in data_sets:
            for board in one.scenario.ranking.boards:
                self.boards.setdefault(verdicts.title_of(board.rows[0]), {})[one.name] = board

    def _results(self, data_set: DataSetResults, board: Board | None) -> dict[str, Result]:
        """By method, for those that have a part in the data set."""
        methods = data_set.scenario.settings.methods
        if not data_set.has_truth:
            return dict.fromkeys(methods, Result("no value")) | {
                row.method: Result(_cost_text(row, data_set)) for row in data_set.diagnostics
            }
        if board is None:
            return dict.fromkeys(methods, Result("not scored"))
        cells = cells_of(board.rows)
        found = {}
        for row in board.rows:
            notes = placing_text(row, board), f"{row.failed:,} failed" if row.failed else ""
            loses = placing_of(row, board) is Placing.LOSES
            found[row.method] = Result(", ".join(filter(None, notes)), cells[row.method], loses)
        return found

    def _lines(self, boards: Mapping[str, Board]) -> list[MethodLine]:
        columns = [self._results(one, boards.get(one.name)) for one in self.data_sets]
        return [
            MethodLine(
                name=name,
                colour=self.looks[name].colour,
                group=group,
                is_yours=group == YOURS,
                results=[column.get(name, Result("–")) for column in columns],
                sentence="" if group == CONTROLS else method_sentence(name, boards),
            )
            for name, group in self.groups.items()
        ]

    def readable(self, title: str) -> tuple[pd.DataFrame, list[str]]:
        """One metric's table for a paper, and its notes. It has the sets that were scored."""
        boards = self.boards[title]
        columns = [_written_cells(board) for board in boards.values()]
        rows = [
            [f"{name} (control)" if group == CONTROLS else name]
            + [column.get(name, "–") for column in columns]
            for name, group in self.groups.items()
            if any(name in column for column in columns)
        ]
        rows.append(["Families", *(f"{board.rows[0].n:,}" for board in boards.values())])
        standings = [row for board in boards.values() for row in board.rows]
        better = which_is_better(standings[0].metric)
        notes = [
            f"{title} on each data set, where {better}. Each data set is ranked by "
            f"itself, and its leader is bold. {LOSES} marks a value that is significantly worse "
            "than the leader's.",
            additions.footnote(standings),
            *note_lines(standings),
        ]
        table = pd.DataFrame(rows, columns=[title, *boards], dtype=object)
        return table, list(filter(None, notes))

    def _table(self, title: str) -> MetricTable:
        boards = self.boards[title]
        metric = first_row(boards).metric
        return MetricTable(
            title=title,
            meaning=metric_meaning(metric),
            lower_is_better=METRICS[metric].is_distance,
            lines=self._lines(boards),
            leaders=leaders_sentence(boards),
            footnote=additions.footnote([row for board in boards.values() for row in board.rows]),
            latex=as_latex_float(*self.readable(title)),
            figure=figure_name(boards),
        )

    def overview(self) -> DataSetOverview:
        """If no data set has a score, its only table has no title."""
        unscored = MetricTable(
            title="",
            meaning="",
            lower_is_better=False,
            lines=self._lines({}),
            leaders="",
            footnote="",
            latex="",
            figure="",
        )
        return DataSetOverview(
            data_sets=[
                Heading(one.name, verdicts.families(one.families), one.has_truth)
                for one in self.data_sets
            ],
            tables=list(map(self._table, self.boards)) or [unscored],
            colours={name: look.colour for name, look in self.looks.items()},
        )


def _cost_text(row: MethodTotals, data_set: DataSetResults) -> str:
    """A total can be compared only with those of the same families."""
    if math.isnan(row.cost):
        return "diagnosed"
    most = max(other.families for other in data_set.diagnostics)
    fewer = f" on {verdicts.families(row.families)}" if row.families < most else ""
    return f"cost {row.cost:,.0f}{fewer}"


def _written_cells(board: Board) -> dict[str, str]:
    cells = cells_of(board.rows)
    found = {}
    for row in board.rows:
        cell = cells[row.method]
        text = cell.value + (LOSES if placing_of(row, board) is Placing.LOSES else "")
        notes = [cell.other_half]
        if not (row.ranked or row.control):
            notes.append("not ranked")
        if row.n and row.n != board.rows[0].n:
            notes.append(verdicts.families(row.n))
        if any(notes):
            text += f" ({', '.join(filter(None, notes))})"
        found[row.method] = Bold(text) if cell.leads else text
    return found
