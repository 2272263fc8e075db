"""`reconbench compare`."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from reconbench.cli.options import (
    comparison_options,
    items,
    metrics_option,
    open_output,
    output_option,
    parameter_options,
    trees_option,
)
from reconbench.errors import InputError, notice, remark
from reconbench.metrics.settings import InnerSpecies, Normalize, Settings
from reconbench.metrics.table import METRICS, Metric, find_metric

if TYPE_CHECKING:
    from reconbench.cli.distances import Distances
    from reconbench.metrics.pairs import Pairs
    from reconbench.metrics.requests import Request
    from reconbench.trees.tree import Tree


def _default_metrics(trees: list[Tree]) -> list[Metric]:
    if not any(tree.has_events for tree in trees):
        return [METRICS["rf"]]
    bare = next((tree for tree in trees if not (tree.is_leaf | (tree.event > 0)).all()), None)
    if bare is None:
        return [METRICS["rf"], METRICS["lrf"]]
    remark(f"{bare.place} lacks events, so lrf is left out.", "See --label-from.")
    return [METRICS["rf"]]


def _pairs(files: list[list[Tree]], paired: bool, square: bool) -> Pairs:
    from reconbench.metrics.pairs import Pairs

    counts, sources = [len(trees) for trees in files], [trees[0].source for trees in files]
    if paired and counts[0] != counts[1]:
        raise InputError(
            f"--paired needs as many trees in each file, but {sources[0]} has {counts[0]} and "
            f"{sources[1]} has {counts[1]}.",
            "Without it, each tree of A meets each of B.",
        )
    if len(files) == 2:
        return Pairs.matched(counts[0]) if paired else Pairs.between(*counts)
    if counts[0] == 1:
        raise InputError(f"{sources[0]} holds one tree.", "Give a second file to compare it with.")
    return Pairs.square(counts[0]) if square else Pairs.within(counts[0])


def _against_species(trees: list[Tree], species_tree: Tree | None) -> list[list[Tree]]:
    """Trees with several genes in one species are left out, unless all are so."""
    from reconbench.reconciliation.embedded import embedded_species_tree
    from reconbench.reconciliation.placing import SeveralCopiesError, as_species

    pairs, refused = [], []
    for tree in trees:
        try:
            pairs.append(
                as_species(tree, species_tree or embedded_species_tree([tree], "--as-species"))
            )
        except SeveralCopiesError as error:
            refused.append(error)
    if not pairs:
        raise refused[0]
    for one in refused:
        text = "a tree with several genes in one species was left out."
        notice("several_copies", text, *one.advice, place=one.place)
    return list(map(list, zip(*pairs, strict=True)))


def _notice_other_order(firsts: list[Tree], seconds: list[Tree]) -> None:
    names = [tree.name for tree in firsts], [tree.name for tree in seconds]
    if names[0] != names[1] and len({*names[0]} & {*names[1]} - {""}) * 2 > len(firsts):
        remark(
            f"{firsts[0].source} and {seconds[0].source} name their trees in different orders, and "
            "were paired by position.",
            "--by-name pairs them by name.",
        )


def _draw(distances: Distances, trees: list[Tree], request: Request, path: str) -> None:
    from reconbench.reporting.style import save_drawing
    from reconbench.reporting.titles import metric_title
    from reconbench.reporting.tree_space import tree_space_figure

    (metric, settings), files = request, [Path(tree.source).name for tree in trees]
    title = metric_title(
        metric.name, settings.parameter_text(metric.parameter), bool(settings.normalize)
    )
    names = [tree.name or file for tree, file in zip(trees, files, strict=True)]
    save_drawing(tree_space_figure(distances.square(), names, files, title), path)


@click.command(short_help="Measure the distances between trees.")
@click.argument("files", metavar="A [B]...", nargs=-1, required=True)
@metrics_option(
    help="Comma-separated; see `reconbench metrics`. Default: rf, and lrf if there are events."
)
@click.option("--paired", is_flag=True, help="The i-th tree of A against the i-th of B only.")
@click.option("--by-name", is_flag=True, help="Pair trees by name, as --paired does in folders.")
@click.option("--as-species", is_flag=True, help="Each single-copy tree against the species tree.")
@click.option("--matrix", is_flag=True, help="Print one metric as a matrix.")
@comparison_options
@trees_option
@click.option("--collapse", type=float, metavar="SUPPORT", help="Contract branches with less.")
@click.option("--overlapping", is_flag=True, help="Let rf and rf_jaccard take differing leaves.")
@click.option("--species-may-differ", is_flag=True, help="Let a gene's species differ, in plr.")
@parameter_options
@click.option("--normalize-parle", is_flag=True, help="Normalise, with parle's divisor for plr.")
@click.option(
    "--baseline",
    type=click.IntRange(1),
    metavar="N",
    help="Add the mean under N shuffles of the second tree's leaves, and a p-value.",
)
@click.option(
    "--seed", type=click.IntRange(0), default=1, show_default=True, help="For --baseline."
)
@click.option("--figure", metavar="FILE", help="Draw one set's matrix and a map of its tree space.")
@output_option
def command(
    files: tuple[str, ...],
    metrics: tuple[str, ...],
    paired: bool,
    by_name: bool,
    as_species: bool,
    matrix: bool,
    events: tuple[str, ...],
    rooted: bool | None,
    root: str | None,
    common_leaves: bool,
    label_from: str,
    inner_species: InnerSpecies,
    ldr: bool,
    collapse: float | None,
    overlapping: bool,
    species_may_differ: bool,
    alpha: str,
    lam: str,
    match: str,
    normalize: bool,
    normalize_parle: bool,
    baseline: int | None,
    seed: int,
    figure: str | None,
    threads: int | None,
    output: str | None,
    **species: Any,
) -> None:
    """Measure the distances from each tree of A to each of B.

    A and B are files or folders; - is standard input. With one of them, or three or more, or
    --figure, all the trees are one set, and every two are compared. Prints a tab-separated table.

    \b
    Examples:
      # RF, and LRF if both trees have events
      reconbench compare true.nhx inferred.nhx
    \b
      # PLR at three weights, labelling the second file's trees on the way
      reconbench compare true.nhx inferred.nwk -m plr --alpha 0,0.5,1/n \\
          --species-tree species.nwk --label-from file,reconciliation
    \b
      # a posterior sample as a matrix, and as a map
      reconbench compare posterior.trees --matrix -m cid -o cid.tsv --figure space.png
    """
    chosen = [find_metric(name) for name in items(",".join(metrics))] if metrics else []
    paired = paired or by_name
    if paired and (len(files) != 2 or matrix or figure or as_species):
        raise InputError("--paired takes two files and gives rows, not a matrix.")
    if (matrix and baseline) or (as_species and (matrix or figure)):
        raise InputError("--baseline and --as-species give rows, not a matrix.")
    scale: Normalize = "parle" if normalize_parle else normalize
    plain = Settings(normalize=scale, inner_species=inner_species)
    plain = replace(plain, overlapping=overlapping, species_may_differ=species_may_differ)
    variants = {
        "": [plain],
        "alpha": [replace(plain, alpha=value) for value in items(alpha)],
        "lambda": [replace(plain, lam=value) for value in items(lam)],
        "match": [replace(plain, match=value) for value in items(match)],
    }

    from reconbench.cli.comparing import Preparation, listed_sides, paired_by_name, prepared
    from reconbench.cli.distances import Distances
    from reconbench.cli.reading import TreeReader
    from reconbench.families.companions import is_for_each_family
    from reconbench.metrics.comparison import Comparison
    from reconbench.metrics.requests import Request

    if by_name and not any(map(is_for_each_family, files)):  # then each tree has its own name
        species["trees_are"] = species["trees_are"] or "families"
    by_name = by_name or (paired and any(map(is_for_each_family, files)))
    reader, one_set = TreeReader(**species), len(files) != 2 or as_species or figure
    listed = listed_sides(reader, [files] if one_set else [files[:1], files[1:]], events)
    sides = paired_by_name(reader, listed) if by_name else list(map(reader.read, listed))
    sides = prepared(reader, sides, Preparation(rooted, root, label_from, collapse))
    if as_species:
        sides, chosen = _against_species(sides[0], reader.species_tree), chosen or [METRICS["rf"]]
    elif paired and not by_name:
        _notice_other_order(*sides)
    trees = [tree for side in sides for tree in side]
    chosen = chosen or ([METRICS["rf"]] if matrix or figure else _default_metrics(trees))
    requests = [
        Request(metric, replace(settings, species_tree=reader.species_tree))
        for metric in chosen
        for settings in variants[metric.parameter]
    ]
    if (matrix or figure) and len(requests) > 1:
        flag = "--matrix" if matrix else "--figure"
        raise InputError(
            "a matrix holds one metric at one parameter.", f"Choose one, or drop {flag}."
        )
    if figure and not chosen[0].symmetric:
        raise InputError(
            f"{chosen[0].name} is no symmetric distance, so it has no map.", "Choose one."
        )
    comparison = Comparison(requests, rooted, common_leaves, ldr)
    with open_output(output) as stream:
        distances = Distances(
            comparison, trees, _pairs(sides, paired or as_species, matrix), threads
        )
        if baseline:
            distances.add_baseline(comparison, baseline, seed, threads)
        if figure:
            _draw(distances, trees, requests[0], figure)
        if matrix:
            distances.write_matrix(stream, sides[0], sides[-1])
        else:
            distances.write_rows(stream)
