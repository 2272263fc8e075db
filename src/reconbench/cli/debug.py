"""`reconbench debug`: one method of the benchmark on one family, outside the workflow."""

from functools import reduce

import click

from reconbench.base.bundle import workflow_root
from reconbench.cli.init import configfile_option, preset_option
from reconbench.pipeline import PRESETS


@click.command("debug", short_help="Run one method on one family, and show all that happens.")
@click.argument("method")
@click.option(
    "--family",
    metavar="NAME",
    help="The family to run it on. With several data sets, write DATA_SET/FAMILY.  "
    "[default: first usable]",
)
@preset_option("paper")
@configfile_option
def command(method: str, family: str | None, preset: str, configfiles: tuple[str, ...]) -> None:
    """Run one METHOD of the benchmark on one family.

    Shows the exact call, the files that the program was given, what it printed and wrote, and what
    reconbench understood of that. The files are kept in a new folder, in results/<name>/debug. The
    tree builder is always run again. The exit status is 1 if the method fails. The name of a
    method with a grid stands for its first combination.

    \b
    Examples:
      reconbench debug mine --configfile config.yaml
      reconbench debug generax --configfile config.yaml --family F0007
    """
    from reconbench.pipeline.config import load_config, merge, read_config
    from reconbench.studies.benchmark.debugging import Trial

    layers = [read_config(workflow_root() / "config" / PRESETS[preset])]
    layers += map(read_config, configfiles)
    trial = Trial(load_config(reduce(merge, layers), files=configfiles), method, family)
    for line in trial.run():
        click.echo(line)
