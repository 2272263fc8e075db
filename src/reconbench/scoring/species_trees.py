"""The species trees in which families are scored."""

from functools import lru_cache

from reconbench.base.errors import notice
from reconbench.formats import read_species_tree
from reconbench.reconciliation.species_tree import species_index
from reconbench.trees.keys import SPECIES_SALT
from reconbench.trees.names import Names
from reconbench.trees.tree import Tree


def load_species_tree(path: str) -> Tree:
    return as_scored(read_species_tree(path))


def as_scored(tree: Tree) -> Tree:
    """A species tree that the user gave, with a root and with names for all its nodes."""
    if not tree.rooted:
        notice(
            "unrooted_species_tree",
            "the species tree looks unrooted, so its outermost node was used as the root.",
            place=tree.source,
        )
    return with_inner_names(tree)


@lru_cache(8)
def with_inner_names(species_tree: Tree) -> Tree:
    """Give every node a unique name, so that a reconciliation can refer to it."""
    usable = species_index(species_tree).names
    names = [
        name if usable[node] else f"node_{node}" for node, name in enumerate(species_tree.names)
    ]
    return species_tree.replace(names=Names.of(names), event=None, declared_rooted=True)


def as_blind_as(gene_tree: Tree, species_tree: Tree | None) -> Tree | None:
    """If the genes' names may break no tie, then neither may those of the species."""
    if species_tree is None or bool(species_tree.salt) == bool(gene_tree.salt):
        return species_tree
    return _with_salt(species_tree, SPECIES_SALT if gene_tree.salt else "")


@lru_cache(16)
def _with_salt(species_tree: Tree, salt: str) -> Tree:
    return species_tree.replace(salt=salt)
