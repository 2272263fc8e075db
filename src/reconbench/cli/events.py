"""`reconbench events`."""

from typing import Any

import click

from reconbench.cli.options import (
    costs_option,
    files_argument,
    output_option,
    species_options,
    write_table,
)

COLUMNS = {
    "event": ("tree", "event", "species", "recipient", "genes", "first_gene", "last_gene"),
    "family": ("family", "trees", "genes", "duplications", "transfers", "losses", "cost"),
    "species": ("species", "duplications", "transfers_from", "transfers_to", "losses"),
    "transfer": ("donor", "recipient", "transfers"),
}


@click.command(short_help="List or count duplications, transfers and losses.")
@files_argument
@click.option("--by", type=click.Choice(list(COLUMNS)), default="event", show_default=True)
@click.option("--figure", metavar="FILE", help="Draw the counts, as .png, .pdf or .svg.")
@costs_option
@species_options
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

    Trees of one file that have the same leaves are samples of one family. Their counts are
    averaged, and those of families added up.

    \b
    Examples:
      reconbench events family.xml
      reconbench events reconciliations/ --by species --figure events.png
      reconbench events Resolved_Gene_Trees/ --events Duplications.tsv --by family \\
          --species-tree SpeciesTree_rooted_node_labels.txt
    """
    from reconbench.cli.reading import TreeReader, tree_title
    from reconbench.reconciliation.embedded import embedded_species_tree
    from reconbench.reconciliation.history import events
    from reconbench.reconciliation.reconcile import checked_costs
    from reconbench.reconciliation.tally import Tally, mean_counts

    reader, prices = TreeReader(**species), checked_costs(costs.split(","))
    rows: list[tuple[object, ...]] = []
    tally, first = None, None
    for family, samples in reader.families(files):
        if figure or by in ("species", "transfer"):
            first = first or samples[:1]
            common = reader.species_tree or embedded_species_tree(
                first + samples, "adding up events"
            )
            tally = tally or Tally(common)
            tally.add(samples)
        if by == "family":
            counts = mean_counts(samples, reader.species_tree)
            cost = sum(count * price for count, price in zip(counts, prices, strict=True))
            rows.append((family, len(samples), len(samples[0].leaves), *counts, cost))
        elif by == "event":
            rows += [
                (tree_title(tree), *event[:3], len(event.genes), event.genes[0], event.genes[-1])
                for tree in samples
                for event in events(tree, reader.species_tree)
            ]
    if tally and figure:
        from reconbench.reporting.style import save_drawing
        from reconbench.reporting.tally import tally_figure

        save_drawing(tally_figure(tally), figure)
    if tally and by in ("species", "transfer"):
        rows = tally.species_rows() if by == "species" else tally.transfer_rows()
    write_table(output, COLUMNS[by], rows)
