"""Which species each gene belongs to: from a map, a pattern, or its name."""

import re
from collections.abc import Mapping, Sequence
from functools import cache, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from reconbench.advice import GIVE_SPECIES
from reconbench.errors import InputError, notice, some_of
from reconbench.reconciliation.species_tree import AMBIGUOUS, SpeciesIndex
from reconbench.trees.names import Indices, Names
from reconbench.trees.stack import Stack
from reconbench.trees.tree import Tree

_PUNCTUATION = re.compile(r"\W")
_NUMBERS = re.compile(r"\d+(_\d+)+")
_SEPARATOR = "a separator"


def assign_species(
    tree: Tree, mapping: Mapping[str, str] | None = None, pattern: str | None = None
) -> Tree:
    """Set the leaves' species from a map of genes, or from a regular expression on their names.

    The species is the pattern's group `species`, else its first group, else the whole match.
    A leaf that neither covers keeps the species that it had.
    """
    if mapping is None and pattern is None:
        return tree
    try:
        regex = None if pattern is None else re.compile(pattern)
    except re.error as error:
        raise InputError(f"the species pattern {pattern!r} is not valid: {error}.") from None
    species = list(tree.species)
    missed = []
    for leaf, gene in zip(tree.leaves.tolist(), tree.leaf_names, strict=True):
        name = mapping.get(gene) if mapping else None
        if not name and regex and (found := regex.search(gene)):
            name = found["species" if "species" in regex.groupindex else min(regex.groups, 1)]
        if name:
            species[leaf] = name
        else:
            missed.append(gene)
    if missed:
        notice(
            "unmapped_genes",
            "the map or pattern gives no species for some genes.",
            example=f"They are {some_of(sorted(missed))}.",
            place=tree.place,
        )
    return tree.replace(species=Names.of(species))


class _Match(NamedTuple):
    species: int
    joint: str  # what follows the species in the gene's name; "" for nothing


class _Ends:
    """The longest species that begins a name, or with a `step` of -1 ends it.

    Programs turn a species' dots and spaces into `_`, so all punctuation counts as the same.
    """

    def __init__(self, index: SpeciesIndex, step: int) -> None:
        self._step = step
        self._exact = {name[::step]: node for name, node in index.extant.items()}
        self._loose: dict[str, int] = {}
        for name, node in self._exact.items():
            key = _PUNCTUATION.sub("_", name)
            self._loose[key] = node if self._loose.get(key, node) == node else AMBIGUOUS
        self.most_characters = 1 + max(map(len, self._exact), default=0)  # that decide a match
        # A number does not end inside another: sp1 is no part of sp10.
        options = (
            key.replace("_", r"[\W_]") + (r"(?!\d)" if key[-1].isdecimal() else "")
            for key in sorted(self._loose, key=len, reverse=True)
        )
        self._start = re.compile(rf"({'|'.join(options) or '(?!)'})(.?)", re.DOTALL)

    def match(self, gene: str) -> _Match | None:
        found = self._start.match(gene[:: self._step])
        if found is None:
            return None
        name, after = found[1], found[2]
        node = self._exact.get(name)
        if node is None:
            node = self._loose[_PUNCTUATION.sub("_", name)]
        return _Match(node, _joint(after)) if node >= 0 else None


@cache
def _joint(character: str) -> str:
    if not character:
        return ""
    if character == "_" or _PUNCTUATION.match(character):
        return _SEPARATOR
    return "a digit" if character.isdecimal() else "a letter"


@lru_cache(8)
def _both_ends(index: SpeciesIndex) -> tuple[_Ends, _Ends]:
    return _Ends(index, 1), _Ends(index, -1)


class _Reading(NamedTuple):
    """The genes' species by one end of their names, and the genes that this rule does not fit."""

    misfits: list[str]
    is_separated: bool
    species: list[int]

    @property
    def rank(self) -> tuple[int, bool]:
        return len(self.misfits), not self.is_separated


def _reading(genes: Sequence[str], ends: _Ends) -> _Reading:
    matches = list(map(ends.match, genes))
    joints = [match.joint for match in matches if match and match.joint]
    kinds = dict.fromkeys(joints)
    joint = max(kinds, key=lambda kind: (joints.count(kind), kind == _SEPARATOR), default="")
    pairs = zip(genes, matches, strict=True)
    misfits = [gene for gene, match in pairs if not match or match.joint not in ("", joint)]
    return _Reading(misfits, joint == _SEPARATOR, [m.species if m else -1 for m in matches])


def _by_one_rule(tree: Tree, genes: Sequence[str], index: SpeciesIndex) -> list[int]:
    """By the one rule that fits all the genes: the same end of the name, joined in the same way."""
    readings = (_reading(genes, ends) for ends in _both_ends(index))
    best, other = sorted(readings, key=lambda reading: reading.rank)
    misfits = best.misfits
    # Where all names are numbers, as in SimPhy, a copy's number is often that of a species too.
    if not misfits and best.rank == other.rank and not all(map(_NUMBERS.fullmatch, genes)):
        rows = zip(genes, best.species, other.species, strict=True)
        misfits = [gene for gene, one, another in rows if one != another]
    if misfits:
        raise InputError(
            f"cannot tell the species of {some_of(misfits)} from the names in the species tree "
            f"({index.place}) by one rule for all genes.",
            GIVE_SPECIES,
            place=tree.place,
        )
    return best.species


def species_from_names(stack: Stack, leaves: Indices, index: SpeciesIndex) -> Indices:
    """The species of some leaves of a stack. Each tree has its own rule."""
    beginnings, endings = _both_ends(index)
    genes = stack.names.take(leaves)
    # Most names are a species, a separator and more, so that their first bytes decide.
    heads, codes = genes.heads(beginnings.most_characters).codes()
    matches = (beginnings.match(head) if head.isascii() else None for head in heads)
    plain = [match.species if match and match.joint == _SEPARATOR else -1 for match in matches]
    species = np.array(plain, np.int32)[codes]
    owners, firsts = np.unique(stack.tree_of[leaves], return_index=True)
    are_plain = (np.minimum.reduceat(species, firsts) >= 0).tolist()
    bounds = pairwise([*firsts.tolist(), len(leaves)])
    rows = zip(owners.tolist(), are_plain, genes.take(firsts), bounds, strict=True)
    for owner, is_plain, first_gene, (first, end) in rows:
        if not is_plain or endings.match(first_gene):
            own = list(genes.take(np.arange(first, end)))
            species[first:end] = _by_one_rule(stack.trees[owner], own, index)
        notice(
            "species_from_names",
            "genes with no species were given the one with the longest name that begins or ends "
            "theirs.",
            place=stack.trees[owner].place,
        )
    return species
