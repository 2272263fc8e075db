"""From the batches' tables to the leaderboard, the figures and the report's section."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from reconbench.errors import InputError, notice
from reconbench.formats import read_species_tree
from reconbench.formats.rows import read_rows, write_rows
from reconbench.methods.commands import read_log
from reconbench.methods.tools import last_lines
from reconbench.reporting.results import write_results
from reconbench.reporting.titles import metric_title
from reconbench.scoring.measures import measures
from reconbench.scoring.tables import Interval, read_table, write_table
from reconbench.studies.benchmark import figures
from reconbench.studies.benchmark.leaderboard import costs, leaderboard, paired_differences
from reconbench.studies.benchmark.running import OK
from reconbench.studies.benchmark.scoring import TABLES

_TEXT = ("family", "method", "message", "log")
_FAILURES_SHOWN = 30
_UNROOTED = (
    "Unrooted references ({}) were compared as such where the metric allows, and rooted for the "
    "fewest duplications to find their events."
)


def summarize(section: Mapping[str, Any], seed: int, batches: Sequence[str], folder: Path) -> None:
    for table, columns in TABLES.items():
        rows = (row.values() for batch in batches for row in read_rows(Path(batch, f"{table}.tsv")))
        write_rows(folder / f"{table}.tsv", ("family", "method", *columns), rows)
    distances, outcomes, trees, usage, families = (
        read_table(folder / f"{table}.tsv", _TEXT) for table in (*TABLES, "families")
    )
    _refuse_methods_that_never_work(outcomes)
    failures = outcomes[outcomes["status"] != OK]
    for method, count in failures["method"].value_counts(sort=False).items():
        notice(f"benchmark: {method} failed on {count} of the families; see outcomes.tsv.")

    methods = [method["name"] for method in section["methods"]]
    board, cost = leaderboard(distances, outcomes, methods, seed), costs(usage, outcomes)
    write_table(paired_differences(distances, methods, seed), folder / "differences.tsv")
    species_tree = read_species_tree(folder / "species_tree.nwk")
    asked = measures(section["metrics"], {key: section[key] for key in ("alpha", "lambda")})
    tables = {
        "Leaderboard, with 95% bootstrap intervals": _readable(board),
        "Cost per family, of aligning and building together": cost.set_axis(
            ["Method", "Mean seconds", "Mean CPU seconds", "Highest peak (MB)"], axis="columns"
        ),
        f"Failures (up to {_FAILURES_SHOWN}; outcomes.tsv has all)": failures.head(
            _FAILURES_SHOWN
        ).rename(columns=str.capitalize),
    }
    write_results(
        folder,
        board,
        [],
        {
            "leaderboard": figures.leaderboard_figure(board),
            "cost": figures.cost_figure(cost),
            "worst_families": figures.worst_families_figure(
                distances, trees, asked, species_tree, section["worst_families"]
            ),
        },
        title="Benchmark of methods",
        question="Which method comes closest to the reference trees, and at what cost?",
        method=_describe(section, families, failures["family"].nunique()),
        tables={caption: table for caption, table in tables.items() if not table.empty},
    )


def _refuse_methods_that_never_work(outcomes: pd.DataFrame) -> None:
    for method, rows in outcomes.groupby("method", sort=False):
        if (rows["status"] != OK).all():
            family, message, log = rows.iloc[0][["family", "message", "log"]]
            said = f"\nThe end of {log}:{last_lines(read_log(log))}" if log else ""
            raise InputError(
                f"benchmark: the method {method} failed on every family. Mend or remove it; "
                f"--forcerun benchmark_align tries the same commands again. On {family}: "
                f"{message}{said}"
            )


def _describe(section: Mapping[str, Any], families: pd.DataFrame, failed: int) -> list[str]:
    kept = families[families["status"] == "included"]
    origin = f"simulated along a tree of {section['species']} species"
    if section["sheet"]:
        origin = f"read from {section['sheet']}"
    unrooted = (kept["rooting"] == "unrooted").sum()
    return [
        f"{len(families)} families were {origin}. "
        f"{len(families) - len(kept)} had too few genes, and on {failed} some method failed; the "
        f"leaderboard uses the other {len(kept) - failed}.",
        *([_UNROOTED.format(unrooted)] if unrooted else []),
        "The difference from the best method is taken within each family. Where its interval "
        "includes 0, these families do not tell the two methods apart.",
    ]


def _readable(board: pd.DataFrame) -> pd.DataFrame:
    def interval(row: Any, *columns: str) -> str:
        return f"{Interval(*(row[column] for column in (*columns, 'n'))):.2f}"

    rows = [
        (
            metric_title(row["metric"], row["parameter"]),
            row["rank"],
            row["method"],
            interval(row, "mean", "low", "high"),
            interval(row, "difference", "difference_low", "difference_high"),
            row["n"],
            row["failed"],
        )
        for row in board.to_dict("records")
    ]
    columns = ["Metric", "Rank", "Method", "Mean", "Difference from the best", "Families", "Failed"]
    return pd.DataFrame(rows, columns=columns)
