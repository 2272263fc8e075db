"""The plain names under which programs see genes and species, and the way back to the real ones."""

import hashlib
import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from reconbench.trees.edit import rename_leaves
from reconbench.trees.names import Names
from reconbench.trees.tree import Tree

_PLAIN_GENE = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,29}")
_PLAIN_SPECIES = re.compile(r"[A-Za-z0-9_.+-]{0,60}")
# ALE cuts a species name at the first `_`, and it uses numbers as the names of ancestors.
_SHORT_SPECIES = re.compile(r"([A-Za-z][A-Za-z0-9]{0,19})?")


def _species_alias(name: str, *, short: bool) -> str:
    """The alias depends only on the name, so it is the same in every family."""
    if (_SHORT_SPECIES if short else _PLAIN_SPECIES).fullmatch(name):
        return name
    letters = re.sub(r"^[^A-Za-z]+|[^A-Za-z0-9]", "", name)[:12] or "s"
    return letters + hashlib.sha256(name.encode()).hexdigest()[:8]


def _with_species(tree: Tree, new: Mapping[str, str]) -> Tree:
    def renamed(name: str) -> str:
        return new.get(name, name)

    own = tree.species_tree
    return tree.replace(
        species=Names.of(map(renamed, tree.species)),
        routes={node: route.renamed(renamed) for node, route in tree.routes.items()},
        species_tree=None if own is None else own.replace(names=Names.of(map(renamed, own.names))),
    )


class Aliases(NamedTuple):
    """From real names to those that a program sees. `species` has only those that differ."""

    genes: Mapping[str, str]
    species: Mapping[str, str]

    @classmethod
    def of(
        cls, species_of: Mapping[str, str], other_species: Iterable[str], *, short: bool = False
    ) -> "Aliases":
        """Genes keep their names if all are plain and need not be `short`.

        Otherwise each is its species, `_` and a number. The numbers have one width, so that no name
        is the start of another.
        """
        species = {
            n: _species_alias(n, short=short) for n in {*species_of.values(), *other_species}
        }
        genes = {gene: gene for gene in sorted(species_of)}
        if short or not all(map(_PLAIN_GENE.fullmatch, genes)):
            width = len(str(len(genes)))
            for number, gene in enumerate(genes, 1):
                start = f"{species[species_of[gene]]}_" if species_of[gene] else "g"
                genes[gene] = f"{start}{number:0{width}}"
        return cls(genes, {name: alias for name, alias in species.items() if alias != name})

    def restored(self, tree: Tree) -> Tree:
        """A program's tree with the real names."""
        real_names = {alias: gene for gene, alias in self.genes.items() if alias != gene}
        if real_names:
            tree = rename_leaves(tree, real_names)
        if not self.species:
            return tree
        return _with_species(tree, {alias: name for name, alias in self.species.items()})
