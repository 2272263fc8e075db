"""From the paths and objects that a user gives to the paired families of every side."""

from __future__ import annotations

import os
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, fields

from reconbench.base.errors import InputError, some_of
from reconbench.evaluation.arguments import described
from reconbench.evaluation.sides import Sides
from reconbench.evaluation.stored_sides import stored_among, stored_sides
from reconbench.families.family import Families, SpeciesMaps
from reconbench.families.reader import FamilyReader
from reconbench.families.sources import Listing, StoredAs, TreesAre
from reconbench.families.stored.finding import StoredResults
from reconbench.families.stored.method_listing import in_method_folder, notice_no_burnin
from reconbench.families.stored.scenarios import first_place
from reconbench.families.table_owners import with_tables
from reconbench.formats.text import StrPath
from reconbench.scoring.species_trees import as_scored, load_species_tree
from reconbench.trees.tree import Tree

TreeOrPath = Tree | StrPath


def reference_name(methods: Collection[str]) -> str:
    """The name by which a table of events is given to the reference. No method may have it."""
    return "the reference" if "reference" in methods else "reference"


def _species_tree(given: TreeOrPath) -> Tree:
    if isinstance(given, Tree):
        return as_scored(given)
    return load_species_tree(os.fspath(given))


def _fullest(listings: Iterable[Listing]) -> Listing:
    """Choose the method whose families and genes stand in for a missing reference.

    It is the one with the most families. A tie goes to one that comes with a species tree, and then
    to the one with the shortest file names, which are closest to the families' own names.
    """

    def fullness(listing: Listing) -> tuple[int, bool, int]:
        first = listing.sources[0]
        in_memory = first.in_memory and first.in_memory.trees[0].species_tree
        return (
            len(listing.sources),
            bool(first.companions.species_tree or in_memory or first.stored),
            -len(first.name),
        )

    return max(listings, key=fullness)


@dataclass(frozen=True)
class Inputs:
    """The inputs of `score` and `diagnose`. A side is the reference or a method.

    In `events` and `method_species_trees`, a value that was given without a name has the key "".
    """

    reference: Families | None
    methods: Mapping[str, Families]
    species_tree: TreeOrPath | None
    method_species_trees: Mapping[str, TreeOrPath]
    species_map: SpeciesMaps | None
    species_regex: str | None
    events: Mapping[str, StrPath]
    trees: TreesAre
    burnin: float

    def sides(self) -> Sides:
        reader = FamilyReader(
            self.trees,
            self.burnin,
            species_tree=self.species_tree,
            species_map=self.species_map,
            species_regex=self.species_regex,
            other_files=[*self.method_species_trees.values(), *self.events.values()],
        )
        species_tree = None if reader.species_tree is None else as_scored(reader.species_tree)
        truth = reference_name(self.methods)
        stored = self._stored()
        listings = {}
        if self.reference is not None:
            listings[truth] = reader.side(self.reference)
        for name, given in self.methods.items():
            if name not in stored:
                listings[name] = reader.side(given, name)
        if self.reference is None:
            genes = [
                in_method_folder(first_place(one.places), StoredAs.GENES) for one in stored.values()
            ]
            listings[truth] = _fullest([*genes, *listings.values()])
        tables = {side: os.fspath(table) for side, table in self.events.items()}
        listings = with_tables(reader, listings, tables)
        # The methods' genes take the references' species.
        references = reader.with_species(listings.pop(truth))
        return Sides(
            references={source.name: source for source in references.sources},
            methods={
                name: reader.paired(references, reader.with_one_scale(listings[name]))
                if name in listings
                else {}
                for name in self.methods
            },
            species_tree=species_tree,
            method_species_trees=self._method_species_trees(),
            reader=reader,
            has_truth=self.reference is not None,
            stored=stored_sides(stored, self.methods, references),
        )

    def _stored(self) -> dict[str, StoredResults]:
        stored = stored_among(self.methods)
        for name in stored:
            if self.burnin:
                notice_no_burnin(str(self.methods[name]))
            if name in self.events or name in self.method_species_trees:
                raise InputError(
                    "stored results keep their own events, and the species tree that they had.",
                    f"Give no table of events and no species tree for {name}.",
                    place=self.methods[name],
                )
        return stored

    def as_config(self) -> dict[str, object]:
        """The inputs for provenance.json, where trees in memory are only counted."""
        config = {field.name: getattr(self, field.name) for field in fields(self)}
        return config | {
            "reference": described(self.reference, "family", "families"),
            "methods": {
                name: described(given, "family", "families") for name, given in self.methods.items()
            },
            "species_map": described(self.species_map, "entry", "entries"),
        }

    def _method_species_trees(self) -> dict[str, Tree]:
        unknown = sorted(self.method_species_trees.keys() - {"", *self.methods})
        if unknown:
            raise InputError(
                f"a species tree is given for {some_of(unknown)}, but no method has that name.",
                f"Choose from {some_of(list(self.methods))}.",
            )
        trees = {name: _species_tree(given) for name, given in self.method_species_trees.items()}
        for_all = trees.pop("", None)
        if for_all is None:
            return trees
        return dict.fromkeys(self.methods, for_all) | trees
