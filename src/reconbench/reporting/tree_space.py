"""A set of trees: the matrix of their distances, and a map of them in the plane."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure
from numpy.typing import NDArray
from scipy.sparse.linalg import eigsh
from scipy.spatial.distance import pdist, squareform

from reconbench.reporting.style import PALETTE, new_figure, own_style, shortened

_Floats = NDArray[np.float64]
_MOST_NAMED, _MOST_GROUPS = 30, len(PALETTE)


def plane_map(matrix: _Floats) -> _Floats:
    """Classical scaling: the two main axes of the doubly centred squares."""
    squares = matrix**2
    products = (squares.mean(0) + squares.mean(1)[:, None] - squares - squares.mean()) / 2
    if len(matrix) > 500 and products.any():
        start = np.random.default_rng(0).random(len(matrix))
        values, vectors = eigsh(products, 2, which="LA", v0=start)
    else:
        values, vectors = np.linalg.eigh(products)
    return (vectors[:, -2:] * np.sqrt(values[-2:].clip(0)))[:, ::-1]


def faithfulness(matrix: _Floats, points: _Floats) -> tuple[float, float]:
    """Stress, the map's root mean square error over the distances'; and their correlation."""
    true, mapped = squareform(matrix, checks=False), pdist(points)
    stress = np.sqrt(((true - mapped) ** 2).sum() / (true**2).sum()) if true.any() else 0.0
    varies = np.ptp(true) > 0 and np.ptp(mapped) > 1e-12
    return float(stress), float(np.corrcoef(true, mapped)[0, 1]) if varies else np.nan


@own_style()
def tree_space_figure(
    matrix: _Floats, names: Sequence[str], files: Sequence[str], metric: str
) -> Figure:
    figure = new_figure(11.5, 5.4)
    left, right = figure.subplots(1, 2)
    named = len(names) <= _MOST_NAMED
    labels = [shortened(name, 24) for name in names] if named else range(1, len(names) + 1)
    table, bar = pd.DataFrame(matrix, labels, labels), {"label": metric, "shrink": 0.7}
    ticks = True if named else "auto"
    options = {"xticklabels": ticks, "yticklabels": ticks, "cbar_kws": bar, "rasterized": True}
    sns.heatmap(table, cmap="mako_r", vmin=0, square=True, ax=left, **options)
    left.set_title("Distances, in the order of the files")
    left.tick_params(axis="y", rotation=0)
    left.grid(visible=False)

    points = plane_map(matrix)
    if 1 < len(set(files)) <= _MOST_GROUPS and len(set(files)) < len(files):
        hue, palette = [shortened(file) for file in files], list(PALETTE[: len(set(files))])
        sns.scatterplot(x=points[:, 0], y=points[:, 1], hue=hue, palette=palette, ax=right)
    else:
        dots = right.scatter(*points.T, c=np.arange(len(points)) + 1, cmap="viridis", s=18)
        figure.colorbar(dots, ax=right, label="Tree, in the order of the files", shrink=0.7)
    for label, point in zip(labels if named else (), points, strict=False):
        right.annotate(str(label), tuple(point), (3, 3), textcoords="offset points")
    stress, correlation = faithfulness(matrix, points)
    verdict = (
        "faithful" if stress < 0.1 else "a rough guide" if stress < 0.25 else "not to be trusted"
    )
    agreement = "" if np.isnan(correlation) else f", correlation {correlation:.2f}"
    right.set_title(
        f"Tree space: {verdict}\nagainst the true distances: stress {stress:.2f}{agreement}"
    )
    right.set(aspect="equal", adjustable="datalim", xlabel="First axis", ylabel="Second axis")
    return figure
