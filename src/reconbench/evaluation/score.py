"""The library's way to rank methods whose trees are already there."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from reconbench import files
from reconbench.errors import distinct_notices
from reconbench.families.sources import TreesAre
from reconbench.formats.text import StrPath
from reconbench.threads import usable_cores
from reconbench.trees.tree import Tree

if TYPE_CHECKING:
    import pandas as pd

Given = TypeVar("Given")


def _listed(value: Any) -> list[Any]:
    return [value] if isinstance(value, str | float | int) else list(value)


def _by_side(given: Given | Mapping[str, Given] | None) -> Mapping[str, Given]:
    if isinstance(given, Mapping):
        return given
    return {} if given is None else {"": given}


def score(
    reference: StrPath,
    methods: Mapping[str, StrPath],
    metrics: Sequence[str] | None = None,
    *,
    species_tree: Tree | StrPath | None = None,
    method_species_tree: Tree | StrPath | Mapping[str, Tree | StrPath] | None = None,
    species_map: StrPath | None = None,
    species_regex: str | None = None,
    events: StrPath | Mapping[str, StrPath] | None = None,
    trees: TreesAre = None,
    alpha: float | str | Sequence[float | str] = "1/n",
    lam: float | str | Sequence[float | str] = 0,
    match: str | Sequence[str] = "place",
    normalize: bool = False,
    unrooted: bool = False,
    burnin: float = 0,
    sample: str = "mean",
    controls: Sequence[str] = (),
    min_finished: float = 0.9,
    seed: int = 1,
    threads: int | None = None,
    output: StrPath | None = None,
    force: bool = False,
) -> pd.DataFrame:
    """Rank methods by how close their trees come to the reference's.

    Families pair up by name, and a file that cannot be used costs its family and no other. Notices
    say what was paired, guessed and left out, and which method is best.

    Args:
        reference: a folder, a pattern with `{family}`, a file or a sample sheet.
        methods: the same for each method, by its name.
        metrics: by default `rf`, with `lrf` and `plr` where there are events and a species tree.
        species_tree: the true one, if it does not come with the reference.
        method_species_tree: the one that the methods had, if that is another; or one for each
            method, by name. It roots and labels their bare trees.
        species_map, species_regex: the genes' species, as for `read_families`.
        events: a table of events for the one side that can take it; or a table for each side, by
            the method's name or "reference".
        trees: "families" or "samples", to say what the trees of one file are.
        alpha, lam, match, normalize: as for `distance`. The first three may be lists.
        unrooted: ignore the roots, where a metric allows it.
        burnin: the share, or from 1 up the number, of each sample's first trees to leave out.
        sample: score a sample by the "mean" of its trees, by its "mcc" tree or by its "consensus".
        controls: the methods that are shown to give a scale, and never ranked.
        min_finished: the share of the families that a method must finish to be ranked.
        seed: for the permutation tests.
        threads: how many processes to use; by default, one for each core.
        output: a folder for all the tables, the figures and report.html.
        force: replace the user's own files there too. An input is never replaced.

    Returns:
        The leaderboard, with a row for each metric and method, as in summary.tsv.

    Raises:
        InputError: if it is not clear which files pair up, or a method fails on every family.
    """
    import pandas as pd

    from reconbench.evaluation import outputs
    from reconbench.evaluation.inputs import Inputs
    from reconbench.output_folder import output_folder
    from reconbench.reporting.benchmark import Benchmark
    from reconbench.scoring.measures import measures
    from reconbench.scoring.ranking import RankingSettings, Standing
    from reconbench.scoring.scores import ScoringSettings
    from reconbench.scoring.sides import score_sides

    inputs = Inputs(
        reference=reference,
        methods=methods,
        species_tree=species_tree,
        method_species_trees=_by_side(method_species_tree),
        species_map=species_map,
        species_regex=species_regex,
        events=_by_side(events),
        trees=trees,
        burnin=burnin,
    )
    ranking = RankingSettings(list(methods), _listed(controls), min_finished, seed)
    parameters = {"alpha": _listed(alpha), "lambda": _listed(lam), "match": _listed(match)}
    with files.protecting_inputs(), distinct_notices(), ExitStack() as stack:
        if force:
            files.force()
        sides = inputs.sides()
        names = _listed(metrics) if metrics else sides.default_metrics()
        chosen = measures(names, parameters | {"normalize": normalize})
        scoring = ScoringSettings(chosen, unrooted, sample, brief=output is None)
        if output is not None:
            staging = stack.enter_context(output_folder(Path(output), outputs.FILES))
        benchmark = Benchmark(
            score_sides(sides, scoring, threads or usable_cores()), scoring, ranking
        )
        outputs.tell(benchmark.results, benchmark.summary_lines())
        if output is not None:
            config = inputs.as_config() | {
                "metrics": names,
                "alpha": alpha,
                "lam": lam,
                "match": match,
            }
            config |= {"normalize": normalize, "unrooted": unrooted, "sample": sample}
            config |= {"controls": controls, "min_finished": min_finished, "seed": seed}
            outputs.write(benchmark, sides, config, staging, shown_as=os.fspath(output))
    return pd.DataFrame(benchmark.standings, columns=Standing._fields)
