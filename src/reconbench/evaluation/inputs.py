"""From the paths that a user gives to the paired families of every side."""

import os
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from reconbench.errors import InputError, some_of
from reconbench.families.reader import FamilyReader
from reconbench.families.sources import TreesAre
from reconbench.families.tables_of_sides import with_tables
from reconbench.formats.text import StrPath
from reconbench.scoring.sides import Sides
from reconbench.scoring.trees import load_species_tree, with_inner_names
from reconbench.trees.tree import Tree

TreeOrPath = Tree | StrPath


def reference_name(methods: Collection[str]) -> str:
    """What a table of events calls the reference."""
    return "the reference" if "reference" in methods else "reference"


def _species_tree(given: TreeOrPath) -> Tree:
    return (
        with_inner_names(given) if isinstance(given, Tree) else load_species_tree(os.fspath(given))
    )


@dataclass(frozen=True)
class Inputs:
    """In `events` and `method_species_trees`, the key "" is an entry that names no side."""

    reference: StrPath
    methods: Mapping[str, StrPath]
    species_tree: TreeOrPath | None
    method_species_trees: Mapping[str, TreeOrPath]
    species_map: StrPath | None
    species_regex: str | None
    events: Mapping[str, StrPath]
    trees: TreesAre
    burnin: float

    def sides(self) -> Sides:
        if not self.methods:
            raise InputError("there is no method to score.", "Give one or more.")
        reader = FamilyReader(self.trees, self.burnin)
        species_tree = None if self.species_tree is None else _species_tree(self.species_tree)
        truth = reference_name(self.methods)
        listings = {
            name: reader.expanded(reader.listing([os.fspath(side)], self._other_files()))
            for name, side in {truth: self.reference, **self.methods}.items()
        }
        tables = {side: os.fspath(table) for side, table in self.events.items()}
        listings = with_tables(reader, listings, tables)
        # The methods' genes take the references' species.
        species_map = None if self.species_map is None else os.fspath(self.species_map)
        references = reader.with_species(listings.pop(truth), species_map, self.species_regex)
        return Sides(
            references={source.name: source for source in references.sources},
            methods={
                name: reader.paired(references, reader.with_one_scale(listing))
                for name, listing in listings.items()
            },
            species_tree=species_tree,
            method_species_trees=self._method_species_trees(),
            reader=reader,
        )

    def _other_files(self) -> list[str]:
        trees = self.species_tree, *self.method_species_trees.values()
        files = (*trees, self.species_map, *self.events.values())
        return [os.fspath(file) for file in files if file and not isinstance(file, Tree)]

    def _method_species_trees(self) -> dict[str, Tree]:
        if unknown := sorted(self.method_species_trees.keys() - {"", *self.methods}):
            raise InputError(
                f"a species tree is given for {some_of(unknown)}, which is no method.",
                f"Choose from {some_of(list(self.methods))}.",
            )
        trees = {name: _species_tree(given) for name, given in self.method_species_trees.items()}
        return {name: own for name in self.methods if (own := trees.get(name, trees.get("")))}
