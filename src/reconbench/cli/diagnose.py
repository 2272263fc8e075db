"""`reconbench diagnose`."""

from pathlib import Path
from typing import Any

import click

from reconbench.cli.options import (
    burnin_option,
    force_option,
    print_table,
    species_options,
    trees_option,
)
from reconbench.cli.score import named_methods
from reconbench.families.sources import TreesAre


@click.command(short_help="Compare methods on families that have no true tree.")
@click.argument("methods", metavar="[NAME=]METHOD...", nargs=-1, required=True)
@species_options
@click.option("--alignments", metavar="FOLDER", help="FASTA files, for likelihoods from IQ-TREE.")
@click.option("--reference", metavar="TREES", help="The true trees, if there are any.")
@click.option(
    "--model",
    type=click.Choice(["dtl", "dl"]),
    default="dtl",
    show_default=True,
    help="Under which the events of every topology are counted.",
)
@trees_option
@burnin_option
@click.option("-o", "--output", metavar="FOLDER", help="Write all tables, figures and a report.")
@force_option("your own files in the output folder")
def command(methods: tuple[str, ...], trees_are: TreesAre, **options: Any) -> None:
    """Print what each METHOD's trees imply: events, consistency, genome sizes and likelihoods.

    Each is a folder, a pattern with {family}, or one file of trees. None of these figures ranks
    the methods.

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
