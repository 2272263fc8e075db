"""The trees that a method gets as {tree} and as {sample}."""

from collections.abc import Iterable

import numpy as np

from reconbench.trees.edit import resolve_polytomies
from reconbench.trees.names import Names
from reconbench.trees.rooting import unrooted
from reconbench.trees.supports import supports
from reconbench.trees.tree import Tree

# Some programs stop at a support, or a length, of 0.
_LEAST_SUPPORT, _LEAST_LENGTH = 0.001, 1e-6


def _with_supports(tree: Tree, values: np.ndarray) -> Names:
    """The names of the leaves, with a support as the name of each inner node."""
    nodes = zip(tree.names, tree.is_leaf, values, strict=True)
    labels = [name if is_leaf else f"{value:.3f}" for name, is_leaf, value in nodes]
    labels[-1] = ""  # the root has no branch
    return Names.of(labels)


def starting_newick(tree: Tree, seed: int, *, certain: bool = False) -> str:
    """Unrooted and binary, with a length on every branch and a support on every inner one.

    A polytomy is resolved at random, with almost no support. A `certain` tree has full support.
    """
    tree = unrooted(tree.replace(event=None, routes=None))
    if certain:
        tree = tree.replace(names=_with_supports(tree, np.ones(len(tree.parent))))
    tree = resolve_polytomies(tree, np.random.default_rng(seed))
    names = _with_supports(tree, np.nan_to_num(supports(tree)).clip(_LEAST_SUPPORT))
    return (
        tree.replace(names=names, length=_usable_lengths(tree)).to_newick(with_rooting=False) + "\n"
    )


def sample_newick(trees: Iterable[Tree], seed: int) -> str:
    """A tree on each line: unrooted and binary, with lengths and with no supports."""
    rng = np.random.default_rng(seed)
    lines = []
    for given in trees:
        tree = resolve_polytomies(unrooted(given), rng)
        bare = tree.replace(names=tree.names.only(tree.is_leaf), length=_usable_lengths(tree))
        lines.append(bare.replace(name="", weight=None).to_newick(with_rooting=False) + "\n")
    return "".join(lines)


def _usable_lengths(tree: Tree) -> np.ndarray:
    return np.append(np.nan_to_num(tree.length[:-1], nan=0.1).clip(_LEAST_LENGTH), np.nan)
