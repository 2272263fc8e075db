"""From the batches' tables to the leaderboard, the figures and the report's section."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from reconbench.formats import read_species_tree
from reconbench.formats.rows import read_rows, write_rows
from reconbench.reporting import leaderboard_figures as drawn
from reconbench.reporting.ranking import Ranking
from reconbench.reporting.style import own_style
from reconbench.scoring.leaderboard import costs, estimate, left_out
from reconbench.scoring.measures import measures, number_text
from reconbench.scoring.scores import TABLES
from reconbench.scoring.tables import Interval, read_table, write_table
from reconbench.seeds import seed_for
from reconbench.studies.benchmark.scoring import USAGE_COLUMNS
from reconbench.trees.tree import Tree

_TEXT = ("family", "folder", "method", "message", "log", "guesses", "programs", "factor", "level")
_COST_COLUMNS = ("Method", "Programs", "Mean seconds", "Mean CPU seconds", "Highest peak (MB)")


def _joined(batches: Sequence[str], folder: Path) -> dict[str, pd.DataFrame]:
    columns = {table: ("family", "method", *own) for table, own in TABLES.items()}
    for table, own in (columns | {"usage": USAGE_COLUMNS}).items():
        rows = (row.values() for batch in batches for row in read_rows(Path(batch, f"{table}.tsv")))
        write_rows(folder / f"{table}.tsv", own, rows)
    return {
        name: read_table(folder / f"{name}.tsv", _TEXT) for name in (*TABLES, "usage", "families")
    }


def sweep_table(
    tables: Mapping[str, pd.DataFrame], base: Mapping[str, Any], methods: Sequence[str], seed: int
) -> pd.DataFrame:
    """Each scenario's means. `base` has the base scenario's level of each factor that is swept."""
    families, distances, rows = tables["families"].set_index("family"), tables["distances"], []
    for (factor, level), own in families.groupby(["factor", "level"], sort=False):
        places = [(factor, level)] if factor else [(f, number_text(v)) for f, v in base.items()]
        chosen = distances[distances["family"].isin(own.index)]
        for one in estimate(chosen, methods, seed, own["replicate"], with_duels=False):
            rows += [
                (*place, *one[:2], method, *one.interval(method), one.normalized)
                for place in places
                for method in methods
            ]
    columns = ["factor", "level", "metric", "parameter", "method", *Interval._fields, "normalized"]
    order = {factor: place for place, factor in enumerate(base)}
    table = pd.DataFrame(rows, columns=columns)
    return table.sort_values("factor", key=lambda factors: factors.map(order), kind="stable")


def _origin(section: Mapping[str, Any]) -> str:
    if given := section["sheet"] or section["reference"]:
        return f"from {given}"
    trees = f"{section['replicates']} trees" if section["replicates"] > 1 else "a tree"
    base = " in the base scenario, which the leaderboard is of" if section["sweep"] else ""
    return f"simulated along {trees} of {section['species']} species{base}"


@own_style()
def summarize(
    section: Mapping[str, Any],
    methods: Sequence[str],
    base: Mapping[str, Any],
    seed: int,
    figures: Sequence[str],
    batches: Sequence[str],
    folder: Path,
) -> None:
    everything = _joined(batches, folder)
    families = everything["families"].set_index("family")
    in_base = families.index[families["factor"] == ""]
    tables = {name: table[table["family"].isin(in_base)] for name, table in everything.items()}
    ranking, usage = Ranking(tables, methods, seed), tables["usage"]
    programs = usage.groupby("method")["programs"].agg(lambda cells: "; or ".join(cells.unique()))
    ranking.board["programs"] = ranking.board["method"].map(programs).fillna("")

    def species_tree_of(family: str) -> Tree | None:
        path = folder / "families" / families["folder"][family] / "species_tree.nwk"
        return read_species_tree(path) if path.exists() else None

    common = ranking.figures(
        measures(section["metrics"], section), species_tree_of, section["worst_families"]
    )
    shown, more, cost = {"leaderboard": common["leaderboard"]}, {}, costs(usage, tables["outcomes"])
    (folder / "sweep.tsv").unlink(missing_ok=True)
    if "sweep" in figures:
        sweep = sweep_table(everything, base, methods, seed_for(seed, "bootstrap"))
        write_table(sweep, folder / "sweep.tsv")
        shown["sweep"] = drawn.sweep_figure(sweep)
        others = {name: table[~table["family"].isin(in_base)] for name, table in everything.items()}
        if len(lost := left_out(others["distances"], others["outcomes"])):
            more["Families left out of the sweep's other scenarios"] = lost.rename(
                columns=str.capitalize
            )
    if "cost" in figures:
        shown["cost"] = drawn.cost_figure(cost)
    if not cost.empty:
        cost.insert(1, "programs", cost["method"].map(programs))
        more["Cost per family, of aligning and building together"] = cost.set_axis(
            _COST_COLUMNS, axis=1
        )
    for stale in {"calibration", "cost", "sweep", "worst_families"} - {*shown, *common}:
        for path in (folder / "figures").glob(f"{stale}.p[nd][gf]"):  # of an earlier run here
            path.unlink()
    ran = [f"{name} ran {programs[name]}." for name in methods if name in programs]
    ranking.write(folder, _origin(section), shown | common, ran, more)
