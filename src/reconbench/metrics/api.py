"""The library's three ways to ask for distances."""

from collections.abc import Iterable
from typing import Any, TypedDict, Unpack

import numpy as np
from numpy.typing import NDArray

from reconbench.errors import InputError
from reconbench.kernels import kernel
from reconbench.metrics.comparison import Block, Comparison
from reconbench.metrics.pairs import Pairs
from reconbench.metrics.requests import Request
from reconbench.metrics.settings import InnerSpecies, Normalize, Settings
from reconbench.metrics.table import find_metric
from reconbench.trees.names import Indices
from reconbench.trees.tree import Tree


class Options(TypedDict, total=False):
    """The keywords that `distance` describes."""

    species_tree: Tree | None
    alpha: float | str | None
    lam: float | str | None
    normalize: Normalize
    common_leaves: bool
    ldr: bool
    inner_species: InnerSpecies
    match: str
    overlapping: bool
    species_may_differ: bool


def require_trees(trees: Iterable[object]) -> list[Tree]:
    checked: list[Any] = list(trees)
    for tree in checked:
        if not isinstance(tree, Tree):
            raise InputError(
                f"expected a Tree, not {type(tree).__name__}. read_trees and parse_trees return "
                "lists of them, and from_ete3, from_biopython and from_dendropy convert others."
            )
    return checked


def comparison_for(
    metric: str,
    rooted: bool | None,
    *,
    species_tree: Tree | None = None,
    alpha: float | str | None = None,
    lam: float | str | None = None,
    normalize: Normalize = False,
    common_leaves: bool = False,
    ldr: bool = False,
    inner_species: InnerSpecies = "given",
    match: str = "place",
    overlapping: bool = False,
    species_may_differ: bool = False,
) -> Comparison:
    if species_tree is not None:
        require_trees([species_tree])
    settings = Settings(
        *(species_tree, "1/n" if alpha is None else alpha, lam or 0.0, normalize, inner_species),
        *(match, overlapping, species_may_differ),
    )
    return Comparison([Request(find_metric(metric), settings)], rooted, common_leaves, ldr)


def distance(
    a: Tree, b: Tree, metric: str = "rf", rooted: bool | None = None, **options: Unpack[Options]
) -> float:
    """The distance between two trees; an `int` for a metric that counts.

    Args:
        metric: a key of `METRICS`.
        rooted: True takes both roots as written and False ignores them. By default the pair is
            compared as unrooted if either tree is.
        species_tree: for `plr`, event scores and `ldr`; by default the one in the trees' own file.
        alpha: the weight of paths against labels in `plr`, from 0 to 1; by default "1/n", for n
            species.
        lam: the weight of branch lengths against topology in `kc`, from 0 (the default) to 1.
        normalize: divide by the metric's normaliser; "parle" picks that package's for `plr`.
        common_leaves: prune both trees to the leaves that they share.
        ldr: first contract every edge between two duplications in one species.
        inner_species: "given" keeps the species that inner nodes have; "lca" maps them all anew.
        match: what makes two events the same in an event score: their "place" in the species
            tree, the "genes" below them, or "both".
        overlapping: let `rf` and `rf_jaccard` take differing leaves, over all clusters.
        species_may_differ: let a gene be in different species in the two trees; that adds to `plr`.

    Raises:
        InputError: if the comparison is not defined, as when leaves differ or events are missing.
    """
    comparison = comparison_for(metric, rooted, **options)
    (values,), _ = comparison.measure_pair(*require_trees((a, b)))
    ((row, settings),) = comparison.requests
    return int(values[0]) if row.integer and not settings.normalize else float(values[0])


@kernel
def _scatter(
    matrix: NDArray[np.float64], first: Indices, second: Indices, values: NDArray[np.float64]
) -> None:
    for pair in range(len(values)):
        matrix[np.uint32(first[pair]), np.uint32(second[pair])] = values[pair]


@kernel
def _mirror(matrix: NDArray[np.float64]) -> None:
    """Copy the upper triangle to the lower, a few rows at a time to use whole cache lines."""
    for start in range(0, len(matrix), 16):
        end = min(start + 16, len(matrix))
        for column in range(end):
            for row in range(max(start, column + 1), end):
                matrix[row, column] = matrix[column, row]


def pairwise(
    trees: Iterable[Tree],
    metric: str = "rf",
    rooted: bool | None = None,
    *,
    threads: int | None = None,
    **options: Unpack[Options],
) -> NDArray[np.float64]:
    """The square matrix whose entry [i, j] is `distance(trees[i], trees[j])`.

    `threads` is by default the number of usable cores. The other arguments are `distance`'s.
    """
    comparison, trees = comparison_for(metric, rooted, **options), require_trees(trees)
    matrix = np.zeros((len(trees), len(trees)))
    # A lone tree meets itself, so that it too is refused if the metric is not defined on it.
    mirrored = find_metric(metric).symmetric and len(trees) > 1

    def store(block: Block) -> None:
        _scatter(matrix, block.first, block.second, block.values)

    pairs = Pairs.within(len(trees)) if mirrored else Pairs.square(len(trees))
    comparison.run(trees, pairs, store, threads)
    if mirrored:
        _mirror(matrix)
    return matrix


def paired(
    trees_a: Iterable[Tree],
    trees_b: Iterable[Tree],
    metric: str = "rf",
    rooted: bool | None = None,
    *,
    threads: int | None = None,
    **options: Unpack[Options],
) -> NDArray[np.float64]:
    """The distance from the i-th tree of A to the i-th of B, for each i. See `pairwise`."""
    trees_a, trees_b = require_trees(trees_a), require_trees(trees_b)
    if len(trees_a) != len(trees_b):
        raise InputError(
            f"cannot pair {len(trees_a)} trees with {len(trees_b)}.", "Give as many of each."
        )
    values = np.empty(len(trees_a))

    def store(block: Block) -> None:
        values[block.pairs] = block.values

    comparison = comparison_for(metric, rooted, **options)
    comparison.run(trees_a + trees_b, Pairs.matched(len(values)), store, threads)
    return values
