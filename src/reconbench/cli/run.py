"""`reconbench run`: the packaged workflow, from any folder."""

import hashlib
import importlib.util
import io
import sys
from argparse import Namespace
from collections.abc import Iterator, Mapping
from contextlib import redirect_stderr
from functools import reduce
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from reconbench.bundle import workflow_root
from reconbench.cli.init import configfile_option, preset_option
from reconbench.errors import InputError, counted
from reconbench.files import atomic_write
from reconbench.pipeline import ALL_STUDIES, PRESETS

if TYPE_CHECKING:
    from reconbench.cli.watching import Watcher

_INTERRUPTED = 130
_NOTICES_SHOWN = 5


@click.command("run", context_settings={"ignore_unknown_options": True})
@click.argument("arguments", nargs=-1, type=click.UNPROCESSED, metavar="[TARGET]...")
@preset_option("paper")
@configfile_option
@click.option("--cores", "-c", metavar="N", help="Cores to use.  [default: all]")
@click.option(
    "--directory",
    "-d",
    type=click.Path(file_okay=False, path_type=Path),
    default=".",
    help="Where results/ goes, and where paths in the config start.  [default: here]",
)
@click.option("--slurm", is_flag=True, help="Submit the jobs to Slurm.")
@click.option("--retry-failures", is_flag=True, help="Run methods again where they failed.")
@click.option("--show-log", is_flag=True, help="Show Snakemake's whole log, in place of progress.")
def command(
    arguments: tuple[str, ...],
    preset: str,
    configfiles: tuple[str, ...],
    cores: str | None,
    directory: Path,
    slurm: bool,
    retry_failures: bool,
    show_log: bool,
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
    from snakemake.cli import args_to_api, parse_args, parse_config
    from snakemake.exceptions import print_exception
    from snakemake.utils import available_cpu_count

    from reconbench.cli.watching import Watcher
    from reconbench.pipeline.config import load_config, merge, read_config
    from reconbench.pipeline.processes import require_writable

    root, directory = workflow_root(), directory.absolute()
    options = ["--snakefile", root / "workflow" / "Snakefile", "--directory", directory]
    options += ["--workflow-profile", root / "profiles" / "default"]
    if slurm:
        if importlib.util.find_spec("snakemake_executor_plugin_slurm") is None:
            raise InputError("--slurm needs a plugin: pip install snakemake-executor-plugin-slurm.")
        options += ["--profile", root / "profiles" / "slurm"]
    options += ["--cores", cores] if cores else []
    # Snakemake's last option wins, so the user's come last, after a flag that ends any list.
    said = io.StringIO()
    try:
        with redirect_stderr(said):
            parser, args = parse_args([*map(str, options), "--rerun-incomplete", *arguments])
    except SystemExit as refusal:
        if not refusal.code:
            raise
        raise click.UsageError(said.getvalue().rpartition("error: ")[2].strip()) from None
    if args.cores is None and args.jobs is None and args.executor in (None, "local"):
        args.cores = available_cpu_count()
    if retry_failures:
        args.forcerun = {*(args.forcerun or ()), "benchmark_align"}

    own = {str(file): read_config(file) for file in (*configfiles, *(args.configfile or ()))}
    layers = [read_config(root / "config" / PRESETS[preset]), *own.values()]
    try:
        changes = parse_config(args.config)
    except ValueError as error:
        raise InputError(f"--config: {error}") from None
    config = load_config(reduce(merge, [*layers, changes]), files=own)
    results = directory / "results" / config["name"]
    require_writable(results)
    copies_folder = _made(directory / ".snakemake" / "configs")
    copies = [_as_utf8(file, values, copies_folder) for file, values in own.items()]
    args.configfile = [root / "config" / PRESETS[preset], *copies]

    studies = [study for study in ALL_STUDIES if study in (args.targets or config["studies"])]
    quiet = "all" in map(str, args.quiet or ())
    if not quiet:
        click.echo("\n".join(_plan(preset, own, args, config, studies)), err=True)
    log = results / "logs" / "run.log"
    watcher = Watcher(directory, log, show_log=show_log or args.dryrun or args.verbose)
    succeeded = False
    with watcher.watching():
        try:
            succeeded = args_to_api(args, parser)
        except KeyboardInterrupt:
            watcher.interrupted = True
        except SystemExit as refusal:  # the Snakefile's one line
            watcher.failures.append(str(refusal.code).removeprefix("Error: "))
        except Exception as error:
            print_exception(error)
    if not succeeded:
        _fail(watcher)
    if args.dryrun or not (watcher.started or watcher.up_to_date):  # as for --list-rules
        click.echo(watcher.held_back, err=True, nl=False)
    elif not quiet:
        click.echo("\n".join(_ending(watcher, results, studies, whole=not args.targets)))


def _plan(
    preset: str,
    own: Mapping[str, Mapping[str, Any]],
    args: Namespace,
    config: Mapping[str, Any],
    studies: list[str],
) -> Iterator[str]:
    """Which config this is, and how much work."""
    changes = [f"{file}{'' if keys else ' (which sets no key)'}" for file, keys in own.items()]
    changed = ", ".join([*changes, *(["--config"] if args.config else [])])
    scale = "the papers' full scale" if preset == "paper" else "a reduced scale"
    yield f"Config: the {preset} preset, at {scale}{f', changed by {changed}' if changed else ''}."
    for unused in dict.fromkeys(folder / "config.yaml" for folder in (Path.cwd(), args.directory)):
        if not own and unused.is_file():
            yield f"{_shown(unused)} is not used. To use it, give --configfile {_shown(unused)}"
    sizes = {
        study: f"{counted(config[study]['families'], 'family', 'families')} in "
        f"{config[study]['species']} species"
        for study in ("taxon_sampling", "benchmark")
    }
    given = (config["benchmark"][key] for key in ("dataset", "sheet", "reference"))
    sizes["benchmark"] = next(filter(None, given), sizes["benchmark"])
    if sweep := config["benchmark"]["sweep"]:
        sizes["benchmark"] += f", sweeping {', '.join(sweep)}"
    if studies:
        yield f"Studies: {', '.join(f'{s} ({sizes[s]})' if s in sizes else s for s in studies)}."


def _fail(watcher: "Watcher") -> None:
    if watcher.interrupted:
        click.echo("Interrupted. The same command resumes the run.", err=True)
        sys.exit(_INTERRUPTED)
    if watcher.started and not watcher.show_log:
        click.echo(f"The whole log is {_shown(watcher.log)}", err=True)
    causes = watcher.failures or watcher.errors or [watcher.held_back]
    raise InputError(causes[0].strip() or "Snakemake failed.")


def _ending(watcher: "Watcher", results: Path, studies: list[str], *, whole: bool) -> Iterator[str]:
    from reconbench.reporting.digest import digest

    notices = list(dict.fromkeys(watcher.notices))
    yield from notices[:_NOTICES_SHOWN]
    if notices[_NOTICES_SHOWN:]:
        yield f"{counted(len(notices) - _NOTICES_SHOWN, 'more notice')} in {_shown(watcher.log)}"
    if watcher.up_to_date:
        yield "Nothing to be done: the results are up to date."
    for study in studies:
        if (results / study / "section.json").exists():
            yield from digest(results / study)
    report = results / "report.html"
    if whole and report.exists():
        yield f"The report is {_shown(report)}"
    else:
        yield f"The results are in {_shown(results)}"


def _shown(path: Path) -> Path:
    return path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path


def _made(folder: Path) -> Path:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot write there: {error.strerror}.", place=error.filename) from None
    return folder


def _as_utf8(file: str, values: Mapping[str, Any], folder: Path) -> Path:
    """A copy of a config for Snakemake, which reads only UTF-8, and again in each cluster job."""
    import yaml

    text = yaml.safe_dump(values, sort_keys=False)
    copy = _made(folder / hashlib.sha256(text.encode()).hexdigest()[:16]) / Path(file).name
    with atomic_write(copy) as stream:
        stream.write(text)
    return copy
