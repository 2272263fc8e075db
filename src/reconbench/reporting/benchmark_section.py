"""Writing a benchmark's summary, its figures and its part of the report."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from reconbench.base.errors import collected_notices, counted
from reconbench.base.files import atomic_write
from reconbench.formats.records import write_records
from reconbench.ranking.accounts import costs, guesses
from reconbench.ranking.diagnostic_totals import Diagnosis, MethodTotals
from reconbench.ranking.metric_values import Duel
from reconbench.reporting import (
    benchmark_tables,
    diagnostic_figures,
    leaderboard,
    verdicts,
)
from reconbench.reporting import leaderboard_figures as drawn
from reconbench.reporting.benchmark import Benchmark
from reconbench.reporting.grid_figure import grid_figure, tuning_warning
from reconbench.reporting.markup import as_latex, as_markdown
from reconbench.reporting.method_notes import with_notes
from reconbench.reporting.methods_text import MethodsText
from reconbench.reporting.overview import overview
from reconbench.reporting.run_record import RunRecord
from reconbench.reporting.species_trees import write_species_trees
from reconbench.reporting.study_files import write_results
from reconbench.reporting.style import own_style
from reconbench.reporting.worst_families import worst_families_figure
from reconbench.scoring.rows import INCLUDED, Results
from reconbench.trees.tree import Tree


@dataclass(frozen=True)
class Setting:
    """What the report says beyond the scores."""

    origin: str  # completes a sentence such as "There are 16 families ..."
    shown_folder: str  # where the results are, as the user would type it
    species_tree_of: Callable[[str], Tree | None]
    worst_families: int
    record: RunRecord = RunRecord()  # noqa: RUF009, as it is immutable
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    notes: Sequence[str] = ()  # on the source of the families and of the results
    warnings: Sequence[str] = ()  # they are also printed on the terminal
    other_families: Sequence[str] = ()  # in trees.tsv, and not on the leaderboard
    looks: drawn.Looks = field(default_factory=dict)  # by default, they follow the methods' order
    is_listed: bool = False  # among several data sets, whose joint figures show its leaderboard


def common_species_tree(results: Results, setting: Setting) -> Tree | None:
    """The species tree that all the families share, or None if they have several or none."""
    trees = (
        setting.species_tree_of(row.family) for row in results.families if row.status == INCLUDED
    )
    by_text = {tree.to_newick() if tree else None: tree for tree in dict.fromkeys(trees)}
    return by_text.popitem()[1] if len(by_text) == 1 else None


def _description(results: Results, origin: str) -> list[str]:
    included = [row for row in results.families if row.status == INCLUDED]
    sentences = [verdicts.family_count(results, origin), *verdicts.left_out(results)]
    unrooted = sum(row.rooting == "unrooted" for row in included)
    if unrooted:
        sentences.append(
            f"{counted(unrooted, 'reference is', 'references are')} unrooted. The trees of such a "
            "family are compared as unrooted if the metric allows it. They are rooted only when a "
            "metric needs their root or their events."
        )
    return [" ".join(sentences)]


def _write_tables(benchmark: Benchmark, setting: Setting, folder: Path) -> None:
    write_records(folder / "differences.tsv", Duel, benchmark.duels)
    notes = leaderboard.notes(benchmark.standings)
    for ending, markup in (("md", as_markdown), ("tex", as_latex)):
        with atomic_write(folder / f"leaderboard.{ending}") as file:
            file.write(markup(leaderboard.readable(benchmark.standings), notes))
    newick = lru_cache(8)(lambda tree: tree.to_newick(with_rooting=False) if tree else "")
    families = [row.family for row in benchmark.results.families if row.status == INCLUDED]
    trees = {f: newick(setting.species_tree_of(f)) for f in (*families, *setting.other_families)}
    write_species_trees(folder, trees)


def _score_figures(benchmark: Benchmark, setting: Setting, looks: drawn.Looks) -> dict[str, Figure]:
    results = benchmark.results
    figures = {}
    if not setting.is_listed:
        figures["leaderboard"] = drawn.leaderboard_figure(benchmark.standings, looks)
    if benchmark.scenarios:
        figures["sweep"] = drawn.sweep_figure(benchmark.scenarios, looks)
    if setting.record.grids:
        figures["grid"] = grid_figure(benchmark.boards, setting.record.grids)
    if results.usage:
        figures["cost"] = drawn.cost_figure(costs(results), looks)
    if results.support:
        figures["calibration"] = drawn.calibration_figure(results.support, looks)
    if setting.worst_families:
        with collected_notices():  # the trees' guesses are in the tables already
            figures["worst_families"] = worst_families_figure(
                benchmark, setting.species_tree_of, setting.worst_families
            )
    return figures


def _headline(benchmark: Benchmark) -> list[str]:
    lines = benchmark.summary_lines()
    guessed = len(guesses(benchmark.results))
    if guessed:
        lines.append(f"{counted(guessed, 'guess', 'guesses')} may change a score. See the report.")
    return lines


@own_style()
def write_benchmark(benchmark: Benchmark, setting: Setting, folder: Path) -> list[str]:
    """Write everything except the tables of `Results`, and return the names of the figures."""
    results = benchmark.results
    standings = benchmark.standings
    ranking = benchmark.ranking
    looks = setting.looks or drawn.method_looks(ranking.methods, ranking.controls)
    figures = _score_figures(benchmark, setting, looks)
    diagnosis = Diagnosis(results, ranking.methods, ranking.min_finished, ranking.notes)
    if diagnosis.totals:
        figures |= diagnostic_figures.diagnosis_figures(
            diagnosis, common_species_tree(results, setting), looks
        )
        write_records(folder / "diagnostics.tsv", MethodTotals, diagnosis.totals)
    _write_tables(benchmark, setting, folder)
    warnings = [*setting.warnings, *tuning_warning(setting.record.grids)]
    text = MethodsText(benchmark, setting.origin, setting.record)
    colours = {method: look.colour for method, look in looks.items()}
    write_results(
        folder,
        pd.DataFrame(standings),
        [],
        figures,
        title="Benchmark of methods",
        question="Which method comes closest to the reference trees?",
        findings=[*benchmark.findings(), *warnings, *setting.notes],
        method=_description(results, setting.origin),
        tables=with_notes(
            {
                **benchmark_tables.score_tables(standings, results),
                **diagnostic_figures.diagnosis_tables(diagnosis),
                **diagnostic_figures.profile_table(results.profiles),
                **benchmark_tables.account_tables(results),
                **setting.tables,
            },
            standings,
        ),
        headline=[*_headline(benchmark), *warnings],
        overview=overview(benchmark, colours, setting.shown_folder),
        citable=[" ".join((text.paragraph, *setting.notes)), *text.references],
    )
    return list(figures)
