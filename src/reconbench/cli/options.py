"""The options that several commands share, and the functions that write their output."""

from __future__ import annotations

import shutil
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import IO, TYPE_CHECKING, Any, TypeVar

import click

from reconbench.base.advice import OptionAdvice
from reconbench.base.errors import InputError
from reconbench.base.files import atomic_write, force
from reconbench.formats.rows import table_lines

if TYPE_CHECKING:
    from reconbench.trees.tree import Tree

_SPOOLED_BYTES = 1 << 24

LABEL_FROM_HELP = (
    "Choose where the events come from: 'file' (the default) keeps those in the file, 'names' "
    "reads the names of inner nodes, 'tag:KEY' reads a tag, 'overlap' infers them from species "
    "overlap, and 'reconciliation' infers them from the species tree."
)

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
    text = f"Replace {what}. An input file is never replaced."
    return click.option("--force", is_flag=True, expose_value=False, callback=_force, help=text)


def fixed_seed_option(text: str) -> Callable[[Any], Any]:
    """A seed with a default, so that two runs give the same result."""
    return click.option(
        "--seed", type=click.IntRange(0), default=1, show_default=True, metavar="N", help=text
    )


def tables_option(sides: str) -> Callable[[Any], Any]:
    text = (
        f"Read the events of some trees from TABLE. NAME says which trees, and is {sides}. "
        "You can repeat this option."
    )
    return click.option("--events", metavar="[NAME=]TABLE", multiple=True, help=text)


species_options = option_group(
    click.option(
        "--species-tree",
        metavar="FILE",
        help="Read the species tree from FILE. By default, the one that comes with the gene trees "
        "is used.",
    ),
    click.option(
        "--map",
        "species_map",
        metavar="FILE",
        help="Read the species of each gene from FILE. It may also be a folder or a pattern, with "
        "one map for each family.",
    ),
    click.option(
        "--species-regex",
        metavar="REGEX",
        help="Find the species in each gene's name with this regular expression. Its first group "
        "is the species, as in '_([A-Z]+)$'.",
    ),
)
trees_option = click.option(
    "--trees",
    "trees_are",
    type=click.Choice(["families", "samples"]),
    help="Say whether the trees in one file are different families, or samples of one family. To "
    "make one sample of several files, give a pattern such as 'runs/{family}_{run}.txt'.",
)
reading_options = option_group(
    species_options,
    click.option(
        "--events",
        metavar="TABLE",
        help="Read the trees' events from TABLE. It may also be a folder or a pattern, with one "
        "table for each family.",
    ),
    trees_option,
)
soft_polytomies_option = click.option(
    "--soft-polytomies",
    is_flag=True,
    help="When events are inferred, treat a polytomy of the species tree as several speciations "
    "in an unknown order.",
)
burnin_option = click.option(
    "--burnin",
    type=click.FloatRange(0),
    default=0,
    metavar="NUMBER",
    help="Drop trees from the start of each sample. A value below 1 is a share of the sample, "
    "and any other value is a number of trees.",
)
family_option = click.option(
    "--family", metavar="NAME", help="Use the family with this name, if there are several."
)
costs_option = click.option(
    "--costs",
    default="2,3,1",
    show_default=True,
    metavar="D,T,L",
    help="Set the costs of a duplication, a transfer and a loss.",
)
metrics_option = partial(click.option, "-m", "--metric", "metrics", metavar="NAMES", multiple=True)
threads_option = click.option(
    "--threads",
    type=click.IntRange(1),
    metavar="N",
    help="Use N cores. By default, all available cores are used.",
)
parameter_options = option_group(
    click.option(
        "--alpha",
        default="1/n",
        metavar="LIST",
        help="Set the weight that plr gives to paths, as against labels. Give numbers from 0 to 1, "
        "separated by commas. The default is 1/n, where n is the number of species.",
    ),
    click.option(
        "--lambda",
        "lam",
        default="0",
        metavar="LIST",
        help="Set the weight that kc gives to branch lengths. Give numbers from 0 to 1, separated "
        "by commas. The default is 0.",
    ),
    click.option(
        "--match",
        default="place",
        metavar="LIST",
        help="Choose what two events must share to count as the same: their 'place' in the species "
        "tree (the default), their 'genes', or 'both'. With 'donor' or 'recipient', transfers "
        "need to share only that species.",
    ),
    click.option(
        "--normalize",
        is_flag=True,
        help="Divide each distance by its metric's normaliser, so that trees of different sizes "
        "can be compared.",
    ),
    threads_option,
)
files_argument = click.argument("files", metavar="FILE...", nargs=-1, required=True)
force_file_option = force_option("the output file even if it is write-protected")
output_folder_option = option_group(
    click.option(
        "-o",
        "--output",
        metavar="FOLDER",
        help="Also write all tables, the figures and report.html to FOLDER.",
    ),
    force_option("files in the output folder that reconbench did not write"),
)
output_option = option_group(
    click.option(
        "-o", "--output", metavar="FILE", help="Write to FILE instead of standard output."
    ),
    force_file_option,
)
comparison_options = option_group(
    click.option(
        "--rooted/--unrooted",
        default=None,
        help="Use the roots as they are written, or ignore them. By default, two trees are "
        "compared as unrooted if either of them is unrooted.",
    ),
    click.option(
        "--root",
        type=click.Choice(["midpoint", "duplications"]),
        help="Root each unrooted tree at its midpoint, or where it needs the fewest duplications.",
    ),
    click.option(
        "--common-leaves",
        is_flag=True,
        help="Prune each pair of trees to the leaves that both have.",
    ),
    click.option(
        "--label-from",
        default="file",
        metavar="SOURCE",
        help=f"{LABEL_FROM_HELP} Two sources, as in file,overlap, apply to A and to B.",
    ),
    species_options,
    tables_option("A or B"),
    soft_polytomies_option,
    click.option(
        "--inner-species",
        type=click.Choice(["given", "lca"]),
        default="given",
        help="Keep the species that the file gives to inner nodes (the default), or replace them "
        "by the LCA mapping.",
    ),
    click.option(
        "--ldr",
        is_flag=True,
        help="Merge adjacent duplications in the same species before comparing the trees.",
    ),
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
    """Write a table, or nothing at all if computing a row fails.

    The rows wait in a temporary file, so a long table needs little memory.
    """
    with SpooledTemporaryFile(
        _SPOOLED_BYTES, "w+", encoding="utf-8", errors="surrogatepass", newline=""
    ) as spool:
        for line in table_lines(columns, rows):
            spool.write(line)
        spool.seek(0)
        with open_output(path) as stream:
            shutil.copyfileobj(spool, stream)


def write_lines(path: str | None, lines: Iterable[str]) -> None:
    """Write all the lines, or nothing at all if computing one of them fails."""
    text = "".join(f"{line}\n" for line in lines)
    with open_output(path) as stream:
        stream.write(text)


def items(text: str) -> list[str]:
    """Split a comma-separated list, and drop repeated items."""
    return list(dict.fromkeys(item.strip() for item in text.split(",")))


def chosen_tree(trees: list[Tree], number: int | None, option: str) -> Tree:
    """Pick a tree by its number, counted from 1. A single tree needs no number."""
    if len(trees) <= 1:
        return trees[0]
    if number is not None and 1 <= number <= len(trees):
        return trees[number - 1]
    files = list(dict.fromkeys(tree.source for tree in trees))
    raise InputError(
        f"{files[0] if len(files) == 1 else Path(files[0]).parent} holds {len(trees)} trees.",
        f"Choose one by number, as in {option}.",
        OptionAdvice("{} chooses a family by its name.", ("--family",)),
    )
