"""From the results of each data set to the tables and the report's section of the whole run."""

import shutil
from collections.abc import Iterator, Sequence
from pathlib import Path

from reconbench.formats.records import read_records, write_records
from reconbench.formats.rows import read_rows, write_rows
from reconbench.pipeline.data_sets import (
    BEFORE_FAMILY,
    FACTOR,
    FOLDER,
    JOINED,
    TABLE,
    DataSetRow,
    folder_of_data_set,
)
from reconbench.ranking.metric_values import Duel
from reconbench.ranking.standings import Ranking, Standing, ranking_from_rows
from reconbench.ranking.sweep import RankedScenario, write_sweep
from reconbench.reporting.claims import write_claims
from reconbench.reporting.section import write_section
from reconbench.scoring.rows import INCLUDED, TABLES, Results
from reconbench.studies.benchmark.config import BenchmarkConfig
from reconbench.studies.benchmark.summary import ranking_settings

# What a run without a list leaves in the study's folder. It would pass for this run's.
_OF_A_SINGLE_RUN = (
    *("prepared", "families", "alignments", "inputs", "methods", "scores", "figures"),
    *(f"{table}.tsv" for table in TABLES),
    *("differences.tsv", "diagnostics.tsv", "species_trees.tsv", "species_tree.nwk"),
    *("leaderboard.md", "leaderboard.tex"),
)


def _remove_stale(study: Path) -> None:
    for path in (study / name for name in _OF_A_SINGLE_RUN):
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        else:
            path.unlink(missing_ok=True)


def _joined_rows(table: str, names: Sequence[str], study: Path) -> Iterator[list[str]]:
    for name in names:
        for row in read_rows(folder_of_data_set(study, name) / f"{table}.tsv"):
            row["family"] = f"{name}{BEFORE_FAMILY}{row['family']}"
            if table == "families":
                row |= {"factor": FACTOR, "level": name}
            yield [row[column] for column in TABLES[table]._fields]


def _scenario(
    name: str, config: BenchmarkConfig, study: Path, *, has_truth: bool
) -> RankedScenario:
    folder = folder_of_data_set(study, name)
    ranking = Ranking([])
    if has_truth:
        standings = read_records(folder / "summary.tsv", Standing)
        ranking = ranking_from_rows(standings, read_records(folder / "differences.tsv", Duel))
    return RankedScenario(
        factor=FACTOR,
        level=name,
        is_base=False,
        results=Results.read(folder, ["families"]),
        settings=ranking_settings(config),
        ranking=ranking,
    )


def join(configs: Sequence[BenchmarkConfig], have_truth: Sequence[bool], study: Path) -> None:
    """Nothing is scored or tested again, and no value is averaged over data sets."""
    _remove_stale(study)
    scenarios, rows = [], []
    for config, has_truth in zip(configs, have_truth, strict=True):
        assert config.data_set is not None
        name, folder, _, is_by_name, _ = config.data_set
        scenarios.append(_scenario(name, config, study, has_truth=has_truth))
        used = sum(row.status == INCLUDED for row in scenarios[-1].results.families)
        rows.append(DataSetRow(name, name if is_by_name else str(folder), used, has_truth))
    names = [row.dataset for row in rows]
    write_records(study / TABLE, DataSetRow, rows)
    write_sweep(scenarios, study)
    for table in JOINED:
        write_rows(study / f"{table}.tsv", TABLES[table]._fields, _joined_rows(table, names, study))
    shutil.copyfile(folder_of_data_set(study, names[0]) / "summary.tsv", study / "summary.tsv")
    write_claims(study.name, [], study / "claims.tsv")
    write_section(
        study / "section.json",
        title="Benchmark of methods",
        question="How do the methods do on each data set?",
        method=[f"The results of each data set are in {study / FOLDER}."],
        figures=[],
        tables={},
    )
