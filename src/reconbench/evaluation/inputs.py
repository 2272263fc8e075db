"""From the paths that a user gives to the paired families of every side."""

import os
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, fields

from reconbench.errors import InputError, notice, some_of
from reconbench.families.companions import file_of_each
from reconbench.families.reader import FamilyReader
from reconbench.families.sources import Listing, TreesAre
from reconbench.families.tables_of_sides import with_tables
from reconbench.formats.text import StrPath
from reconbench.methods.presets import PRESETS
from reconbench.methods.topology_tests import has_iqtree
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


def _fullest(listings: Iterable[Listing]) -> Listing:
    """The one with the most families; of those, one that knows its species, with short names."""

    def fullness(listing: Listing) -> tuple[int, bool, int]:
        first = listing.sources[0]
        return len(listing.sources), bool(first.species_tree), -len(first.name)

    return max(listings, key=fullness)


@dataclass(frozen=True)
class Inputs:
    """In `events` and `method_species_trees`, the key "" is an entry that names no side."""

    reference: StrPath | None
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
            if side is not None
        }
        if self.reference is None:
            listings[truth] = _fullest(listings.values())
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
            has_truth=self.reference is not None,
        )

    def alignments(self, place: StrPath, sides: Sides) -> dict[str, str]:
        """Each family's file in a folder or a pattern."""
        if not has_iqtree():
            text = "the likelihoods are left out, since IQ-TREE is not on PATH."
            notice("no_iqtree", text, f"Install {PRESETS['iqtree'].install}.")
        families = Listing("the trees", list(sides.references.values()))
        return file_of_each(families, os.fspath(place), "alignment")

    def as_config(self) -> dict[str, object]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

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
