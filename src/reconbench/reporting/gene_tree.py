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
    x, y = tree.depth + 1.0, np.cumsum(tree.is_leaf) - 1.0
    x[tree.leaves] = x.max()
    for node, children in enumerate(children_of(tree)):
        y[node] = (y[children[0]] + y[children[-1]]) / 2 if children else y[node]
    above = np.append(x, 0)[tree.parent], np.append(y, y[-1])[tree.parent]
    elbows = [[(u, v), (u, b), (a, b)] for u, v, a, b in zip(*above, x, y, strict=True)]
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
        if (nodes := tree.event == tree.event_names.index(kind)).any():
            axes.plot(x[nodes], y[nodes], marker, mfc=colour, mec="black", ms=6, label=kind)
    axes.set(xlim=(0, x.max()), ylim=(len(names) - 0.5, -0.5))
    axes.set_title(title, loc="left")
    axes.set_axis_off()
    if axes.lines:
        figure.legend(loc="outside lower center", ncols=len(EVENT_MARKS))
    return figure
