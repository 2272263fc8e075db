"""The library's three ways to ask for distances."""

from collections.abc import Iterable
from typing import Any, TypedDict, Unpack

import numpy as np
from numpy.typing import NDArray

from reconbench.base.errors import InputError, counted, distinct_notices
from reconbench.base.kernels import kernel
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
                f"a Tree is needed, but a value of type {type(tree).__name__} was given.",
                "read_trees and parse_trees return lists of trees.",
                "from_ete3, from_biopython and from_dendropy convert the trees of other packages.",
            )
    return checked


def comparison_for(metric: str, rooted: bool | None, options: Options) -> Comparison:
    """Check the keywords of a public function, and fill in their defaults."""
    for keyword in options:
        if keyword not in Options.__annotations__:
            raise TypeError(f"unexpected keyword argument {keyword!r}")
    species_tree = options.get("species_tree")
    if species_tree is not None:
        require_trees([species_tree])
    alpha = options.get("alpha")
    settings = Settings(
        species_tree=species_tree,
        alpha=Settings.alpha if alpha is None else alpha,
        lam=options.get("lam") or Settings.lam,
        normalize=options.get("normalize", Settings.normalize),
        inner_species=options.get("inner_species", Settings.inner_species),
        match=options.get("match", Settings.match),
        overlapping=options.get("overlapping", Settings.overlapping),
        species_may_differ=options.get("species_may_differ", Settings.species_may_differ),
    )
    return Comparison(
        requests=[Request(find_metric(metric), settings)],
        rooted=rooted,
        common_leaves=options.get("common_leaves", False),
        ldr=options.get("ldr", False),
    )


def distance(
    a: Tree, b: Tree, metric: str = "rf", rooted: bool | None = None, **options: Unpack[Options]
) -> float:
    """Compute the distance between two trees, or a score of the second tree against the first.

    Leaves are matched by name. A distance is 0 for equal trees. A score, such as `clade_recall`,
    takes `a` as the reference and is 1 at best. docs/distances.md defines each metric and gives
    its source. Note that `rf` is the full symmetric difference, which some programs halve.

    Args:
        a: The first tree.
        b: The second tree.
        metric: A key of `METRICS`.
        rooted: True takes both roots as written, and False ignores them. By default, the pair is
            compared as unrooted if either tree is unrooted.
        species_tree: The species tree for `plr`, event scores and `ldr`. By default, it is the one
            in the trees' own file.
        alpha: The weight of paths against labels in `plr`, from 0 to 1. The default is "1/n",
            where n is the number of species.
        lam: The weight of branch lengths against topology in `kc`, from 0 (the default) to 1.
        normalize: True divides by the metric's normaliser. "parle" does the same, but divides
            `plr` as the package parle does.
        common_leaves: True prunes both trees to the leaves that they share.
        ldr: True first contracts every edge between two duplications in one species, which gives
            the least duplication-resolved trees.
        inner_species: "given" (the default) keeps the species that inner nodes have. "lca"
            replaces them by the LCA mapping.
        match: What makes two events the same in an event score. It is their "place" in the species
            tree (the default), the "genes" below them, or "both". With "donor" or "recipient",
            transfers need to share only that species, and other events match by place.
        overlapping: True lets `rf` and `rf_jaccard` compare trees with different leaves. They
            then count all clusters, including single leaves and the root.
        species_may_differ: True lets a gene be in different species in the two trees. The path
            between those species is added to `plr`.

    Returns:
        An `int` for a metric that counts and is not normalised, and otherwise a `float`. A score
        is NaN if its denominator is 0, as is the recall of transfers when `a` has none.

    Raises:
        InputError: If an argument is not valid, or the metric is not defined for these trees. For
            example, their leaves may differ, or they may lack events or a root.

    Example:
        >>> a, b = rb.parse_trees("((x,y)S,z)D; ((x,z)S,y)D;")
        >>> rb.distance(a, b)
        2
        >>> rb.distance(a, b, normalize=True)
        1.0
        >>> rb.distance(a, b, "ortholog_recall")
        0.0
    """
    comparison = comparison_for(metric, rooted, options)
    with distinct_notices():
        value, _ = comparison.measure_pair(*require_trees((a, b)))
    return value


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
    """Compute the distance between every two trees of a set.

    This is much faster than a loop over `distance`, because each tree is prepared only once.

    Args:
        trees: The trees.
        metric: A key of `METRICS`.
        rooted: As in `distance`. By default, it is decided for each pair.
        threads: How many threads to use. The default is the number of usable cores.
        options: The other keywords of `distance`, such as `normalize`.

    Returns:
        A square array of floats, whose entry [i, j] is `distance(trees[i], trees[j])`. For a score,
        the tree of the row is the reference.

    Raises:
        InputError: If an argument is not valid, or the metric is not defined for one of the pairs.

    Example:
        >>> trees = rb.parse_trees("((a,b),(c,d)); (((a,b),c),d); ((a,c),(b,d));")
        >>> rb.pairwise(trees)
        array([[0., 2., 4.],
               [2., 0., 4.],
               [4., 4., 0.]])
    """
    comparison = comparison_for(metric, rooted, options)
    trees = require_trees(trees)
    matrix = np.zeros((len(trees), len(trees)))
    # A single tree is compared with itself, so that it is refused if the metric does not suit it.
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
    """Compute the distance from each tree of one list to the tree at the same place in another.

    Each pair may have leaves of its own, as the true and inferred trees of many gene families do.

    Args:
        trees_a: The first tree of each pair. For a score, it is the reference.
        trees_b: The second tree of each pair.
        metric: A key of `METRICS`.
        rooted: As in `distance`. By default, it is decided for each pair.
        threads: How many threads to use. The default is the number of usable cores.
        options: The other keywords of `distance`, such as `normalize`.

    Returns:
        An array of floats, whose entry [i] is `distance(trees_a[i], trees_b[i])`.

    Raises:
        InputError: If the lists differ in length, an argument is not valid, or the metric is not
            defined for one of the pairs.

    Example:
        >>> true = rb.parse_trees("((a,b),c); ((x,y),z);")
        >>> inferred = rb.parse_trees("((a,b),c); ((x,z),y);")
        >>> rb.paired(true, inferred)
        array([0., 2.])
    """
    trees_a, trees_b = require_trees(trees_a), require_trees(trees_b)
    if len(trees_a) != len(trees_b):
        raise InputError(
            f"trees_a has {counted(len(trees_a), 'tree')}, but trees_b has {len(trees_b):,}.",
            "Give the same number of trees in both.",
        )
    values = np.empty(len(trees_a))

    def store(block: Block) -> None:
        values[block.pairs] = block.values

    comparison = comparison_for(metric, rooted, options)
    comparison.run(trees_a + trees_b, Pairs.matched(len(values)), store, threads)
    return values
