"""Trees made from other trees: pruned, contracted, resolved or renamed."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reconbench.base.errors import InputError, some_of
from reconbench.trees.columns import RouteColumn
from reconbench.trees.events import EVENT_WORDS
from reconbench.trees.names import Names
from reconbench.trees.routes import STAYS, stem_along
from reconbench.trees.shape import branching_nodes
from reconbench.trees.stack import Stack, StackOfOne
from reconbench.trees.tree import Tree


def with_stems_down_to(stack: Stack, kept: NDArray[np.bool_]) -> Stack:
    """Prepare for `with_nodes`, where the nodes that are not kept left no gene.

    The family still began where it did. So if a root is to be removed, the node that will take its
    place gets the path from there as its stem.
    """
    roots = stack.roots[~kept[stack.roots]].tolist()
    if not roots or not (stack.event.any() or len(stack.routes.nodes)):
        return stack
    nodes = kept.nonzero()[0]
    routes = stack.routes.by_node()
    for node in nodes[nodes.searchsorted(roots) - 1].tolist():
        path = [node]
        while (above := int(stack.above[path[-1]])) >= 0:
            path.append(above)
        if stem := stem_along(path[::-1], routes, stack.species):
            routes[node] = routes.get(node, STAYS)._replace(stem=stem)
    return stack.replace(routes=RouteColumn.of_nodes(dict(sorted(routes.items()))))


def keep_leaves(tree: Tree, wanted: NDArray[np.bool_], *, keeps_origin: bool = False) -> Tree:
    """Keep the leaves in a mask over all nodes. Remove the nodes that then have only one child."""
    kept = branching_nodes(tree.parent, np.array(wanted, np.bool_))
    if not kept.any():
        raise InputError("no leaf would be left in the tree.", place=tree.place)
    if keeps_origin:
        tree = with_stems_down_to(StackOfOne(tree), kept).trees[0]
    return tree.with_nodes(kept)


def leaves_named(tree: Tree, leaf_names: Iterable[str]) -> NDArray[np.bool_]:
    """Return a mask over all nodes that marks the named leaves. Every name must be in the tree."""
    names = set(leaf_names)
    if missing := sorted(names.difference(tree.leaf_names)):
        raise InputError(f"{tree.place} has no leaf {some_of(missing)}.")
    wanted = np.zeros(len(tree.parent), np.bool_)
    wanted[tree.leaves] = [name in names for name in tree.leaf_names]
    return wanted


def prune(tree: Tree, leaf_names: Iterable[str]) -> Tree:
    """Keep only the named leaves of a tree.

    A node that is left with one child is removed, and the lengths of its two branches are added.
    The other nodes keep their events and species. The result is rooted if the tree was. If the
    root is removed, so is its stem, and the family then begins at the new root.

    Args:
        tree: The tree to prune.
        leaf_names: The names of the leaves to keep, as a list or a set.

    Returns:
        The pruned tree.

    Raises:
        InputError: If a name is not a leaf of the tree, or if no name is given.

    Example:
        >>> (tree,) = rb.parse_trees("((a:1,b:1)D:2,c:3)S;")
        >>> rb.prune(tree, ["a", "c"]).to_newick()
        '(a:3.0,c:3.0)speciation;'
    """
    return keep_leaves(tree, leaves_named(tree, leaf_names)).replace(declared_rooted=tree.rooted)


def contract(tree: Tree, merged: NDArray[np.bool_]) -> Tree:
    """Merge each inner node in the mask into its parent."""
    kept = ~merged | tree.is_leaf
    kept[-1] = True
    return tree.with_nodes(kept).replace(declared_rooted=tree.rooted)


def rename_leaves(tree: Tree, new_name: Mapping[str, str]) -> Tree:
    """Rename the leaves that the mapping has."""
    names = zip(tree.names, tree.is_leaf.tolist(), strict=True)
    return tree.replace(
        names=Names.of(new_name.get(name, name) if is_leaf else name for name, is_leaf in names)
    )


def names_without_events(trees: Tree | Stack) -> Names:
    """The nodes' names, with "" in place of a name such as `D` that only states an event."""
    if not np.count_nonzero(trees.event):
        return trees.names
    named = np.logical_and(trees.event, trees.names.given).nonzero()[0]
    if not len(named):
        return trees.names
    words, codes = trees.names.take(named).codes()
    kept = np.ones(len(trees.parent), np.bool_)
    kept[named] = np.array([word.lower() not in EVENT_WORDS for word in words])[codes]
    return trees.names.only(kept)


def children_from(parents: NDArray[np.int32]) -> list[list[int]]:
    children: list[list[int]] = [[] for _ in parents]
    for node, parent in enumerate(parents[:-1].tolist()):
        children[parent].append(node)
    return children


def children_of(tree: Tree) -> list[list[int]]:
    return children_from(tree.parent)


def with_added_nodes(tree: Tree, parent: list[int], **fields: Any) -> Tree:
    """Rebuild a tree from new parents, in which the added nodes come after the old ones.

    An added node has no name or species. Its branch has length 0, if the tree has lengths at all.
    `fields` must give `event`, and may replace any other column.
    """
    added = len(parent) - len(tree.parent)
    blanks = [""] * added
    new_length = np.nan if np.isnan(tree.length).all() else 0.0
    columns = {
        "names": list(tree.names) + blanks,
        "length": tree.length.tolist() + [new_length] * added,
        "species": list(tree.species) + blanks,
        "comments": list(tree.comments) + blanks,
    }
    return tree.rebuilt(parent, **(columns | fields))


def resolve_polytomies(tree: Tree, rng: np.random.Generator) -> Tree:
    """Join random pairs of children, on branches of length 0, until every node is binary.

    A new node takes the event and species of the polytomy. An unrooted tree keeps three children
    at its root.
    """
    parent = tree.parent.tolist()
    origin = list(range(len(parent)))
    for node, children in enumerate(children_of(tree)):
        degree = 2 if tree.rooted or parent[node] >= 0 else 3
        while len(children) > degree:
            for _ in range(2):
                parent[children.pop(rng.integers(len(children)))] = len(parent)
            children.append(len(parent))
            parent.append(node)
            origin.append(node)
    return with_added_nodes(
        tree,
        parent,
        event=tree.event[origin],
        species=tree.species.take(np.array(origin)),
        declared_rooted=tree.rooted,
    )
