"""The tables of a benchmark's report, each with a paragraph that says how to read it."""

import math
from collections.abc import Mapping, Sequence

import pandas as pd

from reconbench.base.errors import some_of
from reconbench.methods.store import OK
from reconbench.ranking import accounts
from reconbench.ranking.calibration import calibrations
from reconbench.ranking.standings import Standing
from reconbench.reconciliation.histories import KINDS
from reconbench.reporting import additions, leaderboard, verdicts
from reconbench.reporting.section import Table
from reconbench.scoring.authorship import Authorship, added_for
from reconbench.scoring.rows import BAD_INPUT, Results
from reconbench.scoring.support import PRESENCE

_ROWS_SHOWN = 30


def _leaderboard(standings: Sequence[Standing]) -> Table:
    notes = [
        "The brackets hold 95% confidence intervals. Each method is compared with the first one, "
        "on all the families where both have a value. Its wins and losses count the families on "
        "which it is better and worse than the first method. The others are ties, also if a score "
        "has nothing to count there. A difference is significant if its adjusted p is at most "
        "0.05. A family counts as failed if there is no usable tree for it, whatever the cause."
    ]
    if any(row.control for row in standings):
        notes.append("A control is shown for comparison, and is not ranked.")
    notes += leaderboard.notes(standings)
    figures = ["leaderboard", "sweep", "worst_families"]
    return Table(leaderboard.readable(standings), notes=notes, figures=figures)


def _resolution(standings: Sequence[Standing]) -> Table:
    of_first_metric = next(verdicts.by_metric(standings), [])
    frame = pd.DataFrame(
        {
            "Method": row.method,
            "Resolved": f"{row.resolved:.1%}",
            "Clade precision": verdicts.share_text(row.clade_precision),
            "Clade recall": verdicts.share_text(row.clade_recall),
        }
        for row in of_first_metric
        if not math.isnan(row.resolved)
    )
    note = (
        "Binary trees are 100% resolved, and polytomies lower that share. Clade precision is the "
        "share of a method's clades that are true. Clade recall is the share of the true clades "
        "that the method found."
    )
    return Table(frame, notes=[note])


def _samples(standings: Sequence[Standing]) -> Table:
    frame = pd.DataFrame(
        {
            "Metric": verdicts.title_of(row),
            "Method": row.method,
            "Mean over its trees": verdicts.number(row.sample_mean, row),
            "Its MCC tree": verdicts.number(row.sample_mcc, row),
        }
        for row in standings
        if not math.isnan(row.sample_mean)
    )
    note = (
        "The trees of a sample scatter around its centre, so their mean score is usually worse "
        "than the score of the maximum clade credibility (MCC) tree."
    )
    return Table(frame, notes=[note])


def _with_our_events(results: Results) -> set[tuple[str, str]]:
    """The methods and kinds of event for which we added some of what identifies an event."""
    records = {(row.method, Authorship(*row[2:])) for row in results.authorship}
    return {
        (method, kind)
        for method, authorship in records
        for kind in (*KINDS, PRESENCE)
        if added_for(authorship, f"{kind}_f1", "place", rooted=True)
    }


def _calibration(results: Results) -> Table:
    ours = _with_our_events(results)
    found = calibrations(results.support)
    frame = pd.DataFrame(
        {
            "Method": row.method,
            "Support for": row.kind + (additions.MARK if (row.method, row.kind) in ours else ""),
            "Number": row.claims,
            "Mean support": f"{row.support:.3f}",
            "Share that is true": f"{row.correct:.3f}",
            "Verdict": verdicts.calibration_verdict(row),
        }
        for row in found
    )
    note = (
        "Support is calibrated if, for example, 80% of the clades with a support of 0.8 are true. "
        "The support values are divided into ten bins, and each bin is tested separately."
    )
    notes = [note]
    if any(row.kind == PRESENCE for row in found):
        notes.append(
            "The support for presence is the share of a sample in which an ancestor has the family."
        )
    if any((row.method, row.kind) in ours for row in found):
        notes.append(
            f"{additions.MARK} reconbench added these events to the sampled trees, or their roots "
            "or places. So this row does not judge support that the method gave."
        )
    return Table(frame, notes=notes, figures=["calibration"])


def _costs(results: Results) -> Table:
    programs = accounts.programs(results)
    frame = pd.DataFrame(
        {
            "Method": cost.method,
            "Programs": programs.get(cost.method, ""),
            "Mean seconds": cost.seconds,
            "Mean CPU seconds": cost.cpu_seconds,
            "Peak memory (MB)": cost.peak_mb,
        }
        for cost in accounts.costs(results)
    )
    note = (
        "The times are per family, for all of a method's programs together. The memory is the "
        "highest peak on any family. It is left out where the trees were made inside reconbench."
    )
    return Table(frame, notes=[note], figures=["cost"])


def _first_rows(frame: pd.DataFrame, notes: Sequence[str], files: str) -> Table:
    """Shorten a table that may be long, and say which `files` have the rest."""
    if len(frame) > _ROWS_SHOWN:
        notes = [*notes, f"These are the first {_ROWS_SHOWN} rows of {len(frame):,}. See {files}."]
    return Table(frame.head(_ROWS_SHOWN), notes=notes)


def _guesses(results: Results) -> Table:
    frame = pd.DataFrame(
        {
            "Method": guess.method,
            "Guess": guess.text,
            "Families": len(guess.families),
            "Examples": some_of(guess.families, 3),
        }
        for guess in accounts.guesses(results)
    )
    note = (
        "reconbench made these choices where a file left them open, or the config asked for them."
    )
    return _first_rows(frame, [note], "outcomes.tsv and families.tsv")


def _bad_families(results: Results) -> Table:
    frame = pd.DataFrame(
        {"Family": row.family, "Message": row.message}
        for row in results.families
        if row.status == BAD_INPUT
    )
    return _first_rows(frame, ["These families were left out for all methods."], "families.tsv")


def _failures(results: Results) -> Table:
    frame = pd.DataFrame(
        {
            "Family": row.family,
            "Method": row.method,
            "Status": row.status,
            "Message": row.message,
            "Log": row.log,
        }
        for row in results.outcomes
        if row.status != OK
    )
    return _first_rows(frame, [], "outcomes.tsv")


def _with_rows(tables: Mapping[str, Table]) -> dict[str, Table]:
    return {caption: table for caption, table in tables.items() if not table.frame.empty}


def score_tables(standings: Sequence[Standing], results: Results) -> dict[str, Table]:
    """The tables that compare the methods with the reference, by their captions."""
    tables = {
        "The leaderboard": _leaderboard(standings),
        "How resolved are the trees?": _resolution(standings),
        "Samples of trees, scored in two ways": _samples(standings),
        "Are the support values calibrated?": _calibration(results),
    }
    return _with_rows(tables)


def account_tables(results: Results) -> dict[str, Table]:
    """The tables of running costs, failures and guesses, by their captions."""
    tables = {
        "Running time and memory": _costs(results),
        "Families on which a method has no value": Table(leaderboard.gap_table(results)),
        "Guesses that may change a score": _guesses(results),
        "Families with bad input": _bad_families(results),
        "Failures of the methods": _failures(results),
    }
    return _with_rows(tables)
