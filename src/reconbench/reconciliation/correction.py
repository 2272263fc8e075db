"""Correcting a gene tree: contract its weak branches, and resolve what that leaves.

Each polytomy is resolved at the least cost in duplications and losses. They are independent, since
no resolution moves a polytomy's LCA.
"""

import numpy as np

from reconbench.reconciliation.contraction import Contraction
from reconbench.reconciliation.parsimony import Costs, require_binary_species
from reconbench.reconciliation.polytomies import CostModel, solve
from reconbench.reconciliation.species import species_map
from reconbench.reconciliation.species_tree import species_index
from reconbench.trees.edit import children_of
from reconbench.trees.keys import sorted_by_name
from reconbench.trees.names import Indices
from reconbench.trees.rooting import root_at_node, unrooted
from reconbench.trees.supports import weak_branches, with_supports_as_names
from reconbench.trees.tree import Tree


def _resolved(tree: Tree, species: Indices, model: CostModel) -> Tree:
    parent = tree.parent.tolist()
    last_joined: list[int] = []

    def joined(one: int | None, other: int | None) -> int | None:
        """None is a lineage that is lost."""
        if one is None or other is None:
            return other if one is None else one
        parent[one] = parent[other] = len(parent)
        parent.append(-1)
        last_joined[:] = one, other
        return len(parent) - 1

    for node, children in enumerate(children_of(tree)):
        if len(children) < 3:
            continue
        rows = solve(model, model.counts(species[children]))[1].tolist()
        order = [row[0] for row in rows]
        entering, speciating = {order[-1]: 1}, {}
        for at, ends, fewest, most in reversed(rows):
            speciating[at] = min(max(entering[at] - ends, fewest), most)
            entering |= dict.fromkeys(model.daughters[at].tolist(), speciating[at])
        ending: dict[int, list[int | None]] = {}
        for child in children:
            ending.setdefault(int(species[child]), []).append(child)
        lineages: dict[int, list[int | None]] = {}
        for at in order:
            sides = (lineages.get(d, [None] * speciating[at]) for d in model.daughters[at].tolist())
            found = [*map(joined, *sides), *ending.get(at, ())]
            while len(found) > entering[at]:
                found.append(joined(found.pop(), found.pop()))
            lineages[at] = found + [None] * (entering[at] - len(found))
        parent.pop()  # the last join is the polytomy itself
        for child in last_joined:
            parent[child] = node
    added = len(parent) - len(tree.parent)
    return tree.rebuilt(
        parent,
        names=[*tree.names, *[""] * added],
        length=[*tree.length, *[np.nan if np.isnan(tree.length).all() else 0.0] * added],
        event=None,
        species=[*tree.species, *[""] * added],
        comments=[*tree.comments, *[""] * added],
    )


def _written_one_way(tree: Tree) -> Tree:
    """Ties follow the order of the nodes, so make that depend on the genes' names alone."""
    if not tree.rooted and len(tree.leaves) > 2:
        tree = unrooted(tree)
        first = tree.leaves[tree.leaf_names.index(min(tree.leaf_names))]
        tree = root_at_node(tree, int(tree.parent[first])).replace(declared_rooted=False)
    return sorted_by_name(tree)


def corrected(tree: Tree, species_tree: Tree, threshold: float, costs: Costs) -> Tree:
    """A rooted binary tree of least cost that has all the branches with enough support.

    An unrooted tree takes its cheapest root. Ties go towards the input: each weak branch stays,
    the best supported first, if that costs nothing. The tree must have no events.
    """
    index = species_index(species_tree)
    daughters = require_binary_species(index, "a correction")
    model = CostModel(index.parent, index.table, daughters, costs.duplication, costs.loss)
    tree = _written_one_way(tree if tree.rooted else with_supports_as_names(tree))
    weak, support = weak_branches(tree, threshold)
    contraction = Contraction(tree, species_map(tree, species_tree, lca_only=True), ~weak, model)
    for node in sorted(np.flatnonzero(weak).tolist(), key=lambda node: -support[node]):
        contraction.restore_if_free(node)
    kept = contraction.kept
    root = np.flatnonzero(contraction.may_be_root[kept])[-1]
    # A contracted branch's length is dropped, not added to those below it.
    contracted = tree.replace(length=np.where(kept, tree.length, np.nan)).with_nodes(kept)
    contracted = root_at_node(contracted, int(root))
    return _resolved(contracted, species_map(contracted, species_tree, lca_only=True), model)
