"""`reconbench compare`."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

from reconbench.cli.options import comparison_options, items, open_output, output_option
from reconbench.errors import InputError, notice
from reconbench.metrics.settings import InnerSpecies, Normalize, Settings
from reconbench.metrics.table import METRICS, Metric, find_metric

if TYPE_CHECKING:
    from reconbench.metrics.pairs import Pairs
    from reconbench.trees.tree import Tree


def _default_metrics(trees: list[Tree]) -> list[Metric]:
    if not any(tree.has_events for tree in trees):
        return [METRICS["rf"]]
    bare = next((tree for tree in trees if not (tree.is_leaf | (tree.event > 0)).all()), None)
    if bare is None:
        return [METRICS["rf"], METRICS["lrf"]]
    notice(f"{bare.place} lacks events, so lrf is left out. See --label-from.")
    return [METRICS["rf"]]


def _pairs(files: list[list[Tree]], paired: bool, square: bool) -> Pairs:
    from reconbench.metrics.pairs import Pairs

    counts, sources = [len(trees) for trees in files], [trees[0].source for trees in files]
    if paired and counts[0] != counts[1]:
        raise InputError(
            f"--paired needs as many trees in each file, but {sources[0]} has {counts[0]} and "
            f"{sources[1]} has {counts[1]}. Without it, each tree of A meets each of B."
        )
    if len(files) == 2:
        return Pairs.matched(counts[0]) if paired else Pairs.between(*counts)
    if counts[0] == 1:
        raise InputError(f"{sources[0]} holds one tree. Give a second file to compare it with.")
    return Pairs.square(counts[0]) if square else Pairs.within(counts[0])


@click.command(short_help="Measure the distances between trees.")
@click.argument("a")
@click.argument("b", required=False)
@click.option(
    "-m",
    "--metric",
    "metrics",
    metavar="NAMES",
    multiple=True,
    help="Comma-separated; see `reconbench metrics`. Default: rf, and lrf if there are events.",
)
@click.option("--paired", is_flag=True, help="The i-th tree of A against the i-th of B only.")
@click.option("--matrix", is_flag=True, help="Print one metric as a matrix.")
@comparison_options
@click.option(
    "--alpha",
    default="1/n",
    metavar="LIST",
    help="plr's weight of paths against labels: numbers from 0 to 1, or 1/n (the default).",
)
@click.option(
    "--lambda",
    "lam",
    default="0",
    metavar="LIST",
    help="kc's weight of branch lengths: numbers from 0 (the default) to 1.",
)
@click.option("--normalize", is_flag=True, help="Divide by each metric's normaliser.")
@click.option("--normalize-parle", is_flag=True, help="The same, with parle's divisor for plr.")
@click.option("--threads", type=click.IntRange(1), metavar="N", help="Default: all usable cores.")
@output_option
def command(
    a: str,
    b: str | None,
    metrics: tuple[str, ...],
    paired: bool,
    matrix: bool,
    rooted: bool | None,
    root: str | None,
    common_leaves: bool,
    label_from: str,
    inner_species: InnerSpecies,
    ldr: bool,
    alpha: str,
    lam: str,
    normalize: bool,
    normalize_parle: bool,
    threads: int | None,
    output: str | None,
    **species: Any,
) -> None:
    """Measure the distances between all trees of file A, or from each of A to each of B.

    Prints a tab-separated table. Formats are recognised by content; - is standard input.

    \b
    Examples:
      # RF, and LRF if both trees have events
      reconbench compare true.nhx inferred.nhx
    \b
      # PLR at three weights, labelling the second file's trees on the way
      reconbench compare true.nhx inferred.nwk -m plr --alpha 0,0.5,1/n \\
          --species-tree species.nwk --label-from file,reconciliation
    \b
      # a posterior sample as a matrix
      reconbench compare posterior.trees --matrix -m rf --unrooted -o rf.tsv
    """
    chosen = [find_metric(name) for name in items(",".join(metrics))] if metrics else []
    if paired and (b is None or matrix):
        raise InputError("--paired takes two files and gives rows, not a matrix.")
    scale: Normalize = "parle" if normalize_parle else normalize
    plain = Settings(normalize=scale, inner_species=inner_species)
    variants = {
        "": [plain],
        "alpha": [replace(plain, alpha=value) for value in items(alpha)],
        "lambda": [replace(plain, lam=value) for value in items(lam)],
    }

    from reconbench.cli.distances import Distances
    from reconbench.cli.reading import TreeReader
    from reconbench.metrics.comparison import Comparison
    from reconbench.metrics.requests import Request

    reader = TreeReader(**species)
    files = reader.read_for_comparison([[a]] if b is None else [[a], [b]], rooted, root, label_from)
    trees = [tree for file in files for tree in file]
    chosen = chosen or ([METRICS["rf"]] if matrix else _default_metrics(trees))
    requests = [
        Request(metric, replace(settings, species_tree=reader.species_tree))
        for metric in chosen
        for settings in variants[metric.parameter]
    ]
    if matrix and len(requests) > 1:
        raise InputError(
            "a matrix holds one metric at one parameter. Choose one, or drop --matrix."
        )
    comparison = Comparison(requests, rooted, common_leaves, ldr)
    with open_output(output) as stream:
        distances = Distances(comparison, trees, _pairs(files, paired, matrix), threads)
        if matrix:
            distances.write_matrix(stream, files[0], files[-1])
        else:
            distances.write_rows(stream)
