"""The two tables that the report's page builds itself: methods by metrics, and all families."""

import math
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from reconbench.explanations.explanation import EXPLAINED
from reconbench.methods.store import OK
from reconbench.metrics.table import METRICS
from reconbench.ranking.accounts import costs
from reconbench.ranking.standings import Standing
from reconbench.reporting import additions, leaderboard, verdicts
from reconbench.reporting.benchmark import Benchmark
from reconbench.reporting.cells import Cell, cells_of
from reconbench.reporting.method_notes import note_lines
from reconbench.reporting.scenario_overview import ScenarioOverview, scenario_overview
from reconbench.reporting.titles import metric_meaning
from reconbench.scoring.rows import INCLUDED, Results


@dataclass(frozen=True)
class Column:
    title: str
    meaning: str  # what the metric measures
    lower_is_better: bool
    explain: str  # the options that `reconbench explain` needs for this metric


@dataclass(frozen=True)
class MethodRow:
    name: str
    quoted: str  # for a shell
    colour: str
    role: str  # "control", "not ranked" or ""
    cells: list[Cell]
    resolved: str
    failed: int
    seconds: str


@dataclass(frozen=True)
class FamilyLine:
    """`values` has a list for each column, with a number, None or a failure for each method."""

    name: str
    quoted: str
    genes: int
    values: list[list[float | str | None]]


@dataclass(frozen=True)
class Overview:
    columns: list[Column]
    methods: list[MethodRow]
    footnote: str
    folder: str  # quoted for a shell
    families: list[FamilyLine]
    scenarios: ScenarioOverview | None


def _column(row: Standing) -> Column:
    metric = METRICS[row.metric]
    options = []
    if row.metric in EXPLAINED:
        options += ["-m", row.metric]
        if row.parameter:
            options += [f"--{metric.parameter}", row.parameter]
    return Column(
        title=verdicts.title_of(row),
        meaning=metric_meaning(row.metric),
        lower_is_better=metric.is_distance,
        explain=shlex.join(options),
    )


def _family_lines(
    results: Results, firsts: Sequence[Standing], methods: Sequence[str]
) -> list[FamilyLine]:
    column = {(row.metric, row.parameter): at for at, row in enumerate(firsts)}
    place = {method: at for at, method in enumerate(methods)}
    lines = {
        row.family: FamilyLine(
            name=row.family,
            quoted=shlex.quote(row.family),
            genes=row.genes,
            values=[[None] * len(methods) for _ in firsts],
        )
        for row in results.families
        if row.status == INCLUDED
    }
    for outcome in results.outcomes:
        if outcome.status == OK:
            continue
        for values in lines[outcome.family].values:
            values[place[outcome.method]] = outcome.status.replace("_", " ")
    for row in results.distances:
        if not math.isnan(row.value):
            values = lines[row.family].values[column[row.metric, row.parameter]]
            values[place[row.method]] = float(f"{row.value:.4g}")
    return list(lines.values())


def _role(rows: Sequence[Standing]) -> str:
    """What holds for a method under every metric."""
    return "" if any(row.ranked for row in rows) else leaderboard.rank_text(rows[0])


def overview(benchmark: Benchmark, colours: Mapping[str, str], folder: str) -> Overview:
    """The methods are in the order of the first metric."""
    standings, results = benchmark.standings, benchmark.results
    by_metric = list(verdicts.by_metric(standings))
    cells = list(map(cells_of, by_metric))
    seconds = {cost.method: f"{cost.cpu_seconds:,.2f}" for cost in costs(results)}
    methods = [
        MethodRow(
            name=row.method,
            quoted=shlex.quote(row.method),
            colour=colours[row.method],
            role=_role([own for own in standings if own.method == row.method]),
            cells=[column[row.method] for column in cells],
            resolved="" if math.isnan(row.resolved) else f"{row.resolved:.0%}",
            failed=row.failed,
            seconds=seconds.get(row.method, ""),
        )
        for row in by_metric[0]
    ]
    firsts = [rows[0] for rows in by_metric]
    return Overview(
        columns=list(map(_column, firsts)),
        methods=methods,
        footnote=" ".join([additions.footnote(standings), *note_lines(standings)]).strip(),
        folder=shlex.quote(f"./{folder}" if folder.startswith("-") else folder),
        families=_family_lines(results, firsts, [method.name for method in methods]),
        scenarios=scenario_overview(benchmark, colours),
    )
