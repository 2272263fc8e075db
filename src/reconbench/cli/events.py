"""`reconbench events`."""

from collections.abc import Iterator
from typing import Any

import click

from reconbench.cli.options import (
    burnin_option,
    costs_option,
    files_argument,
    output_option,
    print_table,
    reading_options,
    threads_option,
)
from reconbench.errors import counted, remark
from reconbench.threads import usable_cores

COLUMNS = {
    "event": ("tree", "event", "species", "recipient", "genes", "first_gene", "last_gene"),
    "family": ("family", "trees", "genes", "duplications", "transfers", "losses", "cost", "optima"),
    "species": (
        "species",
        "duplications",
        "transfers_from",
        "transfers_to",
        "losses",
        "origins",
        "copies",
    ),
    "transfer": ("donor", "recipient", "transfers"),
}


@click.command(short_help="List or count duplications, transfers and losses.")
@files_argument
@click.option("--by", type=click.Choice(list(COLUMNS)), default="event", show_default=True)
@click.option("--figure", metavar="FILE", help="Draw the counts, as .png, .pdf or .svg.")
@costs_option
@reading_options
@burnin_option
@threads_option
@output_option
def command(
    files: tuple[str, ...],
    by: str,
    figure: str | None,
    costs: str,
    threads: int | None,
    output: str | None,
    **species: Any,
) -> None:
    """List the duplications, transfers and losses of reconciled trees, in files or folders.

    A program's output folder needs no other option. The counts of a family's sample are averaged,
    and those of families are added up.

    \b
    Examples:
      reconbench events family.xml
      reconbench events reconciliations/ --by species --figure events.png
      reconbench events Results_Dec19/ --by family
    """
    from reconbench.cli.counting import EventCounter
    from reconbench.cli.reading import TreeReader
    from reconbench.reconciliation.reconcile import checked_costs

    reader, prices = TreeReader(**species), checked_costs(costs.split(","))
    counter = EventCounter(
        reader, by, prices, adds_up=bool(figure) or by in ("species", "transfer")
    )

    def rows() -> Iterator[tuple[object, ...]]:
        yield from counter.rows(reader.listing(files), threads or usable_cores())
        if (tally := counter.tally) is None:
            return
        if tally.without_losses:
            remark(
                f"the totals of losses and copies leave out {tally.without_losses:,} of "
                f"{counted(tally.families, 'family', 'families')}, whose labels fit no history."
            )
        if figure:
            from reconbench.reporting.style import save_drawing
            from reconbench.reporting.tally import require_drawable, tally_figure

            require_drawable(tally.species_tree)
            save_drawing(tally_figure(tally), figure)
        if by in ("species", "transfer"):
            yield from tally.species_rows() if by == "species" else tally.transfer_rows()

    print_table(output, COLUMNS[by], rows())
