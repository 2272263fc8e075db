"""The diagnostics and the profile of the families, as tables and figures."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from numpy.typing import NDArray

from reconbench.reconciliation.species_tree import species_index
from reconbench.reporting.leaderboard_figures import Look, Looks
from reconbench.reporting.style import PAGE_WIDTH, add_legend, new_figure, shortened
from reconbench.scoring.diagnosis import AU_LEVEL, Diagnosis
from reconbench.scoring.diagnostics import TRUE_TREES
from reconbench.scoring.profile import REAL
from reconbench.scoring.rows import ProfileRow
from reconbench.trees.edit import children_of
from reconbench.trees.tree import Tree

NO_RANKING = (
    "These figures do not rank the methods. The likelihood favours a tree that fits the noise in "
    "the sequences, and the cost favours one that copies the species tree, even over the true tree."
)
FIGURES = "fit_and_cost", "genome_sizes"

_TRUE_LOOK = Look("#000000", "*", (1, 0))
_MOST_SPECIES = 120
_PROFILE = {
    "genes": "Genes",
    "sites": "Sites",
    "gaps": "Share of gaps",
    "identity": "Identity of two genes",
    "events": "Events per gene",
    "clock": "Departure from a clock",
}


def _count(value: float) -> str:
    return "" if math.isnan(value) else f"{value:,.0f}"


def _share(value: float, form: str = ".2f") -> str:
    return "" if math.isnan(value) else format(value, form)


def readable(diagnosis: Diagnosis) -> pd.DataFrame:
    """Without the columns that are empty."""
    table = pd.DataFrame(
        {
            "Method": row.method,
            "Families": row.families,
            "Duplications": _count(row.duplications),
            "Transfers": _count(row.transfers),
            "Losses": _count(row.losses),
            "Cost": _count(row.cost),
            "Consistency": _share(row.consistency),
            "Inflation": _share(row.inflation),
            "Log-likelihood": _count(row.log_likelihood),
            f"Rejected at {AU_LEVEL:.0%}": _share(row.rejected, ".0%"),
            "Its own D, T, L": ", ".join(filter(None, map(_count, row[-3:]))),
        }
        for row in diagnosis.totals
    )
    return table.loc[:, (table != "").any()]


def diagnosis_tables(diagnosis: Diagnosis) -> dict[str, pd.DataFrame]:
    if not diagnosis.totals:
        return {}
    tables = {
        "Diagnostics, after every topology is reconciled in the same way": readable(diagnosis)
    }
    names = [row.method for row in diagnosis.totals]
    cells = pd.DataFrame("", index=names, columns=names)
    for pair in diagnosis.agreement:
        first, second = sorted(pair[:2], key=names.index)
        cells.loc[second, first], cells.loc[first, second] = _share(pair.rf), _share(pair.event_f1)
    if diagnosis.agreement:
        caption = "Agreement: the mean normalised RF below the diagonal, and the event F1 above it"
        tables[caption] = pd.DataFrame(
            [[name, *cells.loc[name]] for name in names], columns=["Method", *names]
        )
    return tables


def profile_table(profiles: Sequence[ProfileRow]) -> dict[str, pd.DataFrame]:
    if not profiles:
        return {}
    medians = pd.DataFrame(profiles)[list(_PROFILE)].median()
    rows = {"These families": medians, "Real cyanobacteria": pd.Series(REAL._asdict())}
    table = pd.DataFrame(
        [[title, *(float(f"{own[key]:.3g}") for key in _PROFILE)] for title, own in rows.items()],
        columns=["", *_PROFILE.values()],
    )
    return {"How realistic are the families? The medians, from their alignments": table}


def _marks(look: Look, method: str) -> dict[str, object]:
    return {
        "color": look.colour,
        "marker": look.marker,
        "ls": "",
        "mfc": "none",
        "label": shortened(method),
    }


def _fit_and_cost(diagnosis: Diagnosis, looks: Looks) -> Figure:
    rows = [row for row in diagnosis.totals if row.families == len(diagnosis.families)]
    measures = {"consistency": "Duplication consistency"}
    if not any(math.isnan(row.log_likelihood) for row in rows):
        measures = {"log_likelihood": "Log-likelihood of the alignments", **measures}
    figure = new_figure(max(5.5, 4 * len(measures)), 3.6)
    panels = figure.subplots(1, len(measures), squeeze=False)[0]
    for axes, (column, title) in zip(panels, measures.items(), strict=True):
        for row in rows:
            axes.plot(row.cost, getattr(row, column), ms=8, **_marks(looks[row.method], row.method))
        axes.set(xlabel="Cost of the reconciliations", ylabel=title)
        axes.ticklabel_format(useOffset=False, style="plain")
    add_legend(figure, 4)
    return figure


def _rows_in_order(tree: Tree) -> NDArray[np.float64]:
    """A row for every node, with an ancestor's between those of its children."""
    children, rows = children_of(tree), np.zeros(len(tree.parent))
    waiting, count = [(len(rows) - 1, False)], 0
    while waiting:
        node, is_open = waiting.pop()
        if is_open or not children[node]:
            rows[node], count = count, count + 1
        else:
            first, *others = children[node]
            waiting += [*((child, False) for child in others[::-1]), (node, True), (first, False)]
    return rows


def _genome_sizes(sizes: Mapping[str, NDArray[np.float64]], tree: Tree, looks: Looks) -> Figure:
    rows, labels = _rows_in_order(tree), species_index(tree).labels
    figure = new_figure(PAGE_WIDTH, 1.4 + 0.13 * len(rows))
    left, right = figure.subplots(1, 2, width_ratios=(1, 2), sharey=True)
    x = np.where(tree.is_leaf, tree.depth.max(), tree.depth)
    for node, parent in enumerate(tree.parent[:-1]):
        left.plot(x[[parent, parent, node]], rows[[parent, node, node]], color="#555555", lw=0.8)
    left.set_axis_off()
    inner = ~tree.is_leaf
    for method, copies in sizes.items():
        right.plot(copies[inner], rows[inner], ms=5, **_marks(looks[method], method))
    living = next(iter(sizes.values()))[tree.leaves]
    right.plot(
        living, rows[tree.leaves], "|", color="black", ms=6, label="Genes of a living species"
    )
    right.set_yticks(rows, [shortened(label, 20) for label in labels])
    right.tick_params(labelleft=True)
    right.set(xlabel="Gene copies", xlim=(0, None), ylim=(len(rows), -1))
    add_legend(figure, 4)
    return figure


def diagnosis_figures(
    diagnosis: Diagnosis, species_tree: Tree | None, looks: Looks
) -> dict[str, Figure]:
    """`species_tree` is None if the families have several."""
    if not diagnosis.totals:
        return {}
    looks = {**looks, TRUE_TREES: _TRUE_LOOK}
    figures = {"fit_and_cost": _fit_and_cost(diagnosis, looks)}
    if species_tree is not None and len(species_tree.leaves) <= _MOST_SPECIES:
        figures["genome_sizes"] = _genome_sizes(diagnosis.genome_sizes(), species_tree, looks)
    return figures
