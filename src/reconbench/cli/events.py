"""`reconbench events`."""

import os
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
from reconbench.evaluation.groupings import GROUPINGS, Row
from reconbench.parallel.threads import usable_cores


def _require_different(*outputs: str | None) -> None:
    paths = [os.path.realpath(path) for path in outputs if path]
    if len(set(paths)) < len(paths):
        raise click.UsageError("--output, --species-output and --figure need different files.")


@click.command(short_help="List or count duplications, transfers and losses.")
@files_argument
@click.option(
    "--by",
    type=click.Choice(list(GROUPINGS)),
    default="event",
    show_default=True,
    help="Write one row for each event, for each family, for each species, or for each pair of "
    "donor and recipient (transfer). 'family,species' and 'family,transfer' give those two "
    "tables for each family.",
)
@click.option(
    "--species-output",
    metavar="FILE",
    help="Also write the species tree as NHX, with the names that the tables use, and the values "
    "of --by species as tags.",
)
@click.option(
    "--figure",
    metavar="FILE",
    help="Also draw the species tree, with the families that each species has, gained and lost. "
    "FILE must end in .png, .pdf or .svg.",
)
@costs_option
@reading_options
@burnin_option
@threads_option
@output_option
def command(
    files: tuple[str, ...],
    by: str,
    species_output: str | None,
    figure: str | None,
    costs: str,
    threads: int | None,
    output: str | None,
    **species: Any,
) -> None:
    """List the duplications, transfers and losses of reconciled trees, in files or folders.

    The output folder of a reconciliation program needs no other option. If a family has a sample of
    trees, its counts are the means over the sample. The totals are sums over the families. The
    tables by species also say which families each ancestor had, and in how many copies.

    \b
    Examples:
      reconbench events family.xml
      reconbench events reconciliations/ --by species --figure events.png
      reconbench events Results_Dec19/ --by family
      reconbench events ale/ --by family,species --species-output ancestors.nhx
    """
    from reconbench.evaluation.event_counter import EventCounter
    from reconbench.families.reader import FamilyReader
    from reconbench.formats.species_counts import write_species_counts
    from reconbench.reconciliation.reconcile import checked_costs

    _require_different(output, species_output, figure)
    reader = FamilyReader(**species)
    prices = checked_costs(costs.split(","))
    counter = EventCounter(reader, GROUPINGS[by], prices, adds_up=bool(figure or species_output))

    def rows() -> Iterator[Row]:
        yield from counter.rows(reader.listing(files), threads or usable_cores())
        if figure and counter.tally:  # If it cannot be drawn, no table is printed.
            from reconbench.reporting.style import PRINT_DPI, save_drawing
            from reconbench.reporting.tally import require_drawable, tally_figure

            require_drawable(counter.tally.species_tree)
            save_drawing(tally_figure(counter.tally), figure, dpi=PRINT_DPI)
        if species_output and counter.tally:
            write_species_counts(species_output, counter.tally)

    print_table(output, list(GROUPINGS[by].columns), rows())
