"""Scored families with their ranking, as `score` and the workflow both report them."""

from pathlib import Path

from reconbench.errors import InputError
from reconbench.methods.runner import last_lines
from reconbench.methods.store import OK
from reconbench.reporting import verdicts
from reconbench.scoring.ranking import RankingSettings, rank
from reconbench.scoring.rows import INCLUDED, MIN_GENES, Results
from reconbench.scoring.scores import ScoringSettings


class Benchmark:
    def __init__(
        self, results: Results, scoring: ScoringSettings, ranking: RankingSettings
    ) -> None:
        refuse_if_nothing_works(results)
        self.results, self.scoring, self.ranking = results, scoring, ranking
        self.standings, self.duels = rank(results, ranking)

    def findings(self) -> list[str]:
        """A verdict for each metric, and then what a reader must know to trust them."""
        return [
            *verdicts.verdicts(self.standings),
            *verdicts.warnings(self.standings, self.ranking.min_finished, self.scoring),
            *verdicts.two_truths(self.results),
        ]

    def summary_lines(self) -> list[str]:
        return [*self.findings(), *verdicts.left_out(self.results)]


def refuse_if_nothing_works(results: Results) -> None:
    if not any(row.status == INCLUDED for row in results.families):
        first = results.families[0]
        why = first.message or f"it has fewer than {MIN_GENES} genes."
        raise InputError(f"no family can be used. For {first.family}: {why}")
    working = {row.method for row in results.outcomes if row.status == OK}
    if failures := [row for row in results.outcomes if row.method not in working]:
        own = (row for row in failures if row.method == failures[0].method)
        family, method, _, message, log, _ = min(own, key=lambda row: row.status)
        said = f"\nThe end of {log}:{last_lines(Path(log).read_text('utf-8'))}\n" if log else ""
        raise InputError(
            f"the method {method} failed on every family. On {family}: {message}{said}",
            "Fix or remove the method.",
            "`reconbench run --retry-failures` tries its commands again." if log else "",
        )
