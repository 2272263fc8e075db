"""Options that several commands share, and how they write."""

from __future__ import annotations

import shutil
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from tempfile import SpooledTemporaryFile
from typing import IO, Any, TypeVar

import click

from reconbench.files import atomic_write, force
from reconbench.formats.rows import table_lines

_SPOOLED_BYTES = 1 << 24

Command = TypeVar("Command", bound=Callable[..., Any])


def option_group(*options: Callable[[Any], Any]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def _force(context: click.Context, option: click.Parameter, is_given: bool) -> None:
    if is_given:
        force()


def force_option(what: str) -> Callable[[Any], Any]:
    text = f"Replace {what}. An input is never replaced."
    return click.option("--force", is_flag=True, expose_value=False, callback=_force, help=text)


def tables_option(sides: str) -> Callable[[Any], Any]:
    text = f"A table of events for one side. NAME is {sides}. May be repeated."
    return click.option("--events", metavar="[NAME=]TABLE", multiple=True, help=text)


species_options = option_group(
    click.option("--species-tree", metavar="FILE", help="Default: one that comes with the trees."),
    click.option(
        "--map",
        "species_map",
        metavar="FILE",
        help="The species of each gene; or a folder or a pattern, with a map for each family.",
    ),
    click.option(
        "--species-regex",
        metavar="R",
        help="Finds the species in a gene's name: its first group, as in '_([A-Z]+)$'.",
    ),
)
trees_option = click.option(
    "--trees",
    "trees_are",
    type=click.Choice(["families", "samples"]),
    help="Whether the trees of one file are different families, or a sample of one.",
)
reading_options = option_group(
    species_options,
    click.option(
        "--events",
        metavar="TABLE",
        help="A table of the trees' events; or a folder or a pattern, with one for each family.",
    ),
    trees_option,
)
soft_polytomies_option = click.option(
    "--soft-polytomies",
    is_flag=True,
    help="In labelling, take the species tree's polytomies for speciations in unknown order.",
)
burnin_option = click.option(
    "--burnin",
    type=click.FloatRange(0),
    default=0,
    help="The share, or from 1 up the number, of each sample's first trees to leave out.",
)
family_option = click.option("--family", metavar="NAME", help="Which one, if there are several.")
costs_option = click.option(
    "--costs",
    default="2,3,1",
    show_default=True,
    metavar="D,T,L",
    help="Of a duplication, a transfer and a loss.",
)
metrics_option = partial(click.option, "-m", "--metric", "metrics", metavar="NAMES", multiple=True)
threads_option = click.option(
    "--threads", type=click.IntRange(1), metavar="N", help="Default: all usable cores."
)
parameter_options = option_group(
    click.option(
        "--alpha",
        default="1/n",
        metavar="LIST",
        help="plr's weight of paths against labels: numbers from 0 to 1, or 1/n (the default).",
    ),
    click.option(
        "--lambda",
        "lam",
        default="0",
        metavar="LIST",
        help="kc's weight of branch lengths: numbers from 0 (the default) to 1.",
    ),
    click.option(
        "--match",
        default="place",
        metavar="LIST",
        help="What makes two events the same: their place (the default), their genes, or both.",
    ),
    click.option("--normalize", is_flag=True, help="Divide by each metric's normaliser."),
    threads_option,
)
files_argument = click.argument("files", metavar="FILE...", nargs=-1, required=True)
force_file_option = force_option("a write-protected file")
output_option = option_group(
    click.option("-o", "--output", metavar="FILE", help="Default: standard output."),
    force_file_option,
)
comparison_options = option_group(
    click.option(
        "--rooted/--unrooted",
        default=None,
        help="Take roots as written, or ignore them. Default: unrooted if either tree is.",
    ),
    click.option(
        "--root",
        type=click.Choice(["midpoint", "duplications"]),
        help="Root the unrooted trees: at the midpoint, or for the fewest duplications.",
    ),
    click.option("--common-leaves", is_flag=True, help="Prune each pair to the leaves it shares."),
    click.option(
        "--label-from",
        default="file",
        metavar="SOURCE",
        help="Where events come from: file (the default), names, tag:KEY, overlap or "
        "reconciliation. Two sources, as in file,overlap, apply to A and to B.",
    ),
    species_options,
    tables_option("A or B"),
    soft_polytomies_option,
    click.option(
        "--inner-species",
        type=click.Choice(["given", "lca"]),
        default="given",
        help="Keep the species that inner nodes have (the default), or map all to the LCA.",
    ),
    click.option("--ldr", is_flag=True, help="First merge adjacent duplications in one species."),
)


@contextmanager
def open_output(path: str | None) -> Iterator[IO[str]]:
    if path is None or path == "-":
        yield sys.stdout
        sys.stdout.flush()  # a full disk must show here, not as the interpreter ends
    else:
        with atomic_write(path) as stream:
            yield stream


def print_table(path: str | None, columns: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    """All or nothing. The rows wait in a temporary file, so their number costs no memory."""
    with SpooledTemporaryFile(
        _SPOOLED_BYTES, "w+", encoding="utf-8", errors="surrogatepass", newline=""
    ) as spool:
        for line in table_lines(columns, rows):
            spool.write(line)
        spool.seek(0)
        with open_output(path) as stream:
            shutil.copyfileobj(spool, stream)


def write_lines(path: str | None, lines: Iterable[str]) -> None:
    """All or nothing, on standard output too."""
    text = "".join(f"{line}\n" for line in lines)
    with open_output(path) as stream:
        stream.write(text)


def items(text: str) -> list[str]:
    """Of a comma-separated list, each once."""
    return list(dict.fromkeys(item.strip() for item in text.split(",")))
