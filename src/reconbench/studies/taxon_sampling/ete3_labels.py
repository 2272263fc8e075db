"""The paper's own labelling, by ETE 3, of a rooted binary tree whose leaves have species."""

import sys
from typing import Any

from reconbench.trees.events import code_events
from reconbench.trees.tree import Tree

_FRAMES_PER_NODE = 10


def by_reconciliation(tree: Tree, species_tree: Tree) -> Tree:
    genes = _phylo_tree(tree, list(tree.species))
    # ETE copies subtrees by recursion, which reaches every node by way of its parent.
    nodes = len(tree.parent) + len(species_tree.parent)
    sys.setrecursionlimit(max(sys.getrecursionlimit(), _FRAMES_PER_NODE * nodes))
    genes.reconcile(_phylo_tree(species_tree, list(species_tree.names)))
    return _with_events_of(genes, tree)


def by_overlap(tree: Tree, species_tree: Tree) -> Tree:
    genes = _phylo_tree(tree, list(tree.species))
    genes.get_descendant_evol_events(sos_thr=0)
    return _with_events_of(genes, tree)


def _phylo_tree(tree: Tree, species: list[str]) -> Any:
    from ete3 import PhyloTree

    nodes = [PhyloTree(sp_naming_function=None) for _ in species]
    for node, name, parent in zip(nodes, species, tree.parent.tolist(), strict=True):
        node.name = name
        if parent >= 0:
            nodes[parent].add_child(node)
    nodes[-1].set_species_naming_function(str)
    return nodes[-1]


def _with_events_of(genes: Any, tree: Tree) -> Tree:
    labels = (getattr(node, "evoltype", "") for node in genes.traverse("postorder"))
    event, _ = code_events(labels, inner=set(tree.parent.tolist()))
    return tree.replace(event=event, declared_rooted=True)
