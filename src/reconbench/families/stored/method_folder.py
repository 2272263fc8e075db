"""Reading a method's folder: which families it has, and the trees of one of them."""

from collections import defaultdict
from functools import cached_property, lru_cache
from pathlib import Path

from reconbench.base.errors import InputError
from reconbench.base.files import file_hash, printable, protect
from reconbench.families.sources import Conventions, Source, Splitting, Stored, StoredAs
from reconbench.families.stored.files import COPY_AGAIN, FAMILIES, FILES, SPECIES_TREES, TREES
from reconbench.families.stored.identity import Identity
from reconbench.families.stored.record import checked_record
from reconbench.families.stored.rows import (
    FamilyEntry,
    SpeciesTreeEntry,
    TreeEntry,
    sample_of,
    species_tree_of,
)
from reconbench.formats.packed_tables import read_packed
from reconbench.trees.tree import Tree

_KEPT_BLOCKS, _KEPT_SPECIES_TREES, _KEPT_FOLDERS = 2, 64, 64


class MethodFolder:
    """It keeps a row for each family in memory, and only the last blocks of trees that it read."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.record = checked_record(folder)
        self.entries = {one.family: one for one in read_packed(folder / FAMILIES, FamilyEntry)}
        if not self.entries:
            raise InputError("the table has no family.", COPY_AGAIN, place=folder / FAMILIES)
        self._block = lru_cache(_KEPT_BLOCKS)(self._read_block)
        self.species_tree = lru_cache(_KEPT_SPECIES_TREES)(self._read_species_tree)

    @cached_property
    def _species_trees(self) -> dict[int, SpeciesTreeEntry]:
        entries = read_packed(self.folder / SPECIES_TREES, SpeciesTreeEntry)
        return {entry.number: entry for entry in entries}

    def _read_species_tree(self, number: int) -> Tree | None:
        if not number:
            return None
        path = self.folder / SPECIES_TREES
        if number not in self._species_trees:
            raise InputError(f"the table has no tree {number}.", COPY_AGAIN, place=path)
        return species_tree_of(self._species_trees[number], printable(str(path)))

    def _read_block(self, block: int) -> dict[str, list[TreeEntry]]:
        by_family = defaultdict(list)
        for entry in read_packed(self.folder / TREES, TreeEntry, block):
            by_family[entry.family].append(entry)
        return by_family

    def sample(self, entry: FamilyEntry) -> list[Tree]:
        """The trees as the method gave them, under their real names and without the burn-in."""
        rows = self._block(entry.block)[entry.family]
        species_trees = [self.species_tree(row.species_tree) for row in rows]
        source = f"{printable(str(self.folder))}:{entry.family}"
        try:
            trees = sample_of(rows, species_trees, source) if rows else []
        except InputError:
            raise
        except ValueError:
            trees = []
        if not trees or len(trees) != entry.trees:
            cause = f"the rows of {entry.family!r} do not fit those in {FAMILIES}."
            raise InputError(cause, COPY_AGAIN, place=self.folder / TREES)
        return trees

    def identity(self, entry: FamilyEntry) -> Identity:
        return Identity(
            genes=entry.genes_hash,
            species=entry.species_hash,
            sequences=entry.sequences_hash,
            species_tree=self.species_tree(entry.species_tree),
            given_species_tree=self.species_tree(entry.given_species_tree or entry.species_tree),
        )

    def source(self, entry: FamilyEntry, form: StoredAs) -> Source:
        return Source(
            entry.family,
            (str(self.folder / TREES),),
            alias=entry.name,
            splitting=Splitting.ONE_FAMILY,
            burnin=0,
            conventions=Conventions(entry.read_as, reuses_leaf_names=True),
            stored=Stored(str(self.folder), entry.family, form, entry.nodes),
            scenario=entry.scenario,
        )


def open_method_folder(folder: str | Path) -> MethodFolder:
    """A folder is read and checked once, unless one of its files has changed since."""
    paths = [Path(folder, name) for name in FILES]
    for path in paths:
        protect(path)
    return _opened(Path(folder), *map(file_hash, paths))


@lru_cache(_KEPT_FOLDERS)
def _opened(folder: Path, *hashes: str) -> MethodFolder:
    return MethodFolder(folder)
