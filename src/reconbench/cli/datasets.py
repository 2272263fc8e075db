"""`reconbench datasets`."""

from collections.abc import Iterator
from pathlib import Path

import click

from reconbench.base.errors import InputError
from reconbench.cli.options import fixed_seed_option, force_option
from reconbench.datasets.manifest import STANDARD, read_manifest
from reconbench.datasets.table import DATA_SETS, find_data_set


def _of_the_standard() -> Iterator[str]:
    from reconbench.datasets.standard import stored_methods

    manifest = read_manifest()
    families = len(manifest.scenarios) * manifest.families_in_a_scenario
    yield f"{STANDARD}: {families:,} simulated families, which come with reconbench"
    for name, scenario in manifest.scenarios.items():
        yield f"  The scenario {name} has {scenario.about}."
    stored = dict.fromkeys(method for name in manifest.scenarios for method in stored_methods(name))
    yield f"  Stored results: {', '.join(stored)}."
    yield f"  Credit: {manifest.citation}\n  Terms: {manifest.licence}."


@click.group("datasets", invoke_without_command=True, short_help="List or get the data sets.")
@click.pass_context
def command(context: click.Context) -> None:
    """List the standard and the published data sets, with their size, credit and terms.

    \b
    Examples:
      reconbench datasets
      reconbench datasets get standard_1 standard/
      reconbench datasets get simphy_dtl data/
    """
    if context.invoked_subcommand is not None:
        return
    click.echo("\n".join(_of_the_standard()))
    for data_set in DATA_SETS.values():
        click.echo(
            f"{data_set.name}: {data_set.families:,} families, about {data_set.megabytes} MB"
        )
        click.echo(f"  It has {data_set.about}.")
        if data_set.stored:
            click.echo(f"  Stored results: {', '.join(data_set.stored)}.")
        if data_set.unrooted:
            click.echo(f"  Of those, these are unrooted: {', '.join(data_set.unrooted)}.")
        click.echo(f"  Credit: {data_set.credit}.\n  Terms: {data_set.terms}")


@command.command("get")
@click.argument("name")
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@click.option(
    "--source",
    metavar="GIT_URL",
    help="Download from this copy of the data set's repository, instead of the original. It may "
    "also be a folder to which this command wrote all the families.",
)
@click.option(
    "--families",
    type=click.IntRange(1),
    metavar="N",
    help="Write only N families, chosen at random. For the standard, N counts in each scenario.",
)
@fixed_seed_option("Set the random seed that chooses the families.")
@force_option("files in FOLDER that have the same names")
def get(name: str, folder: Path, source: str | None, families: int | None, seed: int) -> None:
    """Write the data set NAME to a new FOLDER.

    The folder has the same layout as one from `reconbench simulate families`. If the data set
    comes with the results of some methods, they are in its subfolder methods/. The standard
    needs no network, and gives such a folder for each of its scenarios.
    """
    from reconbench.datasets.cache import copy_data_set
    from reconbench.datasets.standard import copy_standard

    if name == STANDARD:
        if source:
            raise InputError(f"{STANDARD} comes with reconbench.", "Leave out --source.")
        count = copy_standard(folder, families, seed)
        citation = read_manifest().citation
        click.echo(f"Wrote {count:,} families to {folder}. Please cite: {citation}", err=True)
        return
    data_set = find_data_set(name)
    count = copy_data_set(data_set, source, folder, families, seed)
    click.echo(f"Wrote {count:,} families to {folder}. Please cite {data_set.credit}.", err=True)
    if data_set.warning:
        click.echo(data_set.warning, err=True)
