"""species_trees.tsv, which lets a family's scored trees be explained later."""

from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from reconbench.formats.detect import read_any
from reconbench.formats.records import read_records, write_records
from reconbench.trees.tree import Tree

FILE = "species_trees.tsv"


class SpeciesTreeRow(NamedTuple):
    """The row with an empty `family` holds the default, for families without a row of their own."""

    family: str
    species_tree: str


def write_species_trees(folder: Path, trees: Mapping[str, str]) -> None:
    """`trees` has each family's Newick, or ""."""
    commonest, _ = Counter(trees.values()).most_common(1)[0]
    others = (SpeciesTreeRow(family, own) for family, own in trees.items() if own != commonest)
    write_records(folder / FILE, SpeciesTreeRow, [SpeciesTreeRow("", commonest), *others])


def read_species_tree_of(folder: Path, family: str) -> Tree | None:
    rows = dict(read_records(folder / FILE, SpeciesTreeRow)) if (folder / FILE).exists() else {}
    text = rows.get(family, rows.get("", ""))
    return parse_species_tree(text) if text else None


def parse_species_tree(text: str) -> Tree:
    (tree,) = read_any(text.encode(), "the species tree", events=False)
    return tree.replace(declared_rooted=True)
