"""SimPhy: ended lineages are tips, and a gene is `species_locus` or `species_locus_individual`."""

import re

import numpy as np
from numpy.typing import NDArray

from reconbench.formats.nodes import without_losses
from reconbench.trees.names import Names
from reconbench.trees.tree import Tree

# Lost, replaced by a transfer (its trees and its maps spell that differently), or by conversion.
ENDED = re.compile(r"(Lost|R[Tt]ransf|Rgc)-.+_\d+")


def ended_tips(tree: Tree, suspect: NDArray[np.bool_]) -> NDArray[np.bool_]:
    ended = suspect & tree.is_leaf
    ended[ended] = [bool(ENDED.fullmatch(tree.names[tip])) for tip in np.flatnonzero(ended)]
    return ended


def as_genes(tree: Tree, ended: NDArray[np.bool_]) -> Tree:
    tree = without_losses(tree, ended).replace(format="simphy")
    for numbers in (2, 1):
        if all(re.fullmatch(".+" + r"_\d+" * numbers, gene) for gene in tree.leaf_names):
            species = Names.of(name.rsplit("_", numbers)[0] for name in tree.names)
            return tree.replace(species=species.only(tree.is_leaf))
    return tree
