"""The rows of the three tables in a method's folder. Fields may be added, but never changed."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from reconbench.formats.literal_nhx import literal_stack
from reconbench.trees.tree import Tree

FINISHED = "ok"


class FamilyEntry(NamedTuple):
    """What a method did with one family."""

    family: str
    scenario: str = ""
    name: str = ""  # without the scenario
    genes_hash: str = ""
    species_hash: str = ""
    sequences_hash: str = ""
    species_tree: int = 0  # its number in the table of species trees, or 0 for none
    given_species_tree: int = 0  # the one that the method had, if that is not the true one
    salt: str = ""
    status: str = FINISHED
    message: str = ""
    log: str = ""  # its last lines, after a failure
    guesses: str = ""
    supports: str = ""  # whether they seem to be its own, if it had a starting tree
    read_as: str = ""  # the program whose folder held the trees, if reconbench did not run it
    seconds: float = math.nan
    cpu_seconds: float = math.nan
    peak_mb: float = math.nan
    programs: str = ""
    genes: int = 0
    trees: int = 0
    block: int = 0  # the byte of the table of trees at which the block with its rows begins

    @property
    def nodes(self) -> int:
        """About how many its trees have together."""
        return 2 * self.genes * self.trees


class TreeEntry(NamedTuple):
    """A tree, with what NHX has no place for. An empty cell is a value that was not given."""

    family: str
    numbers: str  # its places in the sample, as in "1-3,7"
    weight: str
    rooted: str
    partial: bool
    in_percent: bool
    losses: int
    lost_transfers: int
    optima: str
    format: str
    species_tree: int  # the one that came in the program's own file
    tree: str


class SpeciesTreeEntry(NamedTuple):
    number: int
    rooted: str
    tree: str


def _text(value: float | bool | None) -> str:
    """All the digits are kept, unlike in our other tables."""
    return "" if value is None else str(value)


def _number(text: str) -> float | None:
    return float(text) if text else None


def _flag(text: str) -> bool | None:
    return text == "True" if text else None


def _ranges(numbers: Sequence[int]) -> Iterator[str]:
    for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
        first, *others = (number for _, number in run)
        yield f"{first}-{others[-1]}" if others else str(first)


def _numbers_in(ranges: str) -> Iterator[int]:
    for part in ranges.split(","):
        first, _, last = part.partition("-")
        yield from range(int(first), int(last or first) + 1)


def tree_entries(
    family: str, sample: Iterable[Tree], species_trees: Iterable[int]
) -> list[TreeEntry]:
    """Equal trees share a row. `species_trees` has the number of each tree's own."""
    places: dict[TreeEntry, list[int]] = {}
    for number, (tree, species_tree) in enumerate(zip(sample, species_trees, strict=True), 1):
        entry = TreeEntry(
            family=family,
            numbers="",
            weight=_text(tree.weight),
            rooted=_text(tree.declared_rooted),
            partial=bool(tree.partial),
            in_percent=bool(tree.in_percent),
            losses=int(tree.losses),
            lost_transfers=int(tree.lost_transfers),
            optima=_text(tree.optima),
            format=tree.format,
            species_tree=species_tree,
            tree=tree.to_nhx(),
        )
        places.setdefault(entry, []).append(number)
    return [entry._replace(numbers=",".join(_ranges(own))) for entry, own in places.items()]


def sample_of(
    entries: Sequence[TreeEntry], species_trees: Sequence[Tree | None], source: str
) -> list[Tree]:
    """The reverse of `tree_entries`. Raises `ValueError` if a cell makes no sense."""
    by_tree: dict[str, Sequence[object]] = {
        "weight": [_number(entry.weight) for entry in entries],
        "declared_rooted": [_flag(entry.rooted) for entry in entries],
        "optima": [_number(entry.optima) for entry in entries],
        "species_tree": species_trees,
    }
    for key in ("partial", "in_percent", "losses", "lost_transfers", "format"):
        by_tree[key] = [getattr(entry, key) for entry in entries]
    stack = literal_stack([entry.tree for entry in entries], source).replace(by_tree=by_tree)
    distinct = zip(entries, stack.trees, strict=True)
    by_number = {number: tree for entry, tree in distinct for number in _numbers_in(entry.numbers)}
    return [by_number[number] for number in sorted(by_number)]


def species_tree_entry(number: int, tree: Tree) -> SpeciesTreeEntry:
    return SpeciesTreeEntry(number, _text(tree.declared_rooted), tree.to_nhx())


def species_tree_of(entry: SpeciesTreeEntry, source: str) -> Tree:
    (tree,) = literal_stack([entry.tree], source).trees
    return tree.replace(declared_rooted=_flag(entry.rooted))
