"""From the results of each data set to the tables and the report's section of the whole run."""

import shutil
from collections.abc import Iterator, Sequence
from pathlib import Path

from reconbench.families.stored.data_sets import (
    BEFORE_FAMILY,
    FACTOR,
    JOINED,
    TABLE,
    DataSetRow,
    folder_of_data_set,
)
from reconbench.formats.records import read_records, write_records
from reconbench.formats.rows import read_rows, write_rows
from reconbench.ranking.diagnostic_totals import MethodTotals
from reconbench.ranking.metric_values import Duel
from reconbench.ranking.standings import Ranking, Standing, ranking_from_rows
from reconbench.ranking.sweep import RankedScenario, write_sweep
from reconbench.reporting.data_set_overview import DataSetResults, SideBySide
from reconbench.reporting.data_set_section import write_data_sets
from reconbench.reporting.grid_figure import tuning_warning
from reconbench.scoring.rows import TABLES, Results
from reconbench.studies.benchmark.config import BenchmarkConfig
from reconbench.studies.benchmark.data_set_entries import ChosenDataSet
from reconbench.studies.benchmark.standard_use import standard_sentences
from reconbench.studies.benchmark.summary import (
    GRID_TABLE,
    looks_so_far,
    ranking_settings,
    write_grids,
)

# What a run without a list leaves in the study's folder. It would pass for this run's.
_OF_A_SINGLE_RUN = (
    *("prepared", "families", "alignments", "inputs", "methods", "scores", "figures"),
    *(f"{table}.tsv" for table in TABLES),
    *("differences.tsv", "diagnostics.tsv", "species_trees.tsv", "species_tree.nwk"),
    *("leaderboard.md", "leaderboard.tex", "stored.tsv", GRID_TABLE),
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


def _results_of(config: BenchmarkConfig, study: Path, *, has_truth: bool) -> DataSetResults:
    name = _data_set(config).name
    folder = folder_of_data_set(study, name)
    ranking, diagnostics = Ranking([]), []
    if has_truth:
        standings = read_records(folder / "summary.tsv", Standing)
        ranking = ranking_from_rows(standings, read_records(folder / "differences.tsv", Duel))
    else:
        diagnostics = read_records(folder / "diagnostics.tsv", MethodTotals)
    scenario = RankedScenario(
        factor=FACTOR,
        level=name,
        is_base=False,
        results=Results.read(folder, ["families", "outcomes"]),
        settings=ranking_settings(config),
        ranking=ranking,
    )
    return DataSetResults(scenario, has_truth, diagnostics)


def _data_set(config: BenchmarkConfig) -> ChosenDataSet:
    assert config.data_set is not None
    return config.data_set


def _row(data_set: ChosenDataSet, results: DataSetResults) -> DataSetRow:
    return DataSetRow(data_set.name, data_set.source, results.families, results.has_truth)


def _authors_methods(configs: Sequence[BenchmarkConfig]) -> set[str]:
    """Those of the config that run a command or bring trees. If none does, all of the config's."""
    entered = [
        method
        for config in configs
        for name, method in config.methods.items()
        if name not in config.stored and not method.control
    ]
    own = [m for m in entered if m.is_given or any(one.is_command for one in m.programs)]
    return {method.name for method in own or entered}


def join(configs: Sequence[BenchmarkConfig], have_truth: Sequence[bool], study: Path) -> None:
    """Nothing is scored or tested again, and no value is averaged over data sets."""
    _remove_stale(study)
    data_sets = [
        _results_of(config, study, has_truth=has_truth)
        for config, has_truth in zip(configs, have_truth, strict=True)
    ]
    names = [one.name for one in data_sets]
    write_records(study / TABLE, DataSetRow, map(_row, map(_data_set, configs), data_sets))
    write_sweep([one.scenario for one in data_sets], study)
    for table in JOINED:
        write_rows(study / f"{table}.tsv", TABLES[table]._fields, _joined_rows(table, names, study))
    shutil.copyfile(folder_of_data_set(study, names[0]) / "summary.tsv", study / "summary.tsv")
    grids = {name: point for config in configs for name, point in config.grids.items()}
    write_grids(grids, study)
    run = SideBySide(data_sets, _authors_methods(configs), looks_so_far(configs[-1]))
    warnings = tuning_warning(grids) if any(have_truth) else []
    write_data_sets(run, [*standard_sentences(configs), *warnings], study)
