"""What a simulator's folder has beyond one tree for each family."""

from functools import lru_cache

from reconbench.errors import InputError, notice
from reconbench.formats import read_tree_file
from reconbench.formats.programs.simphy import inner_species_name, locus_of
from reconbench.reconciliation.naming import assign_species
from reconbench.trees.edit import rename_leaves
from reconbench.trees.names import Names
from reconbench.trees.tree import Tree


@lru_cache(8)
def simphy_species_tree(tree: Tree) -> Tree:
    """Name the inner species as SimPhy's maps number them. The tree's own labels differ."""
    names = (
        name if tree.is_leaf[node] else inner_species_name(node)
        for node, name in enumerate(tree.names)
    )
    return tree.replace(names=Names.of(names), declared_rooted=True)


def with_gene_tree(locus_trees: list[Tree], path: str) -> tuple[list[Tree], Tree]:
    """The locus tree with its leaves renamed after their genes, and the gene tree in `path`."""
    if len(locus_trees) > 1:
        raise InputError(
            f"the file holds {len(locus_trees):,} trees, but a family that has a true gene tree "
            "needs exactly one reference tree.",
            f"Give one tree, or leave out {path}.",
            place=locus_trees[0].source,
        )
    (locus_tree,) = locus_trees
    gene_tree, *others = read_tree_file(path)
    if others:
        text = "a locus tree has several gene trees, and only the first was used."
        notice("several_gene_trees", text, place=path)
    genes = gene_tree.leaf_names
    if set(genes) != set(locus_tree.leaf_names):
        gene_of = {locus_of(gene): gene for gene in genes}
        if len(gene_of) < len(genes) or gene_of.keys() != set(locus_tree.leaf_names):
            raise InputError(
                "the gene tree does not have exactly one gene for each locus of "
                f"{locus_tree.source}.",
                "To read the gene trees alone, give the pattern g_trees{family}.trees.",
                place=path,
            )
        locus_tree = rename_leaves(locus_tree, gene_of)
    species = locus_tree.species.take(locus_tree.leaves)
    mapping = dict(zip(locus_tree.leaf_names, species, strict=True))
    if all(species):
        gene_tree = assign_species(gene_tree, mapping)
    return [locus_tree], gene_tree.replace(species_tree=locus_tree.species_tree)
