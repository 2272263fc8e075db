"""Random species trees, as the PLR paper draws them, and wrong ones."""

import numpy as np
from numpy.typing import NDArray

from reconbench.errors import InputError
from reconbench.metrics.api import distance
from reconbench.simulate.arguments import Seed, check_count, generator
from reconbench.trees.edit import children_of
from reconbench.trees.names import Names
from reconbench.trees.tree import Tree


def random_species_tree(species: int, *, seed: Seed = None) -> Tree:
    """A binary tree under the innovation model of Keller-Schmidt and Klemm (2012), by AsymmeTree.

    Leaves are named S1, S2, ... and inner nodes N1, N2, ... Branch lengths are Yule waiting times.
    """
    # AsymmeTree takes a second to import.
    from asymmetree import treeevolve

    from reconbench.simulate.families import from_asymmetree, seeded

    check_count("species", species, least=2)
    with seeded(int(generator(seed).integers(2**63))):
        nodes = list(treeevolve.species_tree_n(species, innovation=True).preorder())
    tree = from_asymmetree(nodes, [""] * len(nodes))
    numbers = zip(tree.is_leaf, tree.is_leaf.cumsum(), (~tree.is_leaf).cumsum(), strict=True)
    return tree.replace(
        names=Names.of(f"S{leaf}" if is_leaf else f"N{fork}" for is_leaf, leaf, fork in numbers)
    )


def wrong_species_tree(tree: Tree, error: float, *, seed: Seed = None) -> Tree:
    """A binary tree after random interchanges of neighbours, with ancestors named as wrong_7.

    They go on until its normalised unrooted RF from the true tree reaches `error`. It is then dated
    and sorted anew, so that nothing but its shape shows what was changed.
    """
    from reconbench.simulate.blinding import with_numbered_ancestors

    rng, parent = generator(seed), tree.parent.copy()
    movable, wrong = np.flatnonzero(~tree.is_leaf)[:-1], tree
    if error and len(tree.leaves) < 4:
        raise InputError("a species tree can be wrong only if it has four species or more.")
    while distance(tree, wrong, "rf", rooted=False, normalize=True) < error:
        node = rng.choice(movable)
        child = rng.choice(np.flatnonzero(parent == node))
        (sibling,) = set(np.flatnonzero(parent == parent[node])) - {node}
        parent[child], parent[sibling] = parent[node], node
        wrong = tree.rebuilt(parent)
    wrong = with_numbered_ancestors(wrong, "wrong_")
    return _dated(wrong, _ages(tree)[~tree.is_leaf], rng)


def _ages(tree: Tree) -> NDArray[np.float64]:
    ages = np.zeros(len(tree.parent))
    for node, parent in enumerate(tree.parent[:-1].tolist()):
        ages[parent] = max(ages[parent], ages[node] + tree.length[node])
    return ages


def _dated(tree: Tree, ages: NDArray[np.float64], rng: np.random.Generator) -> Tree:
    """Deal out the ages from the oldest, each to a random node whose parent has its own."""
    children, age = children_of(tree), np.zeros(len(tree.parent))
    waiting = [len(tree.parent) - 1]
    for oldest in np.sort(ages)[::-1]:
        # By the inner nodes below each, so that all orders are equally likely.
        sizes = np.array([(node - tree.subtree_start[node]) // 2 for node in waiting])
        node = waiting.pop(rng.choice(len(waiting), p=sizes / sizes.sum()))
        age[node] = oldest
        waiting += [child for child in children[node] if children[child]]
    return tree.replace(length=np.append((age[tree.parent] - age)[:-1], np.nan))
