"""From the batches' tables to the leaderboard, the figures and the report's section."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from reconbench.evaluation.method_descriptions import earlier_run_sentences, passing_on_sentences
from reconbench.families.stored import data_sets
from reconbench.formats.rows import write_rows
from reconbench.methods.topology_tests import NO_IQTREE, has_iqtree
from reconbench.ranking import sweep
from reconbench.ranking.diagnostic_totals import Diagnosis
from reconbench.ranking.standings import RankingSettings
from reconbench.reporting import diagnostic_figures
from reconbench.reporting.benchmark import Benchmark, refuse_if_nothing_works
from reconbench.reporting.benchmark_section import Setting, write_benchmark
from reconbench.reporting.leaderboard import gap_table
from reconbench.reporting.leaderboard_figures import Looks, method_looks
from reconbench.reporting.run_record import GridPoint
from reconbench.reporting.section_without_truth import write_diagnosis
from reconbench.reporting.wording import listed
from reconbench.scoring.chosen_metrics import number_text
from reconbench.scoring.own_support import with_own_support
from reconbench.scoring.rows import INCLUDED, OF_METHODS, Results
from reconbench.studies.benchmark.config import BenchmarkConfig
from reconbench.studies.benchmark.description import run_record
from reconbench.studies.benchmark.folders import species_tree_in
from reconbench.studies.benchmark.scenarios import base_level
from reconbench.studies.benchmark.standard_use import standard_credit, standard_sentences

GRID_TABLE = "grid.tsv"
_OPTIONAL_TABLES = (
    *sweep.TABLES,
    "diagnostics.tsv",
    "differences.tsv",
    "leaderboard.md",
    "leaderboard.tex",
    data_sets.TABLE,
    *data_sets.FOR_PAPERS,
    GRID_TABLE,
)
_OPTIONAL_FIGURES = {
    "calibration",
    "cost",
    "grid",
    "sweep",
    "worst_families",
    "leaderboard",
    *diagnostic_figures.FIGURES,
}


def _origin(config: BenchmarkConfig) -> str:
    if config.data_set and config.data_set.is_by_name:
        return f"from the data set {config.data_set.source}"
    if config.data_set:
        return f'from the data set in "{config.data_set.folder}"'
    if given := config.sheet or config.reference:
        return f'from "{given}"'
    trees = f"{config.replicates} trees" if config.replicates > 1 else "a tree"
    base = ", in the base scenario of a sweep" if config.sweep else ""
    return f"simulated along {trees} of {config.species} species{base}"


def notes_on(config: BenchmarkConfig) -> list[str]:
    """The credit for a data set, and which results came with it."""
    notes = []
    if data_set := config.published:
        notes.append(
            f"The data set {data_set.name} is by {data_set.credit}. Its source is "
            f"{data_set.repository}, at commit {data_set.commit[:8]}."
        )
    elif config.standard_scenario:
        notes.append(standard_credit(config.standard_scenario))
    elif not config.stored:
        return []
    if config.stored:
        where = "it" if data_set else "the data set"
        notes.append(f"The results of {listed(config.stored)} were stored with {where}.")
    if run := [name for name, method in config.methods.items() if not method.is_given]:
        notes.append(f"The results of {listed(run)} were computed in this run.")
    return notes


def _write_ranking(
    config: BenchmarkConfig, everything: Results, setting: Setting, folder: Path
) -> list[str]:
    in_base = [row.family for row in everything.families if not row.factor]
    others = [row.family for row in everything.families if row.factor and row.status == INCLUDED]
    ranking = ranking_settings(config)
    scenarios = []
    if config.sweep:
        base = {factor: number_text(base_level(config, factor)) for factor in config.sweep}
        scenarios = sweep.ranked_scenarios(everything, base, ranking)
    benchmark = Benchmark(everything.of_families(in_base), config.scoring(), ranking, scenarios)
    if scenarios:
        sweep.write_sweep(scenarios, folder)
        setting = replace(setting, other_families=others)
    lost = gap_table(everything.of_families(others))
    if not lost.empty:
        setting = replace(
            setting, tables={"Families with no value in the sweep's other scenarios": lost}
        )
    return write_benchmark(benchmark, setting, folder)


def ranking_settings(config: BenchmarkConfig) -> RankingSettings:
    controls = [method.name for method in config.methods.values() if method.control]
    return RankingSettings(
        methods=list(config.methods),
        controls=controls,
        notes={name: method.note for name, method in config.methods.items()},
        min_finished=config.min_finished,
        seed=config.seed,
        true_topologies=[
            name for name, method in config.methods.items() if method.is_true_topology
        ],
    )


def looks_so_far(config: BenchmarkConfig) -> Looks:
    """A method has the same look in all data sets."""
    methods = config.methods_so_far
    return method_looks(list(methods), [name for name, is_control in methods.items() if is_control])


def write_grids(grids: Mapping[str, GridPoint], folder: Path) -> None:
    """grid.tsv has each value as it was typed, which a method's name cannot always show."""
    rows = [
        (name, point.method, key, value)
        for name, point in grids.items()
        for key, value in point.values.items()
    ]
    if rows:
        write_rows(folder / GRID_TABLE, ("method", "grid", "key", "value"), rows)


def summarize(
    config: BenchmarkConfig, batches: Sequence[str], folder: Path, *, has_truth: bool
) -> None:
    everything = Results.read(folder, ["families"])
    for batch in batches:
        everything.extend(Results.read(Path(batch), OF_METHODS))
    everything.support, passing_on = with_own_support(everything.support)
    earlier = {
        name: method.trees
        for name, method in config.methods.items()
        if method.stored and name not in config.stored
    }
    notes = [*notes_on(config), *earlier_run_sentences(earlier), *passing_on_sentences(passing_on)]
    wants_likelihoods = config.likelihoods is None and not has_truth
    if wants_likelihoods and everything.profiles and not has_iqtree():
        notes.append(NO_IQTREE)
    everything.write(folder, OF_METHODS)
    (folder / "figures").mkdir(exist_ok=True)
    if config.is_listed and everything.outcomes:
        with data_sets.method_may_not_suit(is_listed=True):
            refuse_if_nothing_works(everything)
    for stale in _OPTIONAL_TABLES:  # an earlier run may have left them
        (folder / stale).unlink(missing_ok=True)
    folders = {row.family: folder / "families" / row.folder for row in everything.families}
    looks = looks_so_far(config)
    write_grids(config.grids, folder)
    setting = Setting(
        origin=_origin(config),
        shown_folder=str(folder),
        species_tree_of=lambda family: species_tree_in(folders[family] / "species_tree.nwk"),
        worst_families=config.worst_families,
        record=run_record(config),
        notes=notes,
        warnings=[] if config.is_listed else standard_sentences([config]),
        looks={name: looks[name] for name in config.methods},
        is_listed=config.is_listed,
    )
    if has_truth:
        drawn = _write_ranking(config, everything, setting, folder)
    else:
        refuse_if_nothing_works(everything)
        ranking = ranking_settings(config)
        diagnosis = Diagnosis(everything, ranking.methods, ranking.min_finished, ranking.notes)
        drawn = write_diagnosis(diagnosis, everything, setting.looks, setting, folder)
    for stale in _OPTIONAL_FIGURES.difference(drawn):
        for ending in ("png", "pdf"):
            (folder / "figures" / f"{stale}.{ending}").unlink(missing_ok=True)
    for of_a_list in (folder / "figures").glob("datasets_*"):
        of_a_list.unlink()
