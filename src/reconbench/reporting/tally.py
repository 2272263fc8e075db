"""The counts of events on the species tree, and the transfers as a heat map."""

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from reconbench.errors import InputError
from reconbench.reconciliation.tally import Tally
from reconbench.reporting.gene_tree import cladogram
from reconbench.reporting.style import EVENT_MARKS, LOSS_COLOR, new_figure, own_style, shortened
from reconbench.trees.tree import Tree

_KINDS = {
    "duplications": EVENT_MARKS["duplication"][1],
    "transfers from": "#E69F00",
    "transfers to": EVENT_MARKS["transfer"][1],
    "losses": LOSS_COLOR,
}
_MOST_IN_MAP = 40
# More than these would not be legible in the largest picture that we write.
_MOST_SPECIES, _MOST_LEVELS = 400, 120


def _number(count: float) -> str:
    return f"{count:.0f}" if count >= 10 else f"{round(count, 1):g}"


def _draw_tree(axes: Axes, tally: Tally, shown: list[int]) -> None:
    tree, counts = tally.species_tree, np.array(tally.by_species)[:-1]
    x, y, branches = cladogram(tree)
    axes.add_collection(branches)
    for node, label in enumerate(tally.labels[:-1]):
        if tree.is_leaf[node]:
            axes.text(x[node] + 0.05, y[node], shortened(label), va="center", weight="bold")
        else:
            place = x[node] - 0.04, y[node] + 0.06
            axes.text(*place, shortened(label, 16), c="#666666", ha="right", va="top")
        for slot, kind in enumerate(shown):
            count, colour = counts[node, kind], [*_KINDS.values()][kind]
            place = x[node] - 1 + (slot + 0.6) / (len(shown) + 0.2), y[node] - 0.08
            alpha = 1 if round(count, 1) else 0.3
            axes.text(*place, _number(count), c=colour, alpha=alpha, weight="bold", ha="center")
    axes.set(xlim=(0, x.max()), ylim=(len(tree.leaves) - 0.5, -0.7))
    axes.set_axis_off()


def _transfer_table(tally: Tally) -> pd.DataFrame:
    """Between the species that send and receive the most, in the tree's order."""
    table = pd.Series(tally.transfers).unstack(fill_value=0.0)
    donors, recipients = (
        table.sum(axis=n).nlargest(_MOST_IN_MAP).index.sort_values() for n in (1, 0)
    )
    return table.loc[donors, recipients]


def require_drawable(species_tree: Tree) -> None:
    count, levels = len(species_tree.leaves), int(species_tree.depth.max())
    if count > _MOST_SPECIES or levels > _MOST_LEVELS:
        raise InputError(
            f"has {count:,} species on {levels:,} levels, and a figure of events takes "
            f"{_MOST_SPECIES} species on {_MOST_LEVELS} levels.",
            "`reconbench events --by species` gives the counts as a table.",
            place=species_tree.place,
        )


@own_style()
def tally_figure(tally: Tally) -> Figure:
    tree, shown = tally.species_tree, [0, 1, 2, 3] if tally.transfers else [0, 3]
    names = 0.09 * max(len(shortened(name)) for name in tree.leaf_names)
    widths = [max(4, 0.3 * (len(shown) + 0.6) * (tree.depth.max() + 1) + names)]
    height = 1 + 0.42 * len(tree.leaves)
    if tally.transfers:
        table = _transfer_table(tally)
        widths.append(2.2 + names + 0.22 * table.shape[1])
        height = max(height, 1.8 + names + 0.22 * table.shape[0])
    figure = new_figure(sum(widths), height)
    panels = figure.subplots(1, len(widths), width_ratios=widths, squeeze=False)[0]
    _draw_tree(panels[0], tally, shown)
    kinds = [[*_KINDS.items()][kind] for kind in shown]
    handles = [Line2D([], [], marker="s", ls="", color=c, label=kind) for kind, c in kinds]
    left_out = f" (the losses leave out {tally.without_losses:,} of {tally.families:,} families)"
    title = f"Above each branch{left_out if tally.without_losses else ''}:"
    figure.legend(handles=handles, loc="outside upper left", ncols=4, title=title)
    if tally.transfers:
        labels = {n: shortened(tally.labels[n]) or "unknown" for n in {*table.index, *table}}
        named = table.rename(index=labels, columns=labels)
        ticks = {"xticklabels": True, "yticklabels": True, "cbar_kws": {"shrink": 0.4}}
        sns.heatmap(named, cmap="Greens", vmin=0, square=True, lw=0.3, ax=panels[1], **ticks)
        is_part = len(tally.transfers) > np.count_nonzero(table)
        title = f"Transfers{f' among the {_MOST_IN_MAP} busiest' if is_part else ''}"
        panels[1].set(title=title, xlabel="Recipient", ylabel="Donor")
        panels[1].tick_params(axis="x", rotation=90)
        panels[1].tick_params(axis="y", rotation=0)
        panels[1].grid(visible=False)
    return figure
