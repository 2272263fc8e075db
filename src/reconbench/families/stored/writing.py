"""Writing a method's folder, one family at a time."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path

from reconbench.families.stored.files import FAMILIES, SPECIES_TREES, TREES, write_checksums
from reconbench.families.stored.identity import Identity
from reconbench.families.stored.record import StoredRecord, write_record
from reconbench.families.stored.rows import (
    FamilyEntry,
    SpeciesTreeEntry,
    TreeEntry,
    species_tree_entry,
    tree_entries,
)
from reconbench.formats.packed_tables import PackedWriter, packed_writer
from reconbench.trees.tree import Tree


class MethodWriter:
    def __init__(
        self,
        families: PackedWriter[FamilyEntry],
        trees: PackedWriter[TreeEntry],
        species_trees: PackedWriter[SpeciesTreeEntry],
    ) -> None:
        self._families = families
        self._trees = trees
        self._species_trees = species_trees
        self._numbers: dict[SpeciesTreeEntry, int] = {}
        self._number_of = lru_cache(8)(self._stored_number)

    def _stored_number(self, species_tree: Tree | None) -> int:
        if species_tree is None:
            return 0
        entry = species_tree_entry(0, species_tree)
        if entry not in self._numbers:
            self._numbers[entry] = len(self._numbers) + 1
            self._species_trees.add([entry._replace(number=self._numbers[entry])])
        return self._numbers[entry]

    def add(self, entry: FamilyEntry, identity: Identity, sample: Sequence[Tree]) -> None:
        """Store a family. The entry's columns that follow from the other two are filled in."""
        has_true_tree = identity.given_species_tree is identity.species_tree
        entry = entry._replace(
            genes_hash=identity.genes,
            species_hash=identity.species,
            sequences_hash=identity.sequences,
            species_tree=self._number_of(identity.species_tree),
            given_species_tree=0 if has_true_tree else self._number_of(identity.given_species_tree),
            trees=len(sample),
        )
        if sample:
            own = [self._number_of(tree.species_tree) for tree in sample]
            entry = entry._replace(block=self._trees.add(tree_entries(entry.family, sample, own)))
        self._families.add([entry])


@contextmanager
def method_writer(folder: Path, record: StoredRecord) -> Iterator[MethodWriter]:
    """The checksums come last, so a folder whose writing was cut short is refused."""
    folder.mkdir(parents=True, exist_ok=True)
    with (
        packed_writer(folder / FAMILIES, FamilyEntry) as families,
        packed_writer(folder / TREES, TreeEntry) as trees,
        packed_writer(folder / SPECIES_TREES, SpeciesTreeEntry) as species_trees,
    ):
        yield MethodWriter(families, trees, species_trees)
    write_record(record, folder)
    write_checksums(folder)
