"""From the batches' tables to the leaderboard, the figures and the report's section."""

from collections.abc import Sequence
from pathlib import Path

from reconbench.formats.records import write_records
from reconbench.reporting.benchmark import Benchmark
from reconbench.reporting.benchmark_section import Setting, write_benchmark
from reconbench.reporting.leaderboard import gap_table
from reconbench.scoring.measures import number_text
from reconbench.scoring.ranking import RankingSettings
from reconbench.scoring.rows import INCLUDED, OF_METHODS, Results
from reconbench.scoring.sweep import SweepRow, sweep_rows
from reconbench.studies.benchmark.config import BenchmarkConfig
from reconbench.studies.benchmark.folders import species_tree_in
from reconbench.studies.benchmark.scenarios import base_values

_OPTIONAL_FIGURES = {"calibration", "cost", "sweep", "worst_families"}


def _origin(config: BenchmarkConfig) -> str:
    if given := config.sheet or config.reference:
        return f"from {given}"
    trees = f"{config.replicates} trees" if config.replicates > 1 else "a tree"
    base = ", in the base scenario of a sweep" if config.sweep else ""
    return f"simulated along {trees} of {config.species} species{base}"


def summarize(config: BenchmarkConfig, batches: Sequence[str], folder: Path) -> None:
    controls = [method.name for method in config.methods.values() if method.control]
    ranking = RankingSettings(list(config.methods), controls, config.min_finished, config.seed)
    base = {factor: base_values(config)[factor] for factor in config.sweep}
    everything = Results.read(folder, ["families"])
    for batch in batches:
        everything.extend(Results.read(Path(batch), OF_METHODS))
    everything.write(folder, OF_METHODS)
    in_base = [row.family for row in everything.families if not row.factor]
    others = [row.family for row in everything.families if row.factor and row.status == INCLUDED]
    benchmark = Benchmark(everything.of_families(in_base), config.scoring(), ranking)

    sweep = []
    (folder / "sweep.tsv").unlink(missing_ok=True)
    if base:
        sweep = sweep_rows(everything, {f: number_text(v) for f, v in base.items()}, ranking)
        write_records(folder / "sweep.tsv", SweepRow, sweep)
    lost = gap_table(everything.of_families(others))
    folders = {row.family: folder / "families" / row.folder for row in everything.families}
    setting = Setting(
        origin=_origin(config),
        shown_folder=str(folder),
        species_tree_of=lambda family: species_tree_in(folders[family] / "species_tree.nwk"),
        worst_families=config.worst_families,
        is_simulated=config.is_simulated,
        sweep=sweep,
        tables={}
        if lost.empty
        else {"Families with no value in the sweep's other scenarios": lost},
        other_families=others,
    )
    for stale in _OPTIONAL_FIGURES.difference(write_benchmark(benchmark, setting, folder)):
        for path in (folder / "figures").glob(f"{stale}.p[nd][gf]"):  # of an earlier run here
            path.unlink()
