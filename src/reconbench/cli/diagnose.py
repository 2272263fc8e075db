"""`reconbench diagnose`."""

from pathlib import Path
from typing import Any

import click

from reconbench.cli.options import (
    burnin_option,
    output_folder_option,
    print_table,
    species_options,
    threads_option,
    trees_option,
)
from reconbench.cli.score import named_methods
from reconbench.families.sources import TreesAre


@click.command(short_help="Compare methods on families that have no true tree.")
@click.argument("methods", metavar="[NAME=]METHOD...", nargs=-1, required=True)
@species_options
@click.option(
    "--alignments",
    metavar="FOLDER",
    help="Compute the trees' likelihoods from the FASTA files in FOLDER. This needs IQ-TREE "
    "on PATH.",
)
@click.option(
    "--reference", metavar="TREES", help="Add a row for these true trees, if you have them."
)
@click.option(
    "--model",
    type=click.Choice(["dtl", "dl"]),
    default="dtl",
    show_default=True,
    help="Reconcile every topology with duplications, transfers and losses (dtl), or without "
    "transfers (dl).",
)
@trees_option
@burnin_option
@threads_option
@output_folder_option
def command(methods: tuple[str, ...], trees_are: TreesAre, **options: Any) -> None:
    """Compare methods on families whose true trees are not known.

    The table shows what each METHOD's trees imply: their events, their duplication consistency, the
    sizes of the ancestral genomes and, if you give alignments, their likelihoods. These values do
    not rank the methods, because a wrong tree can look better than the true one.

    Each METHOD may be a folder, a pattern with {family}, or one file of trees.

    \b
    Examples:
      reconbench diagnose generax/ ale/ iqtree/ --species-tree species.nwk
      reconbench diagnose mine=out/ iqtree/ --species-tree species.nwk --alignments msa/ -o seen
    """
    from reconbench.evaluation.diagnose import diagnose

    table = diagnose(named_methods(methods), trees=trees_are, **options).round(4)
    print_table(None, list(table.columns), table.astype(object).fillna("").values.tolist())
    if options["output"]:
        click.echo(f"The report is {Path(options['output'], 'report.html')}", err=True)
