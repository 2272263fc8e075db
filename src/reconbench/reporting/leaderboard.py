"""A leaderboard as its reader gets it: the ranks, what was left out, and what was guessed."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from reconbench.errors import counted, some_of
from reconbench.methods.store import OK
from reconbench.metrics.table import METRICS
from reconbench.reporting.titles import metric_title
from reconbench.scoring.leaderboard import left_out
from reconbench.scoring.outcomes import BAD_INPUT, BETWEEN_GUESSES, INCLUDED, MIN_GENES
from reconbench.scoring.tables import Interval

_ROWS_SHOWN, _FAMILIES_FOR_CALIBRATION = 30, 10
_UNROOTED = (
    "Unrooted references ({}) were compared as such where the metric allows, and given a root to "
    "find their events."
)


def _families(count: int) -> str:
    return counted(count, "family", "families")


def _interval(row: Mapping[str, Any], *columns: str) -> str:
    interval = Interval(*(row[column] for column in (*columns, "n")))
    digits = 3 if row.get("normalized", True) or not METRICS[row["metric"]].is_distance else 2
    return "not defined" if row["n"] and pd.isna(interval.mean) else f"{interval:.{digits}f}"


def tables(
    board: pd.DataFrame, distances: pd.DataFrame, outcomes: pd.DataFrame, families: pd.DataFrame
) -> dict[str, pd.DataFrame]:
    """Caption -> table, for those that have rows."""
    failures = outcomes[outcomes["status"] != OK].drop(columns="guesses")
    bad = families[families["status"] == BAD_INPUT][["family", "message"]]
    found = {
        "Families left out of the comparison, and through which method": left_out(
            distances, outcomes
        ),
        "Guesses that may change a score": guesses(outcomes, families),
        "Families with bad input (families.tsv has all)": bad,
        "Failures (outcomes.tsv has all)": failures,
    }
    return {"Leaderboard, with 95% bootstrap intervals": readable(board)} | {
        caption: table.head(_ROWS_SHOWN).rename(columns=str.capitalize)
        for caption, table in found.items()
        if not table.empty
    }


def _listed(names: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))


def verdicts(board: pd.DataFrame) -> list[str]:
    """For each metric: which method is best, and which cannot be told from it."""
    lines = []
    for key, rows in board.groupby(["metric", "parameter", "normalized"], sort=False):
        best, *others = rows.dropna(subset="mean").to_dict("records") or [None]
        if best is None:
            lines.append(f"{metric_title(*key)}: no value, on {_families(rows['n'].iloc[0])}.")
            continue
        level = [row["method"] for row in others if row["rank"] == best["rank"]]
        close = [
            r["method"] for r in others if r["rank"] > best["rank"] and not r["worse_than_best"]
        ]
        worse = [row["method"] for row in others if row["worse_than_best"]]
        lead = "are level, at" if level else "is best, at" if others else "has"
        parts = [
            f"{_listed([best['method'], *level])} {lead} {_interval(best, 'mean', 'low', 'high')}",
            *(
                [f"{_listed(close)} cannot be told from {'them' if level else 'it'}"]
                if close
                else []
            ),
            *([f"{_listed(worse)} {'are' if worse[1:] else 'is'} worse"] if worse else []),
        ]
        lines.append(f"{metric_title(*key)} ({_families(best['n'])}): {'; '.join(parts)}.")
    return lines


def calibration_table(calibration: pd.DataFrame) -> pd.DataFrame:
    def verdict(row: Mapping[str, Any]) -> str:
        if row["n"] < _FAMILIES_FOR_CALIBRATION:
            return "too few families to say"
        if row["low"] > 0 or row["high"] < 0:
            return "overconfident" if row["low"] > 0 else "underconfident"
        return "cannot be told from calibrated"

    rows = [
        (
            *(row["method"], row["kind"], row["claims"]),
            *(f"{row['support']:.3f}", f"{row['correct']:.3f}"),
            *(_interval(row, "mean", "low", "high"), verdict(row)),
        )
        for row in calibration.to_dict("records")
    ]
    columns = ["Method", "Of", "Claims", "Mean support", "Share true", "Excess", "Verdict"]
    return pd.DataFrame(rows, columns=columns)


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
        "Distances are means over families, and over a family's trees if they are a sample; "
        "precision, recall and F1 pool their counts. Each method is set against the best on the "
        "same families, and is called worse if swapping their results at random would part them "
        "as far less than 5% of the time, allowing for a test of every two methods (Holm).",
    ]


def caveats(distances: pd.DataFrame, outcomes: pd.DataFrame, families: pd.DataFrame) -> list[str]:
    causes = [f"{n} through {m} ({why})" for m, why, n in left_out(distances, outcomes).values]
    others = families[families["status"] != INCLUDED]["status"].value_counts()
    causes += [f"{count} through the reference ({status})" for status, count in others.items()]
    return [f"Families left out: {', '.join(causes)}"] if causes else []


def readable(board: pd.DataFrame) -> pd.DataFrame:
    rows = [
        (
            metric_title(row["metric"], row["parameter"], row["normalized"]),
            "" if pd.isna(row["rank"]) else int(row["rank"]),
            row["method"],
            _interval(row, "mean", "low", "high"),
            *(_against_best(row) if pd.notna(row["p"]) else ("", "", "")),
            row["n"],
            row["failed"],
        )
        for row in board.to_dict("records")
    ]
    against = ["Difference from the best", "Wins, ties, losses", "Adjusted p"]
    return pd.DataFrame(
        rows, columns=["Metric", "Rank", "Method", "Mean", *against, "Families", "Failed"]
    )


def _against_best(row: Mapping[str, Any]) -> tuple[str, str, str]:
    difference = _interval(row, "difference", "difference_low", "difference_high")
    return difference, "{wins}, {ties}, {losses}".format_map(row), f"{row['p_adjusted']:.2g}"
