"""`reconbench inspect`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

from reconbench.cli.options import files_argument, output_option, print_table, reading_options
from reconbench.errors import counted, notice, remark, some_of
from reconbench.files import printable

if TYPE_CHECKING:
    from reconbench.families.sources import Listing
    from reconbench.trees.tree import Tree

COLUMNS = (
    *("tree", "format", "leaves", "duplications", "speciations", "transfers", "losses"),
    *("unlabelled", "other_events", "rooting", "species", "repeated_leaves", "family"),
)
FILE_COLUMNS = ("file", "use", "family")
_USES = {
    "species_tree": "species tree",
    "full_species_tree": "species tree with its extinct species",
    "gene_tree": "gene tree",
    "events": "events",
    "species_map": "map",
}


def _counts(tree: Tree) -> tuple[object, ...]:
    import numpy as np

    from reconbench.trees.events import DUPLICATION, EVENT_NAMES, NO_EVENT, SPECIATION, TRANSFER

    events = np.bincount(tree.event[~tree.is_leaf], minlength=len(EVENT_NAMES))
    if tree.repeated_leaves:
        example = f"More than one leaf is called {some_of(tree.repeated_leaves)}."
        notice(
            "repeated_leaves", "some leaves have the same name.", example=example, place=tree.place
        )
    return (
        *(tree.format, len(tree.leaves)),
        *(*events[[DUPLICATION, SPECIATION, TRANSFER]], tree.losses, events[NO_EVENT]),
        events[len(EVENT_NAMES) :].sum(),
        "rooted" if tree.rooted else "unrooted",
        len(set(tree.species.take(tree.leaves).codes()[0]) - {""}),
        len(tree.repeated_leaves),
    )


def _file_rows(listing: Listing) -> Iterator[tuple[str, str, str]]:
    """A file that several families share has no family."""
    families: dict[tuple[str, str], list[str]] = {}
    for source in listing.sources:
        beside = [(getattr(source, field), use) for field, use in _USES.items()]
        for file, use in (*((file, "trees") for file in source.files), *beside):
            if file:
                families.setdefault((file, use), []).append(source.name)
    for (file, use), names in families.items():
        yield printable(file), use, names[0] if len(names) == 1 else ""
    for file, reason in listing.passed_over:
        yield printable(file), f"passed over: {reason}", ""


def _tell_of_files(listing: Listing) -> None:
    by_use: dict[str, list[str]] = {}
    for file, use, _ in _file_rows(listing):
        by_use.setdefault(use, []).append(file)
    for use, files in by_use.items():
        remark(f"{counted(len(files), 'file')}, {use}: {some_of(files, 2)}.")
    remark("--files lists each of them.")


@click.command(short_help="Show what is understood of files and folders of trees.")
@files_argument
@click.option("--files", "by_file", is_flag=True, help="List the files taken and passed over.")
@reading_options
@output_option
def command(files: tuple[str, ...], by_file: bool, output: str | None, **species: Any) -> None:
    """Show what is understood of each tree, as a tab-separated table.

    Counts are of the tree as it will be compared, without loss tips and unary nodes. `species`
    counts those that the file gives for leaves. Guesses go to standard error, with a summary of
    the files in a folder that were taken and passed over.

    \b
    Examples:
      reconbench inspect families/
      reconbench inspect alerax_out/ --files
    """
    from reconbench.cli.reading import TreeReader, numbered, tree_title
    from reconbench.files import is_folder

    reader = TreeReader(**species)
    listing = reader.listing(files)
    if by_file:
        print_table(output, FILE_COLUMNS, _file_rows(listing))
        return
    if any(map(is_folder, files)):
        _tell_of_files(listing)
    rows = []
    for trees, families in reader.reader.named_by_file(listing):
        for tree, family in zip(numbered(trees), families, strict=True):
            rows.append((tree_title(tree), *_counts(tree), family))
    print_table(output, COLUMNS, rows)
