"""The library's way to draw a tree. Matplotlib loads only when one is drawn."""

from __future__ import annotations

import io
from typing import TYPE_CHECKING

from reconbench.errors import InputError, collected_notices, distinct_notices
from reconbench.reconciliation.history import History
from reconbench.reconciliation.reconcile import with_events
from reconbench.trees.tree import Tree

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MAX_GENES = 2000
_MAX_GENES_IN_NOTEBOOK = 300


def draw(tree: Tree, species_tree: Tree | None = None, *, title: str | None = None) -> Figure:
    """Draw a gene tree inside its species tree, with its duplications, losses and transfers.

    A tree with no events is reconciled first. If there is no species tree, the gene tree is drawn
    alone, with the events that it has.

    Args:
        tree: the gene tree.
        species_tree: by default the one that came with the tree.
        title: by default the tree's name.

    Returns:
        A matplotlib figure. Its `savefig` writes it to a file.

    Raises:
        InputError: for more than 2,000 genes, or events that do not fit the species tree.
    """
    from reconbench.reporting.gene_tree import gene_tree_figure
    from reconbench.reporting.reconciliation import Drawing, figure_of
    from reconbench.reporting.style import own_style, shortened

    if len(tree.leaves) > MAX_GENES:
        raise InputError(
            f"has {len(tree.leaves):,} genes, and a drawing takes {MAX_GENES:,}.",
            "Prune it with `reconbench convert --keep`, or use `reconbench events --figure`.",
            place=tree.place,
        )
    title = shortened(tree.name if title is None else title, 60)
    with distinct_notices(), own_style():
        if species_tree is None and tree.species_tree is None:
            return gene_tree_figure(tree, title)
        history = History(with_events(tree, species_tree), species_tree)
        return figure_of([[Drawing(history, title)]])


def notebook_picture(tree: Tree) -> str | None:
    """As SVG. It shows only what the tree has, and None leaves a large tree to its text."""
    from reconbench.reporting.style import render

    if len(tree.leaves) > _MAX_GENES_IN_NOTEBOOK:
        return None
    with collected_notices():
        try:
            figure = draw(tree if tree.has_events else tree.replace(species_tree=None))
        except InputError:
            figure = draw(tree.replace(species_tree=None))
        render(figure, stream := io.BytesIO(), format="svg")
    return stream.getvalue().decode()
