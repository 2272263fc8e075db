"""`reconbench draw`."""

from typing import Any

import click

from reconbench.cli.options import family_option, force_file_option, reading_options


@click.command(short_help="Draw a gene tree inside its species tree.")
@click.argument("file")
@click.option(
    "-o",
    "--output",
    metavar="FILE",
    required=True,
    help="Write the drawing to FILE, whose name must end in .svg, .pdf or .png.",
)
@click.option(
    "--tree",
    "number",
    type=int,
    metavar="N",
    help="Draw tree number N, if there are several. The first is number 1.",
)
@family_option
@reading_options
@force_file_option
def command(file: str, output: str, number: int | None, family: str | None, **species: Any) -> None:
    """Draw the reconciled tree in FILE, with its duplications, losses and transfers.

    FILE may also be a folder. Without a species tree, the gene tree is drawn alone.

    \b
    Examples:
      reconbench draw family.xml -o family.svg
      reconbench draw family.nhx --species-tree species.nwk -o family.pdf
      reconbench draw generax_out/ --family OG12 -o OG12.png
    """
    from reconbench.cli.reading import TreeReader, chosen_tree, tree_title
    from reconbench.reporting.draw import draw
    from reconbench.reporting.style import save_drawing

    reader = TreeReader(**species)
    tree = chosen_tree(reader.chosen(reader.listing([file]), family), number, "--tree 1")
    save_drawing(draw(tree, reader.species_tree, title=tree_title(tree)), output)
