"""`reconbench run`: the packaged workflow, from any folder."""

import hashlib
import importlib.util
import io
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Mapping
from contextlib import redirect_stderr
from functools import reduce
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from reconbench.base.bundle import workflow_root
from reconbench.base.errors import InputError, counted
from reconbench.base.files import atomic_write, cannot_write
from reconbench.cli.init import configfile_option, preset_option
from reconbench.pipeline import ALL_STUDIES, PRESETS

if TYPE_CHECKING:
    from reconbench.cli.snakemake_log import Watcher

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
      reconbench run --preset standard --configfile mine.yaml
      reconbench run --preset quick --cores 4 taxon_sampling
      reconbench run --configfile config.yaml --dry-run
      reconbench run --config name=second seed=2
    """
    if importlib.util.find_spec("snakemake") is None:
        raise InputError(
            "the workflow needs Snakemake, which is not installed.",
            "Run `pip install snakemake`. With Python 3.14 that needs a C compiler, and with an "
            "earlier Python it does not.",
        )
    from reconbench.cli.snakemake_log import Watcher
    from reconbench.pipeline.config import read_config
    from reconbench.pipeline.results_folder import require_writable

    directory = directory.absolute()
    parser, args = _snakemake_arguments(arguments, directory, cores, slurm=slurm)
    if retry_failures:
        args.forcerun = {*(args.forcerun or ()), "benchmark_align"}

    preset_file = workflow_root() / "config" / PRESETS[preset]
    own = {str(file): read_config(file) for file in (*configfiles, *(args.configfile or ()))}
    config = _checked_config(preset_file, own, args)
    results = directory / "results" / config["name"]
    require_writable(results)
    copies_folder = _made(directory / ".snakemake" / "configs")
    copies = [_as_utf8(file, values, copies_folder) for file, values in own.items()]
    args.configfile = [preset_file, *copies]

    studies = [study for study in ALL_STUDIES if study in (args.targets or config["studies"])]
    quiet = "all" in map(str, args.quiet or ())
    if not quiet:
        click.echo("\n".join(_plan(preset, own, args, config, studies)), err=True)
    log = results / "logs" / "run.log"
    watcher = Watcher(directory, log, show_log=show_log or args.dryrun or args.verbose)
    if not _run_snakemake(parser, args, watcher):
        _fail(watcher)
    if args.dryrun or not (watcher.started or watcher.up_to_date):  # as for --list-rules
        click.echo(watcher.held_back, err=True, nl=False)
    elif not quiet:
        click.echo("\n".join(_ending(watcher, results, studies, whole=not args.targets)))


def _snakemake_arguments(
    arguments: tuple[str, ...], directory: Path, cores: str | None, *, slurm: bool
) -> tuple[ArgumentParser, Namespace]:
    """Parse our own options for Snakemake together with the user's."""
    from snakemake.cli import parse_args
    from snakemake.utils import available_cpu_count

    root = workflow_root()
    options = ["--snakefile", root / "workflow" / "Snakefile", "--directory", directory]
    options += ["--workflow-profile", root / "profiles" / "default"]
    if slurm:
        if importlib.util.find_spec("snakemake_executor_plugin_slurm") is None:
            raise InputError(
                "--slurm needs a plugin.", "Run: pip install snakemake-executor-plugin-slurm"
            )
        options += ["--profile", root / "profiles" / "slurm"]
    if cores:
        options += ["--cores", cores]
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
    return parser, args


def _checked_config(
    preset_file: Path, own: Mapping[str, Mapping[str, Any]], args: Namespace
) -> dict[str, Any]:
    """The preset, changed first by the user's `own` files and then by --config."""
    from snakemake.cli import parse_config

    from reconbench.pipeline.config import load_config, merge, read_config

    try:
        changes = parse_config(args.config)
    except ValueError as error:
        raise InputError(str(error), place="--config") from None
    layers = [read_config(preset_file), *own.values(), changes]
    return load_config(reduce(merge, layers), files=own)


def _run_snakemake(parser: ArgumentParser, args: Namespace, watcher: "Watcher") -> bool:
    """Return whether the run succeeded. If it did not, the watcher knows why."""
    from snakemake.cli import args_to_api
    from snakemake.exceptions import print_exception

    from reconbench.parallel.snakemake_jobs import signals_restored

    with watcher.watching(), signals_restored():
        try:
            return args_to_api(args, parser)
        except KeyboardInterrupt:
            watcher.interrupted = True
        except SystemExit as refusal:  # the Snakefile refused the config
            watcher.failures.append(str(refusal.code).removeprefix("Error: "))
        except Exception as error:
            print_exception(error)
    return False


def _plan(
    preset: str,
    own: Mapping[str, Mapping[str, Any]],
    args: Namespace,
    config: Mapping[str, Any],
    studies: list[str],
) -> Iterator[str]:
    """Say what will run, and which config asks for it."""
    if studies:
        yield f"Studies: {', '.join(_with_size(study, config[study]) for study in studies)}."
    changes = [file if keys else f"{file} (which sets no key)" for file, keys in own.items()]
    if args.config:
        changes.append("--config")
    if changes:
        yield f"Config: {', '.join(changes)}. Other keys are as in the preset {preset}."
    elif preset == "standard":
        yield "Config: the standard preset, with only the stored methods."
    else:
        scale = "the papers' full scale" if preset == "paper" else "a reduced scale"
        yield f"Config: the {preset} preset, at {scale}."
    for unused in dict.fromkeys(folder / "config.yaml" for folder in (Path.cwd(), args.directory)):
        if not own and unused.is_file():
            yield f"{_shown(unused)} is not used. To use it, give --configfile {_shown(unused)}"


def _with_size(study: str, section: Mapping[str, Any]) -> str:
    """The name of a study, and where its gene families come from if it has any."""
    if "families" not in section:
        return study
    given = section.get("dataset") or section.get("sheet") or section.get("reference")
    if isinstance(given, list):
        given = ", ".join(given)
    simulated = (
        f"{counted(section['families'], 'family', 'families')} in {section['species']} species"
    )
    sweep = f", sweeping {', '.join(section['sweep'])}" if section.get("sweep") else ""
    return f"{study} ({given or simulated}{sweep})"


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
    if len(notices) > _NOTICES_SHOWN:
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
        raise cannot_write(error.filename, error) from None
    return folder


def _as_utf8(file: str, values: Mapping[str, Any], folder: Path) -> Path:
    """A copy of a config for Snakemake, which reads only UTF-8, and again in each cluster job."""
    import yaml

    text = yaml.safe_dump(values, sort_keys=False)
    copy = _made(folder / hashlib.sha256(text.encode()).hexdigest()[:16]) / Path(file).name
    with atomic_write(copy) as stream:
        stream.write(text)
    return copy
