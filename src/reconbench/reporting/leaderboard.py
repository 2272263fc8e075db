"""The tables of a benchmark, with their columns headed for a reader."""

import math
from collections.abc import Iterable, Mapping, Sequence

import pandas as pd

from reconbench.errors import some_of
from reconbench.methods.store import OK
from reconbench.reporting import verdicts
from reconbench.scoring import accounts
from reconbench.scoring.calibration import calibrations
from reconbench.scoring.ranking import Standing
from reconbench.scoring.rows import BAD_INPUT, Results

ADDED_EVENTS = "*"  # marks a value that rests on events which reconbench added
_ROWS_SHOWN = 30


def rank_text(row: Standing) -> str:
    if math.isnan(row.rank):
        return "control" if row.control else "not ranked"
    return f"{row.rank:.0f}"


def _readable_row(row: Standing) -> dict[str, object]:
    is_tested = not math.isnan(row.p)
    difference = verdicts.interval(row.difference, row.difference_low, row.difference_high, row)
    mark = ADDED_EVENTS if verdicts.has_added_events(row) else ""
    return {
        "Metric": verdicts.title_of(row),
        "Rank": rank_text(row),
        "Method": row.method,
        "Mean": verdicts.interval(row.mean, row.low, row.high, row) + mark,
        "Difference from the first": difference if is_tested else "",
        "Wins, ties, losses": f"{row.wins}, {row.ties}, {row.losses}" if is_tested else "",
        "Adjusted p": f"{row.p_adjusted:.2g}" if is_tested else "",
        "Families": row.n,
        "Failed": row.failed,
    }


def readable(standings: Sequence[Standing]) -> pd.DataFrame:
    return pd.DataFrame(map(_readable_row, standings))


def footnote(standings: Sequence[Standing]) -> str:
    """For the mark that `readable` may have made, else ""."""
    if any(map(verdicts.has_added_events, standings)):
        return f"{ADDED_EVENTS} The method's trees have no events, so reconbench added them."
    return ""


def _table(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> pd.DataFrame:
    return pd.DataFrame(list(rows), columns=columns)


def _shapes(standings: Sequence[Standing]) -> pd.DataFrame:
    rows = next(verdicts.by_metric(standings), [])
    return _table(
        ("Method", "Resolved", "Clade precision", "Clade recall"),
        (
            (r.method, f"{r.resolved:.1%}", f"{r.clade_precision:.3f}", f"{r.clade_recall:.3f}")
            for r in rows
            if not math.isnan(r.resolved)
        ),
    )


def _samples(standings: Sequence[Standing]) -> pd.DataFrame:
    return _table(
        ("Metric", "Method", "Mean over its trees", "Its MCC tree"),
        (
            (
                verdicts.title_of(r),
                r.method,
                *(verdicts.number(v, r) for v in (r.sample_mean, r.sample_mcc)),
            )
            for r in standings
            if not math.isnan(r.sample_mean)
        ),
    )


def _calibration(results: Results) -> pd.DataFrame:
    return _table(
        ("Method", "Of", "Claims", "Mean support", "Share true", "Verdict"),
        (
            (
                c.method,
                c.kind,
                c.claims,
                f"{c.support:.3f}",
                f"{c.correct:.3f}",
                verdicts.calibration_verdict(c),
            )
            for c in calibrations(results.support)
        ),
    )


def gap_table(results: Results) -> pd.DataFrame:
    return _table(("Method", "Cause", "Families"), accounts.gaps(results))


def _with_rows(tables: Mapping[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    return {caption: table for caption, table in tables.items() if not table.empty}


def tables(standings: Sequence[Standing], results: Results) -> dict[str, pd.DataFrame]:
    """By caption, for those that have rows."""
    found = {
        f"The leaderboard, with 95% intervals. {footnote(standings)}".strip(): readable(standings),
        "How resolved the trees are": _shapes(standings),
        "Samples of trees, scored in two ways": _samples(standings),
        "Is support calibrated? Each bin of support is judged apart": _calibration(results),
    }
    return _with_rows(found)


def account_tables(results: Results) -> dict[str, pd.DataFrame]:
    """Of the costs, the failures and the guesses."""
    programs = accounts.programs(results)
    costs = [(c.method, programs.get(c.method, ""), *c[1:]) for c in accounts.costs(results)]
    guesses = [(*g[:2], len(g.families), some_of(g.families, 3)) for g in accounts.guesses(results)]
    bad = [(row.family, row.message) for row in results.families if row.status == BAD_INPUT]
    failures = [row[:5] for row in results.outcomes if row.status != OK]
    found = {
        "Cost of one family, for all of a method's programs together": _table(
            ("Method", "Programs", "Mean seconds", "Mean CPU seconds", "Highest peak (MB)"), costs
        ),
        "Families on which a method has no value": gap_table(results),
        "Guesses that may change a score": _table(
            ("Method", "Guess", "Families", "Which"), guesses[:_ROWS_SHOWN]
        ),
        "Families with bad input (families.tsv has all)": _table(
            ("Family", "Message"), bad[:_ROWS_SHOWN]
        ),
        "Failures (outcomes.tsv has all)": _table(
            ("Family", "Method", "Status", "Message", "Log"), failures[:_ROWS_SHOWN]
        ),
    }
    return _with_rows(found)
