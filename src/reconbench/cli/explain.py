"""`reconbench explain`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from reconbench.cli.options import comparison_options, family_option, force_file_option, write_lines
from reconbench.errors import InputError
from reconbench.metrics.settings import MATCHES, InnerSpecies
from reconbench.metrics.table import find_metric


@click.command(short_help="Show why two trees are as far apart as they are.")
@click.argument("a")
@click.argument("b", required=False)
@click.option("-m", "--metric", metavar="NAME", default="lrf", show_default=True)
@click.option("--figure", metavar="FILE", help="Draw both trees, as .png, .pdf or .svg.")
@click.option(
    "--trees",
    "numbers",
    type=(int, int),
    metavar="I J",
    help="Which tree of A and which of B, from 1, if a file has several.",
)
@family_option
@click.option("--method", metavar="NAME", help="Whose tree to take from a folder of results.")
@comparison_options
@force_file_option
@click.option("--alpha", default="1/n", metavar="A", help="plr's weight of paths. Default: 1/n.")
@click.option("--match", type=click.Choice(MATCHES), default="place", help="For event scores.")
def command(
    a: str,
    b: str | None,
    metric: str,
    figure: str | None,
    numbers: tuple[int, int] | None,
    family: str | None,
    method: str | None,
    events: tuple[str, ...],
    rooted: bool | None,
    root: str | None,
    common_leaves: bool,
    label_from: str,
    inner_species: InnerSpecies,
    ldr: bool,
    alpha: str,
    match: str,
    **species: Any,
) -> None:
    """Show why the tree in file A and the tree in file B are as far apart as they are.

    For lrf and elrf, lists the islands that differ and what each costs; for lrf, elrf_exact and
    elrf_upper also an edit script. For plr, lists each node's share; for cid, pid, msid, nye, ms
    and cm the matching; and for an event score such as loss_f1 what is found, missed and false.

    With one argument, A is the folder of a benchmark's results, and the trees are those that it
    scored for --family and --method.

    \b
    Examples:
      reconbench explain true.nhx inferred.nhx --figure differences.png
      reconbench explain true.nhx inferred.nhx -m plr --species-tree species.nwk
      reconbench explain results/custom/benchmark --family F0007 --method nj
    """
    from reconbench.cli.comparing import Preparation, listed_sides, prepared
    from reconbench.cli.reading import TreeReader, chosen_tree, tree_title
    from reconbench.explanations.explanation import explain, with_bare_nodes_as_a_kind
    from reconbench.explanations.text import explanation_lines

    reader = TreeReader(**species)
    if b is None:
        from reconbench.cli.stored import stored_pair

        first, second, own_species_tree, was_rooted = stored_pair(Path(a), family, method)
        reader.species_tree = reader.species_tree or own_species_tree
        if rooted is None and not find_metric(metric).needs_root:
            rooted = was_rooted
        if metric == "lrf":
            first, second = map(with_bare_nodes_as_a_kind, (first, second))
    elif method is not None:
        raise InputError("--method is for one folder of results.", "Leave it out, or leave out B.")
    else:
        sides = [reader.chosen(side, family) for side in listed_sides(reader, [[a], [b]], events)]
        files = prepared(reader, sides, Preparation(rooted, root, label_from))
        first, second = map(chosen_tree, files, numbers or (None, None), ["--trees 3 1"] * 2)
    found = explain(
        first,
        second,
        metric,
        rooted,
        species_tree=reader.species_tree,
        alpha=alpha,
        match=match,
        common_leaves=common_leaves,
        ldr=ldr,
        inner_species=inner_species,
    )
    titles = tree_title(first), tree_title(second)
    if figure is not None:
        from reconbench.reporting.explanation import save_explanation

        save_explanation(found, figure, (f"A: {titles[0]}", f"B: {titles[1]}"))
    write_lines(None, explanation_lines(found, titles))
