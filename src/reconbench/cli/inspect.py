"""`reconbench inspect`."""

from typing import Any

import click

from reconbench.cli.options import files_argument, output_option, species_options, write_table
from reconbench.errors import notice, some_of

COLUMNS = (
    *("tree", "format", "leaves", "duplications", "speciations", "transfers", "losses"),
    *("unlabelled", "other_events", "rooting", "species", "repeated_leaves"),
)


@click.command(short_help="Show what is understood of tree files.")
@files_argument
@species_options
@output_option
def command(files: tuple[str, ...], output: str | None, **species: Any) -> None:
    """Show what is understood of each tree, as a tab-separated table.

    Counts are of the tree as it will be compared, without loss tips and unary nodes. `species`
    counts those that the file gives for leaves. Guesses go to standard error.

    \b
    Example:
      reconbench inspect families/
    """
    import numpy as np

    from reconbench.cli.reading import TreeReader, tree_title
    from reconbench.trees.events import DUPLICATION, EVENT_NAMES, NO_EVENT, SPECIATION, TRANSFER

    rows = []
    for tree in TreeReader(**species).read(*files):
        events = np.bincount(tree.event[~tree.is_leaf], minlength=len(EVENT_NAMES))
        if tree.repeated_leaves:
            notice(
                "repeated_leaves",
                "some leaves have the same name.",
                example=f"More than one leaf is called {some_of(tree.repeated_leaves)}.",
                place=tree.place,
            )
        row = (
            *(tree_title(tree), tree.format, len(tree.leaves)),
            *(*events[[DUPLICATION, SPECIATION, TRANSFER]], tree.losses, events[NO_EVENT]),
            events[len(EVENT_NAMES) :].sum(),
            "rooted" if tree.rooted else "unrooted",
            len(set(tree.species.take(tree.leaves).codes()[0]) - {""}),
            len(tree.repeated_leaves),
        )
        rows.append(row)
    write_table(output, COLUMNS, rows)
