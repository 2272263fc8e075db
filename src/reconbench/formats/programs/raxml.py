"""RAxML's `bipartitionsBranchLabels`, where a support follows its branch's length: `:0.1[95]`."""

import re

from reconbench.trees.names import Names
from reconbench.trees.tree import Tree

_SUPPORT = re.compile(r"\[(\d{1,3})\]")


def with_branch_labels(tree: Tree) -> Tree:
    """Turn these supports into inner names, which is where other programs put them."""
    inner = (~tree.is_leaf).nonzero()[0]
    if not any(_SUPPORT.fullmatch(tree.comments[node]) for node in inner[:2]):
        return tree
    names = list(tree.names)
    for node in inner.tolist():
        if found := _SUPPORT.fullmatch(tree.comments[node]):
            names[node] = names[node] or found[1]
    return tree.replace(names=Names.of(names), in_percent=True)
