"""Names and orders that say nothing of the true trees.

A simulator numbers species and gene copies as it meets them in the true trees, so a method could
read those trees from the names alone.
"""

from collections.abc import Mapping

import numpy as np

from reconbench.simulate.families import SimulatedFamily, species_names
from reconbench.trees.edit import rename_leaves
from reconbench.trees.keys import sorted_by_name
from reconbench.trees.names import Names
from reconbench.trees.tree import Tree


def with_numbered_ancestors(tree: Tree, prefix: str) -> Tree:
    """Sort the children by name, and name each inner node by its place in the sorted tree."""
    tree = sorted_by_name(tree)
    names = (name if tree.is_leaf[n] else f"{prefix}{n}" for n, name in enumerate(tree.names))
    return tree.replace(names=Names.of(names))


class Blinding:
    """Numbers the species at random. `species_tree` is the tree with the new names."""

    def __init__(self, species_tree: Tree, seed: int) -> None:
        old = species_tree.leaf_names
        new = np.random.default_rng(seed).permutation(species_names(len(old)))
        dealt = dict(zip(old, new, strict=True))
        names = Names.of(str(dealt.get(name, name)) for name in species_tree.names)
        # Sorting moves the nodes, so each keeps its old name in the species column until then.
        renamed = species_tree.replace(names=names, species=species_tree.names)
        renamed = with_numbered_ancestors(renamed, "node_")
        self._species = dict(zip(renamed.species, renamed.names, strict=True)) | {"": ""}
        self.species_tree = renamed.replace(species=None)

    def family(self, family: SimulatedFamily, seed: int) -> SimulatedFamily:
        """Rename a family: number each species' genes at random, and sort its trees by name."""
        tree = family.tree
        if tree is None:
            return family
        species = [self._species[name] for name in tree.species]
        copies: dict[str, int] = {}
        gene: dict[str, str] = {}
        for leaf in np.random.default_rng(seed).permutation(tree.leaves).tolist():
            copies[species[leaf]] = copies.get(species[leaf], 0) + 1
            gene[tree.names[leaf]] = f"{species[leaf]}_{copies[species[leaf]]}"

        def renamed(rows: Mapping[str, str]) -> dict[str, str]:
            return dict(sorted((gene[name], row) for name, row in rows.items()))

        blinded = tree.replace(
            names=Names.of(gene.get(name, "") for name in tree.names),
            species=Names.of(species),
            species_tree=None,  # it has the old names
            routes={
                n: route.renamed(self._species.__getitem__) for n, route in tree.routes.items()
            },
        )
        gene_tree = family.gene_tree
        if gene_tree is not None:
            own_species = Names.of(self._species[name] for name in gene_tree.species)
            gene_tree = gene_tree.replace(species=own_species, species_tree=None)
            gene_tree = sorted_by_name(rename_leaves(gene_tree, gene))
        return SimulatedFamily(
            tree=sorted_by_name(blinded),
            sequences=renamed(family.sequences),
            alignment=lambda: renamed(family.alignment()),
            gene_tree=gene_tree,
        )
