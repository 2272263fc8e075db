"""A gene tree by itself, with its events as marks."""

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from numpy.typing import NDArray

from reconbench.reporting.style import EVENT_MARKS, new_figure, shortened
from reconbench.trees.edit import children_of
from reconbench.trees.tree import Tree

_Floats = NDArray[np.floating]


def cladogram(tree: Tree) -> tuple[_Floats, _Floats, LineCollection]:
    """Each node's x and y, with the leaves in one column, and the branches."""
    x = tree.depth + 1.0
    y = np.cumsum(tree.is_leaf) - 1.0
    x[tree.leaves] = x.max()
    for node, children in enumerate(children_of(tree)):
        if children:
            y[node] = (y[children[0]] + y[children[-1]]) / 2
    # The root's parent is -1, so it picks the appended value and gets a short stem.
    parent_x = np.append(x, 0)[tree.parent]
    parent_y = np.append(y, y[-1])[tree.parent]
    elbows = [
        [(parent_x[node], parent_y[node]), (parent_x[node], y[node]), (x[node], y[node])]
        for node in range(len(x))
    ]
    return x, y, LineCollection(elbows, color="#888888", linewidth=1)


def gene_tree_figure(tree: Tree, title: str) -> Figure:
    x, y, branches = cladogram(tree)
    names = list(map(shortened, tree.leaf_names))
    width = min(10, 1.5 + 0.25 * x.max()) + 0.08 * max(map(len, names))
    figure = new_figure(max(width, 3.5), 0.9 + 0.17 * len(names))
    axes = figure.subplots()
    axes.add_collection(branches)
    for leaf, name in zip(tree.leaves, names, strict=True):
        axes.annotate(name, (x[leaf], y[leaf]), (3, 0), textcoords="offset points", va="center")
    for kind, (marker, colour) in EVENT_MARKS.items():
        nodes = tree.event == tree.event_names.index(kind)
        if nodes.any():
            axes.plot(x[nodes], y[nodes], marker, mfc=colour, mec="black", ms=6, label=kind)
    axes.set(xlim=(0, x.max()), ylim=(len(names) - 0.5, -0.5))
    axes.set_title(title, loc="left")
    axes.set_axis_off()
    if axes.lines:
        figure.legend(loc="outside lower center", ncols=len(EVENT_MARKS))
    return figure
