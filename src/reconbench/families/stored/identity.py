"""What makes two families the same one: their content, whatever they are called."""

import hashlib
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple

from reconbench.reconciliation.species_tree import species_index
from reconbench.trees.tree import Tree

_DIGITS = 12  # Every family has three hashes in every method's folder, and they do not compress.


def _hash(lines: Iterable[str]) -> str:
    """Stored results hold these hashes, so this must never change."""
    text = "".join(f"{line}\n" for line in sorted(lines))
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:_DIGITS]


def _hash_by_gene(values: Mapping[str, str]) -> str:
    is_known = bool(values) and all(values.values())
    return _hash(f"{gene}\t{value}" for gene, value in values.items()) if is_known else ""


def sequences_hash(sequences: Mapping[str, str]) -> str:
    """The sequences may be aligned."""
    return _hash_by_gene({gene: row.replace("-", "") for gene, row in sequences.items()})


@lru_cache(64)
def _have_same_clades(one: Tree, other: Tree) -> bool:
    return species_index(one).has_clades_of(species_index(other))


def _differ(one: Tree | None, other: Tree | None) -> bool:
    return one is not None and other is not None and not _have_same_clades(one, other)


class Identity(NamedTuple):
    """Three hashes and two trees. What is not known is "" or None, and agrees with anything."""

    genes: str
    species: str = ""
    sequences: str = ""
    species_tree: Tree | None = None
    given_species_tree: Tree | None = None  # the one for the methods, which may be a wrong one

    @classmethod
    def of(cls, tree: Tree, species_tree: Tree | None, sequences: str) -> "Identity":
        """The `tree` gives only the genes and their species. `sequences` is their hash."""
        species = dict(zip(tree.leaf_names, tree.species.take(tree.leaves), strict=True))
        return cls(
            genes=_hash(species),
            species=_hash_by_gene(species),
            sequences=sequences,
            species_tree=species_tree,
        )

    def difference(self, other: "Identity") -> str:
        """What the other has instead, such as "other sequences", or "" if they agree."""
        if self.genes != other.genes:
            return "other genes"
        if self.species and other.species and self.species != other.species:
            return "other species for its genes"
        if _differ(self.species_tree, other.species_tree):
            return "another species tree"
        if self.sequences and other.sequences and self.sequences != other.sequences:
            return "other sequences"
        if _differ(self.given_species_tree, other.given_species_tree):
            return "another species tree for the methods"
        return ""
