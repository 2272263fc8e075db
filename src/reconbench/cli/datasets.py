"""`reconbench datasets`."""

from pathlib import Path

import click

from reconbench.cli.options import force_option
from reconbench.datasets.table import DATA_SETS, find_data_set


@click.group("datasets", invoke_without_command=True, short_help="List or get published data sets.")
@click.pass_context
def command(context: click.Context) -> None:
    """List the published data sets, with their size, credit and terms.

    \b
    Examples:
      reconbench datasets
      reconbench datasets get simphy_dtl data/
    """
    if context.invoked_subcommand is not None:
        return
    for own in DATA_SETS.values():
        click.echo(f"{own.name}: {own.families:,} families, about {own.megabytes} MB")
        click.echo(f"  It has {own.about}.")
        if own.stored:
            click.echo(f"  Stored results: {', '.join(own.stored)}.")
        click.echo(f"  Credit: {own.credit}.\n  Terms: {own.terms}")


@command.command("get")
@click.argument("name")
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@click.option(
    "--source", metavar="GIT_URL", help="A copy of its repository, in place of its owner's."
)
@click.option("--families", type=click.IntRange(1), help="Write a random subset of this size.")
@click.option(
    "--seed", type=click.IntRange(0), default=1, show_default=True, help="For the subset."
)
@force_option("files in FOLDER that have the same names")
def get(name: str, folder: Path, source: str | None, families: int | None, seed: int) -> None:
    """Write the data set NAME to a new FOLDER.

    It has the layout of `reconbench simulate families`, and the stored results in methods/.
    """
    from reconbench.datasets.cache import copy_data_set

    data_set = find_data_set(name)
    count = copy_data_set(data_set, source, folder, families, seed)
    click.echo(f"Wrote {count:,} families to {folder}. Please cite {data_set.credit}.", err=True)
