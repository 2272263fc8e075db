"""A leaderboard as its reader gets it: the ranks, what was left out, and what was guessed."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from reconbench.errors import counted, some_of
from reconbench.methods.store import OK
from reconbench.reporting.titles import metric_title
from reconbench.scoring.leaderboard import left_out
from reconbench.scoring.outcomes import BAD_INPUT, BETWEEN_GUESSES, INCLUDED, MIN_GENES
from reconbench.scoring.tables import Interval

_ROWS_SHOWN = 30
_UNROOTED = (
    "Unrooted references ({}) were compared as such where the metric allows, and given a root to "
    "find their events."
)


def _families(count: int) -> str:
    return counted(count, "family", "families")


def _interval(row: Mapping[str, Any], *columns: str) -> str:
    interval = Interval(*(row[column] for column in (*columns, "n")))
    return "not defined" if row["n"] and pd.isna(interval.mean) else f"{interval:.2f}"


def tables(
    board: pd.DataFrame, distances: pd.DataFrame, outcomes: pd.DataFrame, families: pd.DataFrame
) -> dict[str, pd.DataFrame]:
    """Caption -> table, for those that have rows."""
    failures = outcomes[outcomes["status"] != OK].drop(columns="guesses")
    bad = families[families["status"] == BAD_INPUT][["family", "message"]]
    found = {
        "Leaderboard, with 95% bootstrap intervals": _readable(board),
        "Families left out of the comparison, and through which method": left_out(
            distances, outcomes
        ),
        "Guesses that may change a score": guesses(outcomes, families),
        "Families with bad input (families.tsv has all)": bad,
        "Failures (outcomes.tsv has all)": failures,
    }
    board_caption = next(iter(found))
    return {
        caption: table.head(len(table) if caption == board_caption else _ROWS_SHOWN).rename(
            columns=str.capitalize
        )
        for caption, table in found.items()
        if not table.empty
    }


def guesses(outcomes: pd.DataFrame, families: pd.DataFrame) -> pd.DataFrame:
    """Each guess once, with the families that it concerns, the most common first."""
    rows = pd.concat([families.assign(method="(references)"), outcomes]).query("guesses != ''")
    rows = rows.assign(guess=[cell.split(BETWEEN_GUESSES) for cell in rows["guesses"]])
    groups = rows.explode("guess").groupby(["method", "guess"], sort=False)["family"]
    table = [(*key, len(names), some_of(list(names), 3)) for key, names in groups]
    columns = ["method", "guess", "families", "which"]
    return pd.DataFrame(sorted(table, key=lambda row: -row[2]), columns=columns)


def describe(origin: str, outcomes: pd.DataFrame, families: pd.DataFrame) -> list[str]:
    """Paragraphs on what was compared. `origin` follows the number of families."""
    kept = families[families["status"] == INCLUDED]
    bad = (families["status"] == BAD_INPUT).sum()
    failed = outcomes[outcomes["status"] != OK]["family"].nunique()
    causes = {
        f"with fewer than {MIN_GENES} genes": len(families) - len(kept) - bad,
        "with bad input": bad,
        "on which some method failed": failed,
    }
    lost = ", ".join(f"{count} {cause}" for cause, count in causes.items() if count)
    rest = (
        f" Left out: {lost}. The leaderboard uses the other {len(kept) - failed}." if lost else ""
    )
    unrooted = (kept["rooting"] == "unrooted").sum()
    return [
        f"{_families(len(families))} {origin}.{rest}",
        *([_UNROOTED.format(unrooted)] if unrooted else []),
        "Distances are means over families; precision, recall and F1 pool their counts. The "
        "difference from the best method is taken on the same families. Where its interval "
        "includes 0, these families do not tell the two methods apart.",
    ]


def headline(
    board: pd.DataFrame, distances: pd.DataFrame, outcomes: pd.DataFrame, families: pd.DataFrame
) -> list[str]:
    """A line for each metric, the best method first, and a line for each caveat."""
    lines = [
        f"{metric_title(*key)} ({_families(rows['n'].iloc[0])}): "
        + ", ".join(
            f"{row['method']} {_interval(row, 'mean', 'low', 'high')}"
            for row in rows.to_dict("records")
        )
        for key, rows in board.groupby(["metric", "parameter"], sort=False)
    ]
    if causes := [f"{n} through {m} ({why})" for m, why, n in left_out(distances, outcomes).values]:
        lines.append(f"Families left out: {', '.join(causes)}")
    if count := len(guesses(outcomes, families)):
        lines.append(f"{counted(count, 'guess', 'guesses')} may change a score; see the report")
    return lines


def _readable(board: pd.DataFrame) -> pd.DataFrame:
    rows = [
        (
            metric_title(row["metric"], row["parameter"]),
            row["rank"],
            row["method"],
            _interval(row, "mean", "low", "high"),
            _interval(row, "difference", "difference_low", "difference_high"),
            row["n"],
            row["failed"],
        )
        for row in board.to_dict("records")
    ]
    columns = ["Metric", "Rank", "Method", "Mean", "Difference from the best", "Families", "Failed"]
    return pd.DataFrame(rows, columns=columns)
