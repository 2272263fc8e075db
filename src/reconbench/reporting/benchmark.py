"""Scored families with their ranking, as `score` and the workflow both report them."""

from collections.abc import Sequence
from pathlib import Path

from reconbench.base.errors import InputError
from reconbench.methods.store import OK
from reconbench.parallel.shell import last_lines
from reconbench.ranking.standings import Ranking, RankingSettings, rank
from reconbench.ranking.sweep import RankedScenario
from reconbench.reporting import verdicts
from reconbench.reporting.additions import roots_as_written
from reconbench.reporting.cautions import cautions
from reconbench.reporting.leader_changes import leader_changes
from reconbench.reporting.method_notes import note_lines
from reconbench.reporting.metric_verdict import verdict
from reconbench.scoring.rows import INCLUDED, MIN_GENES, Results
from reconbench.scoring.settings import ScoringSettings


def ranking_findings(
    ranked: Ranking,
    results: Results,
    scoring: ScoringSettings,
    settings: RankingSettings,
    scenario: str = "",
) -> list[str]:
    """A verdict for each metric, and then what a reader must know to trust them."""
    included = sum(row.status == INCLUDED for row in results.families)
    return [
        *(verdict(board, settings.true_topologies, scenario) for board in ranked.boards),
        *cautions(ranked, included, settings.min_finished, scoring),
        *roots_as_written(results),
        *verdicts.two_truths(results),
        *note_lines(ranked.standings),
    ]


class Benchmark:
    """If there are several `scenarios`, the `results` are those of the base scenario."""

    def __init__(
        self,
        results: Results,
        scoring: ScoringSettings,
        ranking: RankingSettings,
        scenarios: Sequence[RankedScenario] = (),
    ) -> None:
        refuse_if_nothing_works(results)
        self.results = results
        self.scoring = scoring
        self.ranking = ranking
        self.scenarios = scenarios
        base = next((scenario for scenario in scenarios if scenario.is_base), None)
        self._ranked = rank(results, ranking) if base is None else base.ranking
        self.boards = self._ranked.boards
        self.standings = self._ranked.standings
        self.duels = self._ranked.duels

    def findings(self) -> list[str]:
        scenario = "base scenario" if self.scenarios else ""
        return ranking_findings(self._ranked, self.results, self.scoring, self.ranking, scenario)

    def summary_lines(self) -> list[str]:
        return [*self.findings(), *verdicts.left_out(self.results), *leader_changes(self.scenarios)]


def refuse_if_nothing_works(results: Results) -> None:
    """Raise an error if no family can be used, or if some method failed on every family."""
    if not any(row.status == INCLUDED for row in results.families):
        first = results.families[0]
        why = first.message or f"it has fewer than {MIN_GENES} genes."
        raise InputError(f"no family can be used. For {first.family}: {why}")
    working = {row.method for row in results.outcomes if row.status == OK}
    failures = [row for row in results.outcomes if row.method not in working]
    if not failures:
        return
    method = failures[0].method
    # In alphabetical order, bad output and a crash come before a missing file, and they say more.
    example = min((row for row in failures if row.method == method), key=lambda row: row.status)
    message = example.message if example.message.endswith((".", "?")) else f"{example.message}."
    cause = f"the method {method} failed on every family. On {example.family}: {message}"
    advice = ["Fix or remove the method."]
    if example.log:
        cause += f"\nThe end of {example.log}:{last_lines(Path(example.log).read_text('utf-8'))}\n"
        advice.append("`reconbench run --retry-failures` tries its commands again.")
    raise InputError(cause, *advice)
