"""The library's way to rank methods whose trees are already there."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Literal, get_args

from reconbench.base import files
from reconbench.base.argument_types import (
    FLAG,
    NUMBER,
    NUMBER_OR_TEXT,
    PATH,
    TEXT,
    WHOLE_NUMBER,
    listed,
    require,
    require_if_given,
    wrong_type,
)
from reconbench.base.errors import distinct_notices
from reconbench.evaluation.arguments import (
    checked_methods,
    processes_for,
    require_choice,
    values_by_side,
)
from reconbench.families.family import Families, SpeciesMaps
from reconbench.families.sources import TreesAre
from reconbench.formats.text import StrPath
from reconbench.trees.tree import Tree

if TYPE_CHECKING:
    import pandas as pd

    from reconbench.reporting.benchmark import Benchmark

TableName = Literal["summary", "distances", "differences", "outcomes"]


def _frame(benchmark: Benchmark, table: TableName) -> pd.DataFrame:
    import pandas as pd

    from reconbench.ranking.metric_values import Duel
    from reconbench.ranking.standings import Standing
    from reconbench.scoring.rows import TABLES

    if table == "summary":
        return pd.DataFrame(benchmark.standings, columns=Standing._fields)
    if table == "differences":
        return pd.DataFrame(benchmark.duels, columns=Duel._fields)
    return pd.DataFrame(getattr(benchmark.results, table), columns=TABLES[table]._fields)


def score(
    reference: Families,
    methods: Mapping[str, Families],
    metrics: Sequence[str] | None = None,
    *,
    table: TableName = "summary",
    species_tree: Tree | StrPath | None = None,
    method_species_tree: Tree | StrPath | Mapping[str, Tree | StrPath] | None = None,
    species_map: SpeciesMaps | None = None,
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
    """Rank methods by how close their trees are to the reference trees.

    The trees are paired by the names of their families. One that cannot be used removes only its
    own family. A distance is averaged over the families, and a precision, recall or F1 is computed
    from pooled counts. Each value has a 95% confidence interval. Every two methods are compared by
    a paired test, and the p-values are adjusted by Holm's method.

    Notices say what was paired, guessed and left out, and which method is best.

    Args:
        reference: The true trees: a folder, a pattern with `{family}`, a file or a sample sheet.
            Or a mapping from each family's name to a tree, to a list of trees that are its sample,
            or to a family from `read_families`. Or the folder `benchmark` of an earlier run.
        methods: The trees of each method, by the method's name, in any of the same forms. The
            folder `methods/NAME` of an earlier run also brings that method's settings and costs.
        metrics: The names of the metrics. The default is `rf`, with `lrf` if the trees have events,
            and with both `lrf` and `plr` if there is a species tree.
        table: The table to return. "summary" is the leaderboard, with a row for each metric and
            method. "distances" has the values of each family, "differences" compares every two
            methods, and "outcomes" says where and why a method failed.
        species_tree: The true species tree, or its file, unless it comes with the reference.
        method_species_tree: The species tree that the methods used, if it is not the true one; or
            one for each method, by name. It roots and labels the trees that lack a root or events.
        species_map: Each gene's species, in a file, a mapping or a Series, as for `read_families`.
        species_regex: A regular expression whose first group finds the species in a gene's name.
        events: Tables of events, by the method's name or "reference". A single table needs no name
            if it fits the trees of only one of them.
        trees: Whether the trees of a file or list are different "families", or "samples" of one.
        alpha: PLR's weight of paths against labels, as for `distance`. It may be a list.
        lam: The weight of branch lengths in `kc`, as for `distance`. It may be a list.
        match: When two events are the same, as for `distance`. It may be a list.
        normalize: Whether to divide each distance by its metric's normaliser before averaging.
        unrooted: Whether to ignore the roots, for the metrics that allow it.
        burnin: How many trees to drop from the start of each sample. A value below 1 is a share.
        sample: How a sample is scored: by the "mean" over its trees, by its maximum clade
            credibility tree ("mcc"), or by its majority-rule "consensus".
        controls: The names of methods that are shown for comparison, and are not ranked.
        min_finished: The share of the families that a method must finish to be ranked.
        seed: The random seed of the permutation tests.
        threads: The number of processes. The default is one for each core.
        output: A folder to which all tables, the figures and report.html are written.
        force: Whether to replace files in `output` that reconbench did not write. An input file is
            never replaced.

    Returns:
        The chosen table, as a pandas DataFrame. It has the columns of the file of that name in
        `output`, such as summary.tsv.

    Raises:
        InputError: If an argument is not valid, if it is not clear which trees belong to the same
            family, if no family can be used, if a method fails on every family, or if its stored
            results were made on other families.

    Example:
        The method "rough" gets the family f2 wrong.

        >>> one, two, wrong = rb.parse_trees("((a,b),(c,d)); ((e,f),(g,h)); ((e,g),(f,h));")
        >>> true = {"f1": one, "f2": two}
        >>> board = rb.score(true, {"rough": {"f1": one, "f2": wrong}, "exact": true}, ["rf"])
        >>> board[["rank", "method", "mean", "n"]]
           rank method  mean  n
        0   1.0  exact   0.0  2
        1   2.0  rough   2.0  2
    """
    from reconbench.base.output_folder import output_folder
    from reconbench.evaluation import outputs
    from reconbench.evaluation.description import run_record
    from reconbench.evaluation.inputs import Inputs
    from reconbench.evaluation.method_descriptions import passing_on_sentences
    from reconbench.evaluation.stored_sides import stored_notes, with_stored_roles
    from reconbench.families.reader import TREE_OR_PATH
    from reconbench.ranking.standings import RankingSettings
    from reconbench.reporting.benchmark import Benchmark
    from reconbench.scoring.chosen_metrics import measures
    from reconbench.scoring.driver import score_families
    from reconbench.scoring.own_support import with_own_support
    from reconbench.scoring.settings import DiagnosticSettings, ScoringSettings

    if reference is None:
        advice = "`diagnose` compares methods that have no reference."
        raise wrong_type("reference", reference, "a path or a mapping", advice)
    require_choice("table", table, get_args(TableName))
    require(TEXT, sample=sample)
    require(NUMBER, min_finished=min_finished)
    require(WHOLE_NUMBER, seed=seed)
    require_if_given(FLAG, unrooted=unrooted, force=force)
    if not (isinstance(normalize, str) and normalize == "parle"):
        require_if_given(FLAG, normalize=normalize)
    require_if_given(PATH, output=output)
    processes = processes_for(threads)
    names = [] if metrics is None else listed(TEXT, "metrics", metrics)
    inputs = Inputs(
        reference=reference,
        methods=checked_methods(methods),
        species_tree=species_tree,
        method_species_trees=values_by_side(
            TREE_OR_PATH, "method_species_tree", method_species_tree
        ),
        species_map=species_map,
        species_regex=species_regex,
        events=values_by_side(PATH, "events", events),
        trees=trees,
        burnin=burnin,
    )
    ranking = RankingSettings(
        methods=list(inputs.methods),
        controls=listed(TEXT, "controls", controls),
        min_finished=min_finished,
        seed=seed,
    )
    parameters = {
        "alpha": listed(NUMBER_OR_TEXT, "alpha", alpha),
        "lambda": listed(NUMBER_OR_TEXT, "lam", lam),
        "match": listed(TEXT, "match", match),
    }
    with files.protecting_inputs(), distinct_notices(), ExitStack() as stack:
        if force:
            files.force()
        sides = inputs.sides()
        ranking = with_stored_roles(ranking, sides.records)
        names = names or sides.default_metrics()
        chosen = measures(names, parameters | {"normalize": normalize})
        scoring = ScoringSettings(
            chosen,
            unrooted=unrooted,
            sample=sample,
            sample_of={name: one.sample for name, one in sides.records.items() if one.sample},
            for_report=output is not None,
            diagnostics=None if output is None else DiagnosticSettings(),
        )
        if output is not None:
            staging = stack.enter_context(output_folder(Path(output), outputs.FILES))
        results = score_families(sides, scoring, processes)
        results.support, passing_on = with_own_support(results.support)
        benchmark = Benchmark(results, scoring, ranking)
        outputs.tell(benchmark.results, benchmark.summary_lines())
        if output is not None:
            config = inputs.as_config() | {
                "metrics": names,
                "alpha": alpha,
                "lam": lam,
                "match": match,
                "normalize": normalize,
                "unrooted": unrooted,
                "sample": sample,
                "controls": controls,
                "min_finished": min_finished,
                "seed": seed,
            }
            setting = outputs.setting_of(sides, reference, os.fspath(output))
            notes = [*stored_notes(sides.stored), *passing_on_sentences(passing_on)]
            setting = replace(setting, record=run_record(inputs, sides.records), notes=notes)
            outputs.write(benchmark, config, setting, staging)
    return _frame(benchmark, table)
