"""Trees made from other trees: pruned, contracted, resolved or renamed."""

from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import NDArray

from reconbench.errors import InputError, some_of
from reconbench.trees.events import EVENT_WORDS
from reconbench.trees.names import Names
from reconbench.trees.shape import branching_nodes
from reconbench.trees.stack import Stack
from reconbench.trees.tree import Tree


def keep_leaves(tree: Tree, wanted: NDArray[np.bool_]) -> Tree:
    """Keep the leaves in a mask over all nodes, and suppress the unary nodes that this leaves."""
    kept = branching_nodes(tree.parent, np.array(wanted, np.bool_))
    if not kept.any():
        raise InputError("no leaf would be left.", place=tree.place)
    return tree.with_nodes(kept)


def leaves_named(tree: Tree, leaf_names: Iterable[str]) -> NDArray[np.bool_]:
    """A mask over all nodes."""
    names = set(leaf_names)
    if missing := sorted(names.difference(tree.leaf_names)):
        raise InputError(f"{tree.place} has no leaf {some_of(missing)}.")
    wanted = np.zeros(len(tree.parent), np.bool_)
    wanted[tree.leaves] = [name in names for name in tree.leaf_names]
    return wanted


def prune(tree: Tree, leaf_names: Iterable[str]) -> Tree:
    """The tree on the named leaves. Branch lengths add up, and nodes keep their events."""
    return keep_leaves(tree, leaves_named(tree, leaf_names)).replace(declared_rooted=tree.rooted)


def contract(tree: Tree, doomed: NDArray[np.bool_]) -> Tree:
    """Merge each inner node in the mask into its parent."""
    kept = ~doomed | tree.is_leaf
    kept[-1] = True
    return tree.with_nodes(kept).replace(declared_rooted=tree.rooted)


def rename_leaves(tree: Tree, new_name: Mapping[str, str]) -> Tree:
    """Rename the leaves that the mapping has."""
    names = zip(tree.names, tree.is_leaf.tolist(), strict=True)
    return tree.replace(
        names=Names.of(new_name.get(name, name) if is_leaf else name for name, is_leaf in names)
    )


def names_without_events(trees: Tree | Stack) -> Names:
    """The names, but for those of inner nodes that only say their event."""
    if not len(named := (trees.event * trees.names.given).nonzero()[0]):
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
    added = len(parent) - len(tree.parent)
    new_length = np.nan if np.isnan(tree.length).all() else 0.0
    return tree.rebuilt(
        parent,
        names=[*tree.names, *[""] * added],
        length=[*tree.length, *[new_length] * added],
        event=tree.event[origin],
        species=tree.species.take(np.array(origin)),
        comments=[*tree.comments, *[""] * added],
        declared_rooted=tree.rooted,
    )
