"""Writing the tables, figures and report section of a comparison that has no true trees."""

from pathlib import Path

import pandas as pd

from reconbench.formats.records import write_records
from reconbench.ranking.accounts import costs
from reconbench.ranking.diagnostic_totals import Diagnosis, MethodTotals
from reconbench.reporting import benchmark_tables, diagnostic_figures, verdicts
from reconbench.reporting import leaderboard_figures as drawn
from reconbench.reporting.benchmark_section import Setting, common_species_tree
from reconbench.reporting.method_notes import note_lines, with_notes
from reconbench.reporting.study_files import write_results
from reconbench.reporting.style import own_style
from reconbench.scoring.rows import Results


def diagnosis_lines(diagnosis: Diagnosis, results: Results) -> list[str]:
    lines = [f"The methods are compared on {verdicts.families(len(diagnosis.families))}."]
    return [
        *lines,
        *verdicts.left_out(results),
        *note_lines(diagnosis.totals),
        diagnostic_figures.NO_RANKING,
    ]


@own_style()
def write_diagnosis(
    diagnosis: Diagnosis, results: Results, looks: drawn.Looks, setting: Setting, folder: Path
) -> list[str]:
    """Write everything except the tables of `Results`, and return the names of the figures."""
    figures = diagnostic_figures.diagnosis_figures(
        diagnosis, common_species_tree(results, setting), looks
    )
    if results.usage:
        figures["cost"] = drawn.cost_figure(costs(results), looks)
    write_records(folder / "diagnostics.tsv", MethodTotals, diagnosis.totals)
    lines = [*diagnosis_lines(diagnosis, results), *setting.notes]
    write_results(
        folder,
        pd.DataFrame(diagnosis.totals, columns=MethodTotals._fields),
        [],
        figures,
        title="Diagnostics of methods",
        question="What do the methods' trees imply, and where do they differ?",
        findings=lines,
        method=[verdicts.family_count(results, setting.origin)],
        tables=with_notes(
            {
                **diagnostic_figures.diagnosis_tables(diagnosis),
                **diagnostic_figures.profile_table(results.profiles),
                **benchmark_tables.account_tables(results),
            },
            diagnosis.totals,
        ),
        headline=[
            *diagnostic_figures.readable(diagnosis).to_string(index=False).splitlines(),
            *lines,
        ],
    )
    return list(figures)
