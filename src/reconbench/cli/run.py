"""`reconbench run`: the packaged workflow, from any folder."""

import hashlib
import importlib.util
import os
import sys
from pathlib import Path

import click

from reconbench.errors import InputError
from reconbench.files import atomic_write
from reconbench.pipeline import PRESETS, workflow_root


@click.command("run", context_settings={"ignore_unknown_options": True})
@click.argument("arguments", nargs=-1, type=click.UNPROCESSED, metavar="[TARGET]...")
@click.option(
    "--preset",
    type=click.Choice(list(PRESETS)),
    default="paper",
    show_default=True,
    help="The shipped config to start from.",
)
@click.option(
    "--configfile",
    "configfiles",
    multiple=True,
    metavar="FILE",
    help="Keys to change in the preset; `reconbench init` writes such a file. May be repeated.",
)
@click.option("--cores", "-c", metavar="N", help="Cores to use.  [default: all]")
@click.option(
    "--directory",
    "-d",
    type=click.Path(file_okay=False, path_type=Path),
    default=".",
    help="Where results/ goes, and where paths in the config start.  [default: here]",
)
@click.option("--slurm", is_flag=True, help="Submit the jobs to Slurm.")
def command(
    arguments: tuple[str, ...],
    preset: str,
    configfiles: tuple[str, ...],
    cores: str | None,
    directory: Path,
    slurm: bool,
) -> None:
    """Run the studies and write results/<name>/report.html.

    A TARGET is one study: taxon_sampling, random_edits, reconciliations, resolution, runtime or
    benchmark. Options not listed here, such as --dry-run, go to Snakemake; put them after the
    targets. An interrupted run resumes when it is started again.

    \b
    Examples:
      reconbench run --preset smoke
      reconbench run --preset quick --cores 4 taxon_sampling
      reconbench run --configfile config.yaml --dry-run
      reconbench run --config name=second seed=2
    """
    root = workflow_root()
    configs = [root / "config" / PRESETS[preset]]
    configs += [_as_utf8(file, directory) for file in configfiles]
    options = ["--snakefile", root / "workflow" / "Snakefile", "--directory", directory]
    options += ["--workflow-profile", root / "profiles" / "default", "--configfile", *configs]
    if slurm:
        if importlib.util.find_spec("snakemake_executor_plugin_slurm") is None:
            raise InputError("--slurm needs a plugin: pip install snakemake-executor-plugin-slurm")
        options += ["--profile", root / "profiles" / "slurm"]
    if cores or not slurm:
        options += ["--cores", cores or "all"]
    # Snakemake takes this process's place, and so gets its signals. Its last option wins, so the
    # user's come last; the flag before them ends the list of config files.
    snakemake = [sys.executable, "-m", "snakemake", *map(str, options), "--rerun-incomplete"]
    os.execv(sys.executable, [*snakemake, *arguments])


def _as_utf8(file: str, directory: Path) -> Path:
    """A copy of a config for Snakemake, which reads only UTF-8, and again in each cluster job."""
    import yaml

    from reconbench.pipeline.config import read_config

    text = yaml.safe_dump(read_config(file), sort_keys=False)
    folder = directory / ".snakemake" / "configs" / hashlib.sha256(text.encode()).hexdigest()[:16]
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{directory}: cannot write there: {error.strerror}.") from None
    copy = folder / Path(file).name
    with atomic_write(copy) as stream:
        stream.write(text)
    return copy
