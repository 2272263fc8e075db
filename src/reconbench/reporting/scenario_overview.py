"""The report's table of methods by scenarios, and the leaderboard of each scenario."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from reconbench.metrics.table import METRICS
from reconbench.ranking.standings import Board
from reconbench.ranking.sweep import RankedScenario
from reconbench.reporting import additions, leaderboard
from reconbench.reporting.benchmark import Benchmark, ranking_findings
from reconbench.reporting.cells import Cell, cells_of
from reconbench.reporting.leader_changes import (
    BASE,
    boards_by_metric,
    has_new_leader,
    leader_changes,
    scenario_name,
)
from reconbench.reporting.method_notes import note_lines
from reconbench.reporting.section import Table, table_as_json
from reconbench.reporting.verdicts import left_out


@dataclass(frozen=True)
class Level:
    """One metric in one scenario. It has no cell for a method that has no part there."""

    name: str
    is_base: bool
    page: int  # the place of the scenario among the pages
    has_new_leader: bool
    cells: dict[str, Cell]


@dataclass(frozen=True)
class Factor:
    name: str
    levels: list[Level]


@dataclass(frozen=True)
class Grid:
    title: str
    lower_is_better: bool
    factors: list[Factor]
    footnote: str
    notes: list[str]


@dataclass(frozen=True)
class ScenarioPage:
    name: str
    findings: list[str]
    table: dict[str, object] | None  # None if no family was scored


@dataclass(frozen=True)
class ScenarioOverview:
    methods: list[str]
    controls: list[str]
    colours: dict[str, str]
    changes: list[str]
    grids: list[Grid]
    pages: list[ScenarioPage]


def in_order_of_levels(scenarios: Sequence[RankedScenario]) -> list[RankedScenario]:
    """Sort one factor's levels if they are numbers. Names keep their order."""
    try:
        return sorted(scenarios, key=lambda scenario: float(scenario.level))
    except ValueError:
        return list(scenarios)


def _grid(
    title: str, boards: Mapping[str, Board], scenarios: Sequence[RankedScenario], pages: list[str]
) -> Grid:
    factors = []
    for factor in dict.fromkeys(scenario.factor for scenario in scenarios):
        levels = []
        for scenario in in_order_of_levels([one for one in scenarios if one.factor == factor]):
            name = scenario_name(scenario)
            board = boards.get(name)
            level = Level(
                name=scenario.level,
                is_base=scenario.is_base,
                page=pages.index(name),
                has_new_leader=board is not None and has_new_leader(board, boards.get(BASE)),
                cells=cells_of(board.rows) if board else {},
            )
            levels.append(level)
        factors.append(Factor(factor, levels))
    rows = [row for board in boards.values() for row in board.rows]
    return Grid(
        title,
        METRICS[rows[0].metric].is_distance,
        factors,
        additions.footnote(rows),
        note_lines(rows),
    )


def _page(scenario: RankedScenario, benchmark: Benchmark) -> ScenarioPage:
    standings = scenario.ranking.standings
    findings = ranking_findings(
        scenario.ranking, scenario.results, benchmark.scoring, scenario.settings
    )
    table = None
    if standings:
        shown = Table(leaderboard.readable(standings), leaderboard.notes(standings))
        table = table_as_json("", shown)
    else:
        findings.append("No method was scored on any family.")
    return ScenarioPage(scenario_name(scenario), [*findings, *left_out(scenario.results)], table)


def scenario_overview(benchmark: Benchmark, colours: Mapping[str, str]) -> ScenarioOverview | None:
    scenarios = benchmark.scenarios
    if not scenarios:
        return None
    by_name = {scenario_name(scenario): scenario for scenario in scenarios}
    controls = benchmark.ranking.controls
    return ScenarioOverview(
        methods=sorted(benchmark.ranking.methods, key=lambda name: name in controls),
        controls=list(controls),
        colours=dict(colours),
        changes=leader_changes(scenarios),
        grids=[
            _grid(title, boards, scenarios, list(by_name))
            for title, boards in boards_by_metric(scenarios).items()
        ],
        pages=[_page(scenario, benchmark) for scenario in by_name.values()],
    )
