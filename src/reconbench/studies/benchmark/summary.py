"""From the batches' tables to the leaderboard, the figures and the report's section."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from reconbench.errors import InputError
from reconbench.formats import read_species_tree
from reconbench.formats.rows import read_rows, write_rows
from reconbench.methods.runner import last_lines
from reconbench.methods.store import OK
from reconbench.pipeline.jobs import seed_for
from reconbench.reporting import leaderboard as words
from reconbench.reporting import leaderboard_figures as drawn
from reconbench.reporting.results import write_results
from reconbench.scoring.leaderboard import costs, estimate, leaderboard, paired_differences
from reconbench.scoring.measures import measures
from reconbench.scoring.scores import TABLES
from reconbench.scoring.tables import read_table, write_table
from reconbench.studies.benchmark.scoring import USAGE_COLUMNS
from reconbench.trees.tree import Tree

_TEXT = ("family", "folder", "method", "message", "log", "guesses", "programs")


def summarize(
    section: Mapping[str, Any],
    seed: int,
    figures: Sequence[str],
    batches: Sequence[str],
    folder: Path,
) -> None:
    joined = {table: ("family", "method", *columns) for table, columns in TABLES.items()}
    for table, columns in (joined | {"usage": USAGE_COLUMNS}).items():
        rows = (row.values() for batch in batches for row in read_rows(Path(batch, f"{table}.tsv")))
        write_rows(folder / f"{table}.tsv", columns, rows)
    distances, outcomes, trees, usage, families = (
        read_table(folder / f"{table}.tsv", _TEXT) for table in (*TABLES, "usage", "families")
    )
    _refuse_methods_that_never_work(outcomes)

    methods = [method["name"] for method in section["methods"]]
    estimates = estimate(distances, methods, seed_for(seed, "bootstrap"))
    write_table(paired_differences(estimates), folder / "differences.tsv")
    programs = usage.groupby("method")["programs"].agg(lambda cells: "; or ".join(cells.unique()))
    board, cost = leaderboard(estimates, outcomes), costs(usage, outcomes)
    board["programs"] = board["method"].map(programs).fillna("")

    def species_tree_of(family: str) -> Tree | None:
        short = families.set_index("family")["folder"][family]
        path = folder / "families" / short / "species_tree.nwk"
        return read_species_tree(path) if path.exists() else None

    drawers = {
        "leaderboard": lambda: drawn.leaderboard_figure(board),
        "cost": lambda: drawn.cost_figure(cost),
        "worst_families": lambda: drawn.worst_families_figure(
            distances,
            trees,
            measures(section["metrics"], section),
            species_tree_of,
            section["worst_families"],
        ),
    }
    for stale in (folder / "figures").glob("*"):
        stale.unlink()
    tables = words.tables(board, distances, outcomes, families)
    if not cost.empty:
        cost.insert(1, "programs", cost["method"].map(programs))
        columns = ("Method", "Programs", "Mean seconds", "Mean CPU seconds", "Highest peak (MB)")
        tables["Cost per family, of aligning and building together"] = cost.set_axis(
            columns, axis=1
        )
    origin = f"simulated along a tree of {section['species']} species"
    write_results(
        folder,
        board,
        [],
        {name: drawers[name]() for name in figures},
        title="Benchmark of methods",
        question="Which method comes closest to the reference trees, and at what cost?",
        method=[
            *words.describe(
                f"from {section['sheet']}" if section["sheet"] else origin, outcomes, families
            ),
            *(f"{name} ran {programs[name]}." for name in methods if name in programs),
        ],
        tables=tables,
        headline=words.headline(board, distances, outcomes, families),
    )


def _refuse_methods_that_never_work(outcomes: pd.DataFrame) -> None:
    for method, rows in outcomes.groupby("method", sort=False):
        if (rows["status"] != OK).all():
            family, message, log = rows.iloc[0][["family", "message", "log"]]
            retry = "; --retry-failures tries the same commands again" if log else ""
            said = f"\nThe end of {log}:{last_lines(Path(log).read_text('utf-8'))}" if log else ""
            raise InputError(
                f"benchmark: the method {method} failed on every family. Mend or remove it{retry}. "
                f"On {family}: {message}{said}"
            )
