"""`reconbench draw`."""

from typing import Any

import click

from reconbench.cli.options import species_options
from reconbench.errors import InputError

MAX_GENES = 2000


@click.command(short_help="Draw a gene tree inside its species tree.")
@click.argument("file")
@click.option("-o", "--output", metavar="FILE", required=True, help="A .svg, .pdf or .png.")
@click.option("--tree", "number", type=int, metavar="N", help="Which one, if the file has several.")
@species_options
def command(file: str, output: str, number: int | None, **species: Any) -> None:
    """Draw the reconciled tree in FILE, with its duplications, losses and transfers.

    \b
    Examples:
      reconbench draw family.xml -o family.svg
      reconbench draw family.nhx --species-tree species.nwk -o family.pdf
    """
    from reconbench.cli.reading import TreeReader, chosen_tree, tree_title
    from reconbench.reconciliation.history import History
    from reconbench.reporting.reconciliation import Drawing, figure_of
    from reconbench.reporting.style import save_drawing, shortened

    reader = TreeReader(**species)
    tree = reader.with_events(chosen_tree(reader.read(file), number, "--tree 1"))
    if len(tree.leaves) > MAX_GENES:
        raise InputError(
            f"has {len(tree.leaves):,} genes, and a drawing takes {MAX_GENES:,}.",
            "Prune it with `reconbench convert --keep`, or use `reconbench events --figure`.",
            place=tree.place,
        )
    drawing = Drawing(History(tree, reader.species_tree), shortened(tree_title(tree), 60))
    save_drawing(figure_of([[drawing]]), output)
