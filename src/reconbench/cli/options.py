"""Options that several commands share, and the reading of trees under them."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO, TYPE_CHECKING, Any, TypeVar

import click

from reconbench.errors import InputError, notice
from reconbench.files import atomic_write
from reconbench.formats.rows import marked_as_text

if TYPE_CHECKING:
    from reconbench.trees.tree import Tree

Command = TypeVar("Command", bound=Callable[..., Any])


def option_group(*options: Callable[[Any], Any]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


species_options = option_group(
    click.option("--species-tree", metavar="FILE", help="Default: one in the gene trees' file."),
    click.option("--map", "species_map", metavar="FILE", help="The species of each gene."),
    click.option(
        "--species-regex",
        metavar="R",
        help="Finds the species in a gene's name: its first group, as in '_([A-Z]+)$'.",
    ),
)
output_option = click.option("-o", "--output", metavar="FILE", help="Default: standard output.")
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
    else:
        with atomic_write(path) as stream:
            yield stream


def table_cell(text: str) -> str:
    """Text for a TSV field, quoted if it would break the row."""
    text = marked_as_text(text)
    if any(character in text for character in '\t\r\n"'):
        return '"' + text.replace('"', '""') + '"'
    return text


def number_text(value: float) -> str:
    return f"{value:.15g}" if value == value else "NaN"


class TreeReader:
    """Reads gene trees, and gives them the species, root and events that the options ask for."""

    def __init__(
        self,
        species_tree: str | None = None,
        species_map: str | None = None,
        species_regex: str | None = None,
    ) -> None:
        from reconbench.formats import read_species_tree

        self.species_tree = None if species_tree is None else read_species_tree(species_tree)
        self._pattern = species_regex
        self._mapping = None
        if species_map is not None:
            from reconbench.formats.maps import read_map

            self._mapping = read_map(species_map)

    def read(self, path: str) -> list[Tree]:
        from reconbench.formats import read_trees
        from reconbench.reconciliation.species import assign_species

        return [assign_species(tree, self._mapping, self._pattern) for tree in read_trees(path)]

    def rooted(self, tree: Tree, method: str) -> Tree:
        """Root at the `midpoint` or by `duplications`."""
        from reconbench.reconciliation.rooting import root_by

        return root_by(tree, method, self.species_tree)

    def labelled(self, tree: Tree, source: str) -> Tree:
        if source == "file":
            return tree
        from reconbench.reconciliation.labelling import label_from

        labelled = label_from(tree, source, self.species_tree)
        if tree.has_events and source in ("overlap", "reconciliation"):
            notice(f"{tree.source}: the file's own events were replaced by those of {source}.")
        return labelled

    def read_for_comparison(
        self, paths: list[str], rooted: bool | None, root: str | None, label_from: str
    ) -> list[list[Tree]]:
        sources = label_from.split(",")
        if len(sources) not in (1, len(paths)):
            raise InputError(f"--label-from {label_from}: give one source, or one for each file.")
        if paths.count("-") > 1:
            raise InputError("standard input can be read only once. Save one side to a file.")

        def ready(tree: Tree, source: str) -> Tree:
            if not tree.rooted and root:
                tree = self.rooted(tree, root)
            elif not tree.rooted and rooted:
                tree = tree.replace(declared_rooted=True)
            return self.labelled(tree, source)

        return [
            [ready(tree, source) for tree in numbered(self.read(path))]
            for path, source in zip(paths, sources * len(paths), strict=False)
        ]


def numbered(trees: list[Tree]) -> list[Tree]:
    """Number the trees of a file, unless their own names tell them apart."""
    names = {tree.name for tree in trees}
    if len(trees) == 1 or (len(names) == len(trees) and "" not in names):
        return trees
    return [tree.replace(name=str(number)) for number, tree in enumerate(trees, 1)]


def tree_title(tree: Tree) -> str:
    return f"{tree.source}:{tree.name}" if tree.name else tree.source
