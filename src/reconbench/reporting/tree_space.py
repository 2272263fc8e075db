"""A set of trees: the matrix of their distances, and a map of them in the plane."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray
from scipy.sparse.linalg import eigsh
from scipy.spatial.distance import pdist, squareform

from reconbench.reporting.style import PALETTE, new_figure, own_style, shortened

_Floats = NDArray[np.float64]
_MOST_NAMED = 30
_MOST_GROUPS = len(PALETTE)


def plane_map(matrix: _Floats) -> _Floats:
    """Place the trees in the plane by classical multidimensional scaling."""
    squares = matrix**2
    products = (squares.mean(0) + squares.mean(1)[:, None] - squares - squares.mean()) / 2
    if len(matrix) > 500 and products.any():
        start = np.random.default_rng(0).random(len(matrix))
        values, vectors = eigsh(products, 2, which="LA", v0=start)
    else:
        values, vectors = np.linalg.eigh(products)
    return (vectors[:, -2:] * np.sqrt(values[-2:].clip(0)))[:, ::-1]


def faithfulness(matrix: _Floats, points: _Floats) -> tuple[float, float]:
    """Return the map's stress, and the correlation of its distances with the true ones.

    The stress is the root mean square error of the map, relative to that of the true distances.
    """
    true = squareform(matrix, checks=False)
    mapped = pdist(points)
    stress = np.sqrt(((true - mapped) ** 2).sum() / (true**2).sum()) if true.any() else 0.0
    varies = np.ptp(true) > 0 and np.ptp(mapped) > 1e-12
    return float(stress), float(np.corrcoef(true, mapped)[0, 1]) if varies else np.nan


def _draw_matrix(axes: Axes, matrix: _Floats, labels: Sequence[str], metric: str) -> None:
    """Without `labels`, the trees are numbered."""
    index = labels or range(1, len(matrix) + 1)
    ticks = True if labels else "auto"
    sns.heatmap(
        pd.DataFrame(matrix, index, index),
        cmap="mako_r",
        vmin=0,
        square=True,
        ax=axes,
        xticklabels=ticks,
        yticklabels=ticks,
        cbar_kws={"label": metric, "shrink": 0.7},
        rasterized=True,
    )
    axes.set_title("Distances, in the order of the files")
    axes.tick_params(axis="y", rotation=0)
    axes.grid(visible=False)


def _map_title(matrix: _Floats, points: _Floats) -> str:
    stress, correlation = faithfulness(matrix, points)
    if stress < 0.1:
        verdict = "faithful"
    elif stress < 0.25:
        verdict = "a rough guide"
    else:
        verdict = "not to be trusted"
    agreement = "" if np.isnan(correlation) else f", correlation {correlation:.2f}"
    return f"Tree space: {verdict}\nagainst the true distances: stress {stress:.2f}{agreement}"


@own_style()
def tree_space_figure(
    matrix: _Floats, names: Sequence[str], files: Sequence[str], metric: str
) -> Figure:
    figure = new_figure(11.5, 5.4)
    left, right = figure.subplots(1, 2)
    labels = [shortened(name, 24) for name in names] if len(names) <= _MOST_NAMED else []
    _draw_matrix(left, matrix, labels, metric)

    points = plane_map(matrix)
    groups = len(set(files))
    if 1 < groups <= _MOST_GROUPS and groups < len(files):
        hue = [shortened(file) for file in files]
        sns.scatterplot(
            x=points[:, 0], y=points[:, 1], hue=hue, palette=list(PALETTE[:groups]), ax=right
        )
    else:
        dots = right.scatter(*points.T, c=np.arange(len(points)) + 1, cmap="viridis", s=18)
        figure.colorbar(dots, ax=right, label="Tree, in the order of the files", shrink=0.7)
    for label, point in zip(labels, points, strict=False):
        right.annotate(label, tuple(point), (3, 3), textcoords="offset points")
    right.set_title(_map_title(matrix, points))
    right.set(aspect="equal", adjustable="datalim", xlabel="First axis", ylabel="Second axis")
    return figure
