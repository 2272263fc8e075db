"""`reconbench explain`."""

from __future__ import annotations

import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from reconbench.base.errors import InputError
from reconbench.cli.options import (
    chosen_tree,
    comparison_options,
    family_option,
    force_file_option,
    write_lines,
)
from reconbench.evaluation.comparison_settings import ComparisonSettings
from reconbench.metrics.settings import MATCHES
from reconbench.metrics.table import find_metric

if TYPE_CHECKING:
    from reconbench.trees.tree import Tree


@dataclass(frozen=True, kw_only=True)
class ExplainSettings(ComparisonSettings):
    """The arguments of the command. Its help describes each of them."""

    a: str
    b: str | None
    numbers: tuple[int, int] | None
    family: str | None
    method: str | None
    metric: str
    alpha: str
    match: str
    figure: str | None


class _Pair(NamedTuple):
    a: Tree
    b: Tree
    species_tree: Tree | None
    rooted: bool | None


def _pair_from_results(settings: ExplainSettings) -> _Pair:
    """The two trees that a benchmark scored, with the rooting that it used."""
    from reconbench.evaluation.scored_trees import stored_pair
    from reconbench.explanations.explanation import with_bare_nodes_as_a_kind
    from reconbench.formats import read_species_tree

    given = None if settings.species_tree is None else read_species_tree(settings.species_tree)
    stored = stored_pair(Path(settings.a), settings.family, settings.method)
    rooted = settings.rooted
    if rooted is None and not find_metric(settings.metric).needs_root:
        rooted = stored.rooted
    a, b = stored.reference, stored.inferred
    if settings.metric == "lrf":
        a, b = with_bare_nodes_as_a_kind(a), with_bare_nodes_as_a_kind(b)
    return _Pair(a=a, b=b, species_tree=given or stored.species_tree, rooted=rooted)


def _pair_from_files(file_a: str, file_b: str, settings: ExplainSettings) -> _Pair:
    from reconbench.evaluation.compared_trees import listed_sides, prepared
    from reconbench.families.file_order import titled_trees

    if settings.method is not None:
        raise InputError(
            "--method chooses a tree from a folder of results, but two files were given.",
            "Leave out --method, or give only the folder.",
        )
    reader, listed = listed_sides([[file_a], [file_b]], settings)
    sides = [titled_trees(reader, side, settings.family) for side in listed]
    trees_a, trees_b = prepared(sides, reader.species_tree, settings)
    number_a, number_b = settings.numbers or (None, None)
    return _Pair(
        a=chosen_tree(trees_a, number_a, "--trees 3 1"),
        b=chosen_tree(trees_b, number_b, "--trees 3 1"),
        species_tree=reader.species_tree,
        rooted=settings.rooted,
    )


@click.command(short_help="Show where the distance between two trees comes from.")
@click.argument("a")
@click.argument("b", required=False)
@click.option(
    "-m",
    "--metric",
    metavar="NAME",
    default="lrf",
    show_default=True,
    help="Explain this metric, which must be one of those listed above.",
)
@click.option(
    "--figure",
    metavar="FILE",
    help="Draw both trees, and mark their differences. FILE ends in .png, .pdf or .svg.",
)
@click.option(
    "--trees",
    "numbers",
    type=(int, int),
    metavar="I J",
    help="If a file holds several trees, compare tree I of A with tree J of B. The first is 1.",
)
@family_option
@click.option(
    "--method", metavar="NAME", help="Take the tree of this method from a folder of results."
)
@comparison_options
@force_file_option
@click.option(
    "--alpha",
    default="1/n",
    metavar="A",
    help="Set the weight of paths against labels in plr, from 0 to 1. The default is 1/n, where n "
    "is the number of species.",
)
@click.option(
    "--match",
    type=click.Choice(MATCHES),
    default="place",
    help="Choose what makes two events the same in an event score: their place in the species "
    "tree (the default), the genes below them, both, or only a transfer's donor or recipient.",
)
def command(**arguments: Any) -> None:
    """Show where the distance between the tree in file A and the tree in file B comes from.

    What is shown depends on the metric:

    \b
      lrf, elrf, elrf_exact,  The islands, which are the regions where the trees
      elrf_upper              differ, and the cost of each. All but elrf also
                              list the edits that turn A into B.
      plr                     What each node adds to the distance.
      cid, pid, msid, nye,    Which splits or clusters were paired, and the cost
      ms, cm                  of each pair.
      loss_f1 and the other   Which events are in both trees, only in A, and
      event scores            only in B.

    If you give only A, it must be the folder of a benchmark's results. The command then explains
    the two trees that were scored for --family and --method.

    \b
    Examples:
      reconbench explain true.nhx inferred.nhx --figure differences.png
      reconbench explain true.nhx inferred.nhx -m plr --species-tree species.nwk
      reconbench explain results/custom/benchmark --family F0007 --method nj
    """
    from reconbench.explanations.explanation import explain
    from reconbench.explanations.text import explanation_lines
    from reconbench.families.tree_titles import tree_title

    settings = ExplainSettings(**arguments)
    if settings.b is None:
        pair = _pair_from_results(settings)
    else:
        pair = _pair_from_files(settings.a, settings.b, settings)
    found = explain(
        pair.a,
        pair.b,
        settings.metric,
        pair.rooted,
        species_tree=pair.species_tree,
        alpha=settings.alpha,
        match=settings.match,
        common_leaves=settings.common_leaves,
        ldr=settings.ldr,
        inner_species=settings.inner_species,
    )
    title_a, title_b = tree_title(pair.a), tree_title(pair.b)
    if settings.figure is not None:
        from reconbench.reporting.explanation import save_explanation

        # A figure has little room, so the folders that both paths begin with are left out.
        shared = os.path.commonprefix([pair.a.source, pair.b.source])  # noqa: RUF071, cut below
        start = shared.rfind(os.sep) + 1
        titles = f"A: {title_a[start:]}", f"B: {title_b[start:]}"
        save_explanation(found, settings.figure, titles)
    write_lines(None, explanation_lines(found, (title_a, title_b)))
