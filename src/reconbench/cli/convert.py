"""`reconbench convert`."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

import click

from reconbench.cli.options import TreeReader, open_output, output_option, species_options
from reconbench.errors import InputError, notice, some_of

if TYPE_CHECKING:
    from reconbench.trees.tree import Tree

_FORMAT_OF_SUFFIX = {
    ".nwk": "newick",
    ".newick": "newick",
    ".xml": "phyloxml",
    ".phyloxml": "phyloxml",
}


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
        notice(f"--keep: no leaf or species is called {some_of(sorted(unused))}.")
    return pruned


def _lines(trees: list[Tree], file_format: str) -> Iterable[str]:
    from reconbench.formats.phyloxml import phyloxml_lines

    if file_format == "phyloxml":
        return phyloxml_lines(trees)
    if file_format == "newick" and any(tree.species.given.any() for tree in trees):
        notice("plain Newick has no place for species; NHX and phyloXML keep them.")
    return (tree.to_nhx() if file_format == "nhx" else tree.to_newick() for tree in trees)


@click.command(short_help="Write trees in another format; root, label or prune them.")
@click.argument("file")
@click.option(
    "--to",
    "file_format",
    type=click.Choice(["nhx", "newick", "phyloxml"]),
    help="Default: newick for an output in .nwk or .newick, phyloxml for .xml, else nhx.",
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
@species_options
@output_option
def command(
    file: str,
    file_format: str | None,
    root: str | None,
    outgroup: str | None,
    rooted: bool | None,
    label_from: str,
    keep: str | None,
    output: str | None,
    **species: str | None,
) -> None:
    """Write the trees of FILE as NHX, Newick or phyloXML.

    On the way they are rooted, then labelled, then pruned, if you ask. NAMES is a comma-separated
    list, or @FILE for one name a line.

    \b
    Examples:
      reconbench convert reconciled.xml -o reconciled.nhx
      reconbench convert inferred.nwk --root duplications --label-from reconciliation \\
          --species-tree species.nwk --keep HUMAN,MOUSE,CHICK
    """
    from reconbench.trees.rooting import root_on_outgroup

    if sum(choice is not None for choice in (root, outgroup, rooted)) > 1:
        raise InputError("give only one of --root, --outgroup, --rooted and --unrooted.")
    reader = TreeReader(**species)
    trees = reader.read(file)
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
    file_format = file_format or _FORMAT_OF_SUFFIX.get(Path(output or "").suffix.lower(), "nhx")
    text = "".join(f"{line}\n" for line in _lines(trees, file_format))
    with open_output(output) as stream:
        stream.write(text)
