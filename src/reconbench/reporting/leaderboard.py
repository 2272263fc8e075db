"""The short leaderboard that the terminal, the report, and the Markdown and LaTeX files show."""

import math
from collections.abc import Sequence

import pandas as pd

from reconbench.metrics.table import METRICS
from reconbench.ranking import accounts
from reconbench.ranking.paired_tests import SIGNIFICANCE
from reconbench.ranking.standings import HALF_SCORES, Standing
from reconbench.reporting import additions, verdicts
from reconbench.reporting.method_notes import note_lines
from reconbench.scoring.rows import Results


def rank_text(row: Standing) -> str:
    if math.isnan(row.rank):
        return "control" if row.control else "not ranked"
    return f"{row.rank:.0f}"


def _p_text(p: float) -> str:
    """Two digits, unless they would turn a p that is not significant into 0.05."""
    return f"{p:.5g}" if p > SIGNIFICANCE >= float(f"{p:.2g}") else f"{p:.2g}"


def _has_halves(standings: Sequence[Standing]) -> bool:
    return any(METRICS[row.metric].share in HALF_SCORES for row in standings)


def _halves(row: Standing) -> str:
    if METRICS[row.metric].is_distance or row.untested:
        return ""
    return f"{verdicts.number(row.precision, row)}, {verdicts.number(row.recall, row)}"


def _readable_row(row: Standing) -> dict[str, object]:
    is_tested = not math.isnan(row.p)
    difference = verdicts.interval(row.difference, row.difference_low, row.difference_high, row)
    mean = verdicts.mean_text(row)
    if not math.isnan(row.low):
        mean = verdicts.interval(row.mean, row.low, row.high, row)
    paired = f" ({row.n_paired} in the test)" if is_tested and row.n_paired != row.n else ""
    return {
        "Metric": verdicts.title_of(row),
        "Rank": rank_text(row),
        "Method": row.method,
        "Mean": mean + additions.mark_of(row),
        "Difference from the first": difference if is_tested else "",
        "Wins, ties, losses": f"{row.wins}, {row.ties}, {row.losses}" if is_tested else "",
        "Adjusted p": _p_text(row.p_adjusted) if is_tested else "",
        "Families": f"{row.n}{paired}",
        "Failed": row.failed,
    }


def readable(standings: Sequence[Standing]) -> pd.DataFrame:
    table = pd.DataFrame(map(_readable_row, standings))
    if _has_halves(standings):
        table["Precision, recall"] = list(map(_halves, standings))
    return table


def notes(standings: Sequence[Standing]) -> list[str]:
    """What must stand beside the table, wherever it is shown."""
    tested = [row for row in standings if not math.isnan(row.p)]
    lines = []
    if any(row.ranked for row in tested):
        lines.append(
            "The p-values are adjusted for multiple testing, and the 95% intervals are not."
        )
    if any(not row.ranked for row in tested):
        lines.append(
            "The p of a control or an unranked method is from one test, with no adjustment."
        )
    if any(row.n_paired != row.n for row in tested):
        lines.append(
            "A difference and its test use all the families on which both methods have a value. So "
            "it may not be the difference of the two means."
        )
    return [*lines, *filter(None, [additions.footnote(standings)]), *note_lines(standings)]


def gap_table(results: Results) -> pd.DataFrame:
    """Count the families that are missing from the leaderboard, by method and cause."""
    return pd.DataFrame(accounts.gaps(results), columns=["Method", "Cause", "Families"])
