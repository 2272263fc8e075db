"""`reconbench reconcile`."""

from typing import Any

import click

from reconbench.cli.options import (
    costs_option,
    files_argument,
    output_option,
    reading_options,
    write_lines,
)
from reconbench.progress import progress


@click.command(short_help="Reconcile gene trees with a species tree, by parsimony.")
@files_argument
@click.option(
    "--model",
    type=click.Choice(["dl", "dtl"]),
    default="dl",
    show_default=True,
    help="Duplications and losses, or transfers too.",
)
@costs_option
@click.option(
    "--correct",
    type=float,
    metavar="SUPPORT",
    help="First rearrange the branches with less support, and resolve polytomies, at least cost.",
)
@click.option("--rooted/--unrooted", default=None, help="Keep each root, or find the cheapest.")
@click.option(
    "--to",
    "file_format",
    type=click.Choice(["nhx", "recphyloxml"]),
    help="Default: recphyloxml for an output in .xml or .recphyloxml, else nhx.",
)
@reading_options
@output_option
def command(
    files: tuple[str, ...],
    model: str,
    costs: str,
    correct: float | None,
    rooted: bool | None,
    file_format: str | None,
    output: str | None,
    **species: Any,
) -> None:
    """Write the reconciliation of least cost of each tree, in files or folders.

    A rooted tree keeps its root, and an unrooted one takes its cheapest.

    \b
    Examples:
      reconbench reconcile family.nwk --species-tree species.nwk --model dtl -o family.xml
      reconbench reconcile fasttree.nwk --species-tree species.nwk --correct 0.9
    """
    from reconbench.cli.reading import TreeReader
    from reconbench.formats.writing import format_of, tree_lines
    from reconbench.reconciliation.embedded import embedded_species_tree
    from reconbench.reconciliation.reconcile import checked_costs, reconcile, with_optima
    from reconbench.trees.supports import on_one_scale

    reader, prices = TreeReader(**species), checked_costs(costs.split(","))
    trees, with_names = reader.for_writing(files, output)
    trees = trees if correct is None else on_one_scale(trees)
    species_tree = reader.species_tree or embedded_species_tree(trees, "reconciling")
    if rooted is not None:
        trees = [tree.replace(declared_rooted=rooted) for tree in trees]
    with progress("Reconciling", len(trees)) as advance:
        for at, tree in enumerate(trees):
            found = reconcile(tree, species_tree, model, prices, correct)
            trees[at] = with_optima(found, tree, model, prices)
            advance(1)
    file_format = file_format or format_of(output)
    file_format = "recphyloxml" if file_format == "phyloxml" else file_format
    write_lines(output, tree_lines(trees, file_format, species_tree, with_names))
