"""`reconbench convert`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import click

from reconbench.cli.options import (
    files_argument,
    output_option,
    reading_options,
    soft_polytomies_option,
    write_lines,
)
from reconbench.errors import InputError, remark, some_of

if TYPE_CHECKING:
    from reconbench.trees.tree import Tree


def _names(given: str) -> set[str]:
    """A comma-separated list, or the lines of the file `@path`."""
    from reconbench.formats.text import read_text

    items = read_text(given[1:]).split("\n") if given.startswith("@") else given.split(",")
    return {item.strip() for item in items} - {""}


def _pruned(trees: list[Tree], wanted: set[str]) -> list[Tree]:
    from reconbench.trees.edit import prune

    pruned, unused = [], set(wanted)
    for tree in trees:
        leaves = list(zip(tree.leaf_names, tree.species.take(tree.leaves), strict=True))
        pruned.append(prune(tree, [leaf[0] for leaf in leaves if wanted.intersection(leaf)]))
        unused.difference_update(*leaves)
    if unused:
        remark(f"--keep: no leaf or species is called {some_of(sorted(unused))}.")
    return pruned


@click.command(short_help="Write trees in another format; root, label or prune them.")
@files_argument
@click.option(
    "--to",
    "file_format",
    type=click.Choice(["nhx", "newick", "nexus", "phyloxml", "recphyloxml"]),
    help="Default: by the output's ending (.nwk, .nex, .xml, .recphyloxml), else nhx.",
)
@click.option(
    "--root",
    type=click.Choice(["midpoint", "duplications"]),
    help="Root anew: at the midpoint, or for the fewest duplications.",
)
@click.option("--outgroup", metavar="NAMES", help="Root on the branch to these leaves.")
@click.option(
    "--rooted/--unrooted", default=None, help="Declare the trees so, as they are written."
)
@click.option(
    "--label-from",
    default="file",
    metavar="SOURCE",
    help="file (the default), names, tag:KEY, overlap or reconciliation.",
)
@click.option("--keep", metavar="NAMES", help="Prune to these leaves and species.")
@reading_options
@soft_polytomies_option
@output_option
def command(
    files: tuple[str, ...],
    file_format: str | None,
    root: str | None,
    outgroup: str | None,
    rooted: bool | None,
    label_from: str,
    keep: str | None,
    output: str | None,
    **species: Any,
) -> None:
    """Write the trees of files or folders as NHX, Newick, NEXUS, phyloXML or recPhyloXML.

    On the way they are rooted, then labelled, then pruned, if you ask. NAMES is a comma-separated
    list, or @FILE for one name a line.

    \b
    Examples:
      reconbench convert reconciled.xml -o reconciled.nhx
      reconbench convert inferred.nwk --root duplications --label-from reconciliation \\
          --species-tree species.nwk --keep HUMAN,MOUSE,CHICK
    """
    from reconbench.cli.reading import TreeReader
    from reconbench.formats.writing import format_of, tree_lines
    from reconbench.trees.rooting import root_on_outgroup

    if sum(choice is not None for choice in (root, outgroup, rooted)) > 1:
        raise InputError("give only one of --root, --outgroup, --rooted and --unrooted.")
    reader = TreeReader(**species)
    trees, with_names = reader.for_writing(files, output)
    if root is not None:
        trees = [reader.rooted(tree, root) for tree in trees]
    elif outgroup is not None:
        leaves = _names(outgroup)
        trees = [root_on_outgroup(tree, leaves) for tree in trees]
    elif rooted is not None:
        trees = [tree.replace(declared_rooted=rooted) for tree in trees]
    trees = [reader.labelled(tree, label_from) for tree in trees]
    if keep is not None:
        trees = _pruned(trees, _names(keep))
    write_lines(
        output, tree_lines(trees, file_format or format_of(output), reader.species_tree, with_names)
    )
