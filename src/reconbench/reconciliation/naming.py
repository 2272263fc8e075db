"""Which species each gene belongs to: from a map, a pattern, or its name."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from reconbench.advice import GIVE_SPECIES
from reconbench.errors import InputError, notice, some_of
from reconbench.reconciliation.species_tree import AMBIGUOUS, SpeciesIndex
from reconbench.trees.names import Names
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


def _matches(genes: Sequence[str], index: SpeciesIndex, step: int) -> list[_Match | None]:
    """The longest species that begins each name, or with a `step` of -1 ends it.

    Programs turn a species' dots and spaces into `_`, so all punctuation counts as the same.
    """
    exact = {name[::step]: node for name, node in index.extant.items()}
    loose: dict[str, int] = {}
    for name, node in exact.items():
        key = _PUNCTUATION.sub("_", name)
        loose[key] = node if loose.get(key, node) == node else AMBIGUOUS
    lengths = sorted(set(map(len, exact)), reverse=True)

    def longest(gene: str) -> _Match | None:
        plain = _PUNCTUATION.sub("_", gene)
        for length in lengths:
            if length <= len(gene) and plain[:length] in loose:
                after = plain[length : length + 1]
                if after.isdigit() and gene[length - 1].isdigit():  # sp1 is no part of sp10
                    continue
                joint = _SEPARATOR if after == "_" else "a digit" if after.isdigit() else "a letter"
                node = exact.get(gene[:length], loose[plain[:length]])
                return _Match(node, after and joint) if node >= 0 else None
        return None

    return [longest(gene[::step]) for gene in genes]


def species_from_names(tree: Tree, genes: Sequence[str], index: SpeciesIndex) -> list[int]:
    """By the one rule that fits all the genes: the same end of the name, joined in the same way."""
    readings = []
    for step in (1, -1):
        matches = _matches(genes, index, step)
        joints = Counter(match.joint for match in matches if match and match.joint)
        joint = max(joints, key=lambda kind: (joints[kind], kind == _SEPARATOR), default="")
        pairs = zip(genes, matches, strict=True)
        misfits = [gene for gene, match in pairs if not match or match.joint not in ("", joint)]
        species = [match.species if match else -1 for match in matches]
        readings.append((len(misfits), joint != _SEPARATOR, misfits, species))
    (*rank, misfits, species), (*other_rank, _, other) = sorted(readings, key=lambda r: r[:2])
    # Where all names are numbers, as in SimPhy, a copy's number is often that of a species too.
    if not misfits and rank == other_rank and not all(map(_NUMBERS.fullmatch, genes)):
        misfits = [gene for gene, a, b in zip(genes, species, other, strict=True) if a != b]
    if misfits:
        raise InputError(
            f"cannot tell the species of {some_of(misfits)} from the names in the species tree "
            f"({index.place}) by one rule for all genes.",
            GIVE_SPECIES,
            place=tree.place,
        )
    notice(
        "species_from_names",
        "genes with no species were given the one with the longest name that begins or ends "
        "theirs.",
        place=tree.place,
    )
    return species
