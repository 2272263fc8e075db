"""`reconbench score`."""

import os
import sys
from pathlib import Path
from typing import Any

import click

from reconbench.cli.options import (
    burnin_option,
    force_option,
    items,
    metrics_option,
    parameter_options,
    print_table,
    species_options,
    tables_option,
    trees_option,
)
from reconbench.errors import InputError
from reconbench.families.sources import TreesAre
from reconbench.files import printable


def named_methods(methods: tuple[str, ...]) -> dict[str, str]:
    named: dict[str, str] = {}
    for given in methods:
        name, is_named, side = given.partition("=")
        if not is_named or os.path.exists(given):  # noqa: PTH110, which never raises
            start, is_pattern, _ = (side := given).partition("{family}")
            name = Path(start + "_" * bool(is_pattern)).absolute().parts[-1 - bool(is_pattern)]
        if not name or printable(name) in named:
            raise InputError(
                "each method needs a name of its own.", f"Write NAME={side}", place=given
            )
        named[printable(name)] = side
    return named


@click.command(short_help="Rank methods against reference trees, over many families.")
@click.argument("reference")
@click.argument("methods", metavar="[NAME=]METHOD...", nargs=-1, required=True)
@metrics_option(help="Comma-separated. Default: rf, with lrf and plr as far as the trees allow.")
@species_options
@tables_option("that of a method, or reference")
@trees_option
@parameter_options
@click.option("--unrooted", is_flag=True, help="Ignore the roots, where a metric allows it.")
@burnin_option
@click.option(
    "--sample",
    type=click.Choice(["mean", "mcc", "consensus"]),
    default="mean",
    help="Score a sample by the mean over its trees (the default), by its maximum clade "
    "credibility tree, or by its majority-rule consensus.",
)
@click.option(
    "--method-species-tree",
    metavar="[NAME=]FILE",
    multiple=True,
    help="The species tree that the methods had, or that one of them had, if not the true one.",
)
@click.option(
    "--control",
    "controls",
    metavar="NAME",
    multiple=True,
    help="Show this method to give the scores a scale, and do not rank it.",
)
@click.option(
    "--min-finished",
    type=click.FloatRange(0, 1),
    default=0.9,
    show_default=True,
    help="The share of the families that a method must finish to be ranked.",
)
@click.option("--seed", type=click.IntRange(0), default=1, help="For the permutation tests.")
@click.option("-o", "--output", metavar="FOLDER", help="Write all tables, figures and a report.")
@force_option("your own files in the output folder")
def command(
    reference: str,
    methods: tuple[str, ...],
    metrics: tuple[str, ...],
    events: tuple[str, ...],
    method_species_tree: tuple[str, ...],
    trees_are: TreesAre,
    **options: Any,
) -> None:
    """Print a leaderboard of each METHOD's trees against those of the REFERENCE.

    Each is a folder, a pattern with {family}, or one file of trees. Families pair up by name.
    Several trees for one family are a sample. A terminal gets the leaderboard
    in short, and a pipe or a file all its columns, tab-separated.

    \b
    Examples:
      reconbench score truth/ generax=out/ ale/ --species-tree species.nwk
      reconbench score truth/ 'mine=runs/{family}/best.nwk' -m rf --normalize --output ranked
    """
    from reconbench.evaluation.inputs import reference_name
    from reconbench.evaluation.score import score
    from reconbench.families.tables_of_sides import by_side
    from reconbench.reporting.leaderboard import footnote, readable
    from reconbench.scoring.ranking import Standing

    options |= {key: items(options[key]) for key in ("alpha", "lam", "match")}
    named = named_methods(methods)
    tables = by_side(events, [reference_name(named), *named])
    chosen = items(",".join(metrics)) if metrics else None
    options["method_species_tree"] = by_side(method_species_tree, list(named))
    board = score(reference, named, chosen, events=tables, trees=trees_are, **options)
    if sys.stdout.isatty():
        standings = list(map(Standing._make, board.itertuples(index=False)))
        click.echo(f"{readable(standings).to_string(index=False)}\n{footnote(standings)}".rstrip())
    else:
        print_table(None, list(board.columns), board.astype(object).fillna("").values.tolist())
    if options["output"]:
        click.echo(f"The report is {Path(options['output'], 'report.html')}", err=True)
