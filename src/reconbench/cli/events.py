"""`reconbench events`."""

from typing import Any

import click

from reconbench.cli.options import (
    burnin_option,
    costs_option,
    files_argument,
    output_option,
    reading_options,
    write_table,
)
from reconbench.errors import counted, remark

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
@output_option
def command(
    files: tuple[str, ...],
    by: str,
    figure: str | None,
    costs: str,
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
    from reconbench.cli.reading import TreeReader, tree_title
    from reconbench.reconciliation.embedded import embedded_species_tree
    from reconbench.reconciliation.history import events
    from reconbench.reconciliation.reconcile import checked_costs
    from reconbench.reconciliation.tally import MeanEvents, Tally

    reader, prices = TreeReader(**species), checked_costs(costs.split(","))
    rows: list[tuple[object, ...]] = []
    tally, first = None, None
    for family in reader.families(files):
        sample = family.trees
        if figure or by in ("species", "transfer"):
            first = first or sample[0]
            common = reader.species_tree or embedded_species_tree(
                [first, *sample], "adding up events"
            )
            if figure and tally is None:
                from reconbench.reporting.tally import require_drawable

                require_drawable(common)
            tally = tally or Tally(common)
            tally.add(sample)
        if by == "family":
            counts = MeanEvents(sample, reader.species_tree).by_kind()
            cost = sum(count * price for count, price in zip(counts, prices, strict=True))
            optima = max(tree.optima or 0 for tree in sample) or ""
            rows.append((family.name, len(sample), len(sample[0].leaves), *counts, cost, optima))
        elif by == "event":
            rows += [
                (tree_title(tree), *event[:3], len(event.genes), event.genes[0], event.genes[-1])
                for tree in sample
                for event in events(tree, reader.species_tree)
            ]
    if tally and tally.without_losses:
        remark(
            f"the totals of losses and copies leave out {tally.without_losses:,} of "
            f"{counted(tally.families, 'family', 'families')}, whose labels fit no history."
        )
    if tally and figure:
        from reconbench.reporting.style import save_drawing
        from reconbench.reporting.tally import tally_figure

        save_drawing(tally_figure(tally), figure)
    if tally and by in ("species", "transfer"):
        rows = tally.species_rows() if by == "species" else tally.transfer_rows()
    write_table(output, COLUMNS[by], rows)
