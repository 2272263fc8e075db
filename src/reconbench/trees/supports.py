"""How well each branch is supported."""

import math
import re
from collections.abc import Iterable
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from reconbench.errors import InputError, collected_notices, notice
from reconbench.trees.edit import contract
from reconbench.trees.names import Names
from reconbench.trees.tree import Tree

_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE]-\d+)?"
_SUPPORT = re.compile(rf"({_NUMBER}/)*({_NUMBER})")
_MOST_SURVEYED = 1000
_TAGS = ("posterior", "prob", "support", "B")


def _support(tree: Tree, node: int) -> float:
    found = _SUPPORT.fullmatch(tree.names[node])
    if not found and tree.comments[node]:
        tags = tree.tags(node)
        keys = _TAGS[:-1] if tree.partial else _TAGS  # GeneRax's B= is a length
        found = _SUPPORT.fullmatch(next((tags[key] for key in keys if key in tags), ""))
    if found and found[1]:
        notice(
            "several_supports", "of supports such as 80/95, the last was used.", place=tree.place
        )
    return float(found[2]) if found else math.nan


def _as_written(tree: Tree) -> NDArray[np.float64]:
    values = np.full(len(tree.parent), np.nan)
    inner = np.flatnonzero(~tree.is_leaf[:-1])
    values[inner] = [_support(tree, node) for node in inner.tolist()]
    return values


def are_percentages(trees: Iterable[Tree]) -> bool:
    """Supports of 0 and 1 fit both scales, so the first tree that has any other decides."""
    for tree in islice(trees, _MOST_SURVEYED):
        with collected_notices():
            values = _as_written(tree)
        if (values > 1).any():
            return True
        if (values % 1 > 0).any() or (np.isnan(values).all() and len(tree.leaves) > 4):
            return False
    return False


def on_one_scale(trees: list[Tree]) -> list[Tree]:
    """For the trees of one file or folder."""
    return [tree.replace(in_percent=True) for tree in trees] if are_percentages(trees) else trees


def supports(tree: Tree) -> NDArray[np.float64]:
    """Of the branch above each node, from 0 to 1; NaN where there is none.

    They are inner names, or tags. All are percentages if any is above 1, or if the tree is
    `in_percent` and has only 0 and 1.
    """
    values = _as_written(tree)
    highest = np.nan_to_num(values).max()
    if highest > 100:
        raise InputError(
            f"{tree.describe(np.nanargmax(values))} has a support of {highest:g}.",
            "Give supports from 0 to 1, or from 0 to 100.",
            place=tree.place,
        )
    if highest > 1 or (tree.in_percent and not (np.nan_to_num(values) % 1).any()):
        values /= 100
    below_root = np.flatnonzero(tree.parent == len(values) - 1)
    if not tree.rooted and len(below_root) == 2:  # two halves of one branch
        values[below_root] = (
            np.nan if tree.is_leaf[below_root].any() else np.fmax(*values[below_root])
        )
    return values


def with_supports_as_names(tree: Tree) -> Tree:
    """When a tree is rerooted, a name stays with its branch and a tag does not."""
    tagged = np.flatnonzero(tree.comments.given & ~tree.is_leaf).tolist()
    if not tagged:
        return tree
    names, values = list(tree.names), _as_written(tree)
    for node in tagged:
        if not np.isnan(values[node]) and not _SUPPORT.fullmatch(names[node]):
            names[node] = f"{values[node]:.10g}"
    return tree.replace(names=Names.of(names))


def weak_branches(tree: Tree, threshold: float) -> tuple[NDArray[np.bool_], NDArray[np.float64]]:
    """A mask of the branches with less support than the threshold, and all the supports.

    A threshold above 1 is a percentage, whatever the scale of the tree's own supports.
    """
    if not 0 <= threshold <= 100:
        raise InputError(f"the support threshold is {threshold}.", "Give 0 to 1, or a percentage.")
    if threshold == 0:
        return np.zeros(len(tree.parent), np.bool_), np.full(len(tree.parent), np.nan)
    values = supports(tree)
    expected = ~tree.is_leaf & (tree.parent >= 0)
    if tree.root_is_binary:  # one branch, which rooting may have split off a leaf's
        expected &= tree.parent != len(values) - 1
    # FastTree gives no support to identical sequences, and a small tree may have no other clade.
    has_differing_children = np.bincount(tree.parent[:-1], tree.length[:-1] != 0, len(values)) > 0
    if np.isnan(values).all() and (expected & has_differing_children).any():
        raise InputError(
            f"has no supports, as inner names or as tags, to hold against {threshold:g}.",
            "Infer the tree with supports, or give 0 to contract nothing.",
            place=tree.place,
        )
    if (expected & np.isnan(values)).any():
        notice("no_support", "branches with no support were kept.", place=tree.place)
    return values < (threshold / 100 if threshold > 1 else threshold) - 1e-12, values


def collapse(tree: Tree, threshold: float, *, as_unrooted: bool = False) -> Tree:
    """Contract the branches with less support. Their lengths go, as in other programs.

    In a tree that is taken `as_unrooted`, the two edges at the root are one branch.
    """
    seen = tree.replace(declared_rooted=False) if as_unrooted else tree
    weak = weak_branches(seen, threshold)[0]
    return contract(tree.replace(length=np.where(weak, np.nan, tree.length)), weak)


def has_supports(tree: Tree) -> bool:
    return not np.isnan(supports(tree)).all()


def collapsed(sides: list[list[Tree]], threshold: float, as_unrooted: bool) -> list[list[Tree]]:
    """A side with no supports at all, such as a true tree, stays whole if another has them."""
    supported = [any(map(has_supports, trees)) for trees in sides]
    return [
        [collapse(tree, threshold, as_unrooted=as_unrooted) for tree in on_one_scale(trees)]
        if own or not any(supported)
        else trees
        for trees, own in zip(sides, supported, strict=True)
    ]
