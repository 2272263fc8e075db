"""Where each family of an input is, before its trees are read."""

from __future__ import annotations

import os
from contextlib import suppress
from enum import Enum, auto
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

if TYPE_CHECKING:
    from reconbench.reconciliation.given_map import GivenMap
    from reconbench.trees.tree import Tree

FAMILIES, SAMPLES = "families", "samples"
TreesAre = Literal["families", "samples"] | None  # what the user says a file's trees are

_BYTES_OF_ANY_FAMILY = 3000  # the fixed cost of a family
_BYTES_OF_A_TREE = 1000
_BYTES_OF_A_NODE = 15


class Splitting(Enum):
    """How the trees of a source split into families."""

    NAMED_FILE = auto()  # the user named the file by itself, and its trees decide
    LISTED_FILE = auto()  # it is in a folder, a pattern or a sheet, and pairs as one family
    ONE_FAMILY = auto()
    BY_PLACE = auto()  # one family, whose name is only its place in a file of several
    RUNS = auto()  # one family, of which each file is a chain with a burn-in of its own

    @property
    def is_settled(self) -> bool:
        """Whether the trees are known to be one family."""
        return self not in (Splitting.NAMED_FILE, Splitting.LISTED_FILE)


class EventRows(NamedTuple):
    """A family's rows in a table of events. Those that were not looked up are found in reading."""

    table: str = ""
    family: str = ""  # its name in the table, once that is looked up
    are_absent: bool = False  # it was looked up, and the table has no row for it


class Companions(NamedTuple):
    """What a family has beside its trees. A string is a path, and is "" if there is none."""

    species_tree: str = ""
    full_species_tree: str = ""  # includes the extinct species, where some events happened
    gene_tree: str | Tree = ""  # the true gene tree, if the family's own tree is a locus tree
    events: EventRows = EventRows()
    species_map: str | GivenMap = ""
    species_regex: str | None = None
    salt: str = ""  # breaks the ties of a family whose names an earlier run hid
    sequences: str = ""  # They are read only to check stored results, so `files` leaves them out.

    def files(self) -> dict[str, str]:
        """The files that it has, by what they are used for."""
        uses = {
            "species tree": self.species_tree,
            "species tree with its extinct species": self.full_species_tree,
            "gene tree": self.gene_tree,
            "events": self.events.table,
            "map": self.species_map,
            "salt": self.salt,
        }
        return {use: path for use, path in uses.items() if path and isinstance(path, str)}


class Marking(Enum):
    """What an inner node with no mark stands for."""

    AS_WRITTEN = auto()  # nothing: its event is not known
    BARE_SPECIATIONS = auto()  # a speciation, as in ASTRAL-Pro's trees
    ONLY_DUPLICATIONS = auto()  # a speciation or a transfer, as in trees that keep only ALE's `.D@`


class Conventions(NamedTuple):
    """What is known of all the trees of an input, and may not show in one of them."""

    program: str = ""  # the program that wrote the folder
    reuses_leaf_names: bool = False  # different families have leaves with the same names
    marking: Marking = Marking.AS_WRITTEN
    in_percent: bool = False  # the supports are percentages
    are_unrooted: bool = False  # any root with two children is arbitrary
    are_events_ours: bool = False  # an earlier run added any events, so they are removed again


class InMemory(NamedTuple):
    """Trees that a caller of the library gave. `place` is what messages call them."""

    place: str
    trees: tuple[Tree, ...]

    def as_read(self) -> list[Tree]:
        """The trees, with that place as their source. It need not be their name too."""
        place = self.place
        return [
            tree.replace(source=place, name="" if tree.name == place else tree.name)
            for tree in self.trees
        ]


class StoredAs(Enum):
    """The form in which a method's stored trees are read."""

    FINISHED = auto()  # after the method's own rooting, correction and labelling
    GIVEN = auto()  # as its program gave them, since scoring must record what it adds
    GIVEN_WITH_SPECIES_TREE = auto()  # likewise, with the tree that names their ancestral species
    GENES = auto()  # one tree, which only says which genes and species the family has


class Stored(NamedTuple):
    """A family in the folder of a method's results."""

    folder: str
    family: str
    form: StoredAs
    nodes: int  # of all its trees


class Source(NamedTuple):
    """All that is needed to read one family, from its `files` or else from memory.

    A source of files has only plain values, so a job can be given it.
    """

    name: str
    files: tuple[str, ...]
    alias: str = ""  # another name by which it pairs
    splitting: Splitting = Splitting.LISTED_FILE
    positions: tuple[int, ...] = ()  # which trees are its own, in a file of several families
    burnin: float | None = None  # replaces the reader's burn-in
    companions: Companions = Companions()
    conventions: Conventions = Conventions()
    in_memory: InMemory | None = None
    stored: Stored | None = None
    scenario: str = ""  # of an earlier run's sweep. The `alias` is then its name without it.

    @property
    def paths(self) -> list[str]:
        return [*self.files, *self.companions.files().values()]

    def with_companions(self, **fields: Any) -> Source:
        return self._replace(companions=self.companions._replace(**fields))

    def with_conventions(self, **fields: Any) -> Source:
        return self._replace(conventions=self.conventions._replace(**fields))


def work_of(source: Source) -> int:
    """An estimate of the time to read and use the family, measured in bytes of trees."""
    if source.in_memory:
        trees = source.in_memory.trees
        return _BYTES_OF_ANY_FAMILY + _BYTES_OF_A_NODE * len(trees) * len(trees[0].parent)
    if source.stored:
        return _BYTES_OF_ANY_FAMILY + _BYTES_OF_A_NODE * source.stored.nodes
    if source.positions:
        return _BYTES_OF_ANY_FAMILY + _BYTES_OF_A_TREE * len(source.positions)
    size = _BYTES_OF_ANY_FAMILY
    with suppress(OSError, ValueError):
        size += os.path.getsize(source.files[0]) * len(source.files)  # noqa: PTH202, which is faster
    return size


DIED_OUT = "the family died out"  # a reason to pass over a file


class PassedOver(NamedTuple):
    """A file in a folder that was skipped."""

    file: str
    reason: str


class Listing(NamedTuple):
    """The families of one input. `place` is what the user gave."""

    place: str
    sources: list[Source]
    passed_over: tuple[PassedOver, ...] = ()

    @property
    def names(self) -> list[str]:
        return [source.name for source in self.sources]

    def with_companions(self, **fields: Any) -> Listing:
        return self._replace(sources=[one.with_companions(**fields) for one in self.sources])

    def with_conventions(self, **fields: Any) -> Listing:
        return self._replace(sources=[one.with_conventions(**fields) for one in self.sources])
