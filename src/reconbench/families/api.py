"""The library's ways to read trees and families. Each loads only what it needs."""

import os
from dataclasses import replace

from reconbench import formats
from reconbench.errors import InputError, distinct_notices
from reconbench.families.family import Family
from reconbench.families.sources import TreesAre
from reconbench.formats.text import StrPath
from reconbench.trees.supports import on_one_scale
from reconbench.trees.tree import Tree


def read_trees(path: StrPath, *, events: StrPath | None = None) -> list[Tree]:
    """Every tree of a file in a common format or a program's own; `-` is standard input.

    The format and the encoding are found from the content, which may be gzipped. Guesses are
    logged as notices.

    Args:
        path: the file.
        events: a table that gives the events of the trees' named inner nodes.

    Raises:
        InputError: unless the file holds at least one tree.
    """
    with distinct_notices():
        if events is None:
            trees = formats.read_tree_file(path)
        else:
            from reconbench.families.listing import file_listing
            from reconbench.families.reader import FamilyReader

            reader = FamilyReader()
            listing = reader.with_events(file_listing(os.fspath(path)), os.fspath(events))
            trees = [tree for own in reader.trees_by_file(listing) for tree in own]
        return on_one_scale(trees) if len(trees) > 1 else trees


def read_families(
    source: StrPath,
    *,
    trees: TreesAre = None,
    species_tree: Tree | StrPath | None = None,
    species_map: StrPath | None = None,
    species_regex: str | None = None,
    events: StrPath | None = None,
    burnin: float = 0,
) -> dict[str, Family]:
    """The gene families of a folder, a pattern, a file or a sample sheet, by name.

    They are found as the commands find them. A known program's folder needs no other argument.

    Args:
        source: a path, or a pattern that holds `{family}`.
        trees: "families" or "samples", to say what the trees of one file are.
        species_tree: one to use in place of any that comes with the families.
        species_map: a map of genes to species; or a folder or a pattern with one for each family.
        species_regex: a regular expression that finds the species in a gene's name.
        events: a table of events; or a folder or a pattern with one for each family.
        burnin: the share, or from 1 up the number, of each sample's first trees to leave out.

    Raises:
        InputError: if a family cannot be read, or it is not clear which files are the families.
    """
    from reconbench.families.reader import FamilyReader
    from reconbench.reconciliation.placing import with_species_tree

    reader, found = FamilyReader(trees, burnin), dict[str, Family]()
    besides = [p for p in (species_tree, species_map, events) if p and not isinstance(p, Tree)]
    with distinct_notices():
        if species_tree is not None and not isinstance(species_tree, Tree):
            species_tree = formats.read_species_tree(species_tree)
        listing = reader.listing([os.fspath(source)], [os.fspath(path) for path in besides])
        if events is not None:
            listing = reader.with_events(listing, os.fspath(events))
        map_path = None if species_map is None else os.fspath(species_map)
        listing = reader.with_one_scale(reader.with_species(listing, map_path, species_regex))
        for family in reader.families(listing):
            if species_tree is not None:
                own = tuple(with_species_tree(tree, species_tree) for tree in family.trees)
                family = replace(family, trees=own, species_tree=species_tree)
            if found.setdefault(family.name, family) is not family:
                raise InputError(
                    f"two files hold a family called {family.name!r}.",
                    "Read each file by itself.",
                    place=source,
                )
    return found
