"""The library's way to compare methods on families that have no true tree."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING

from reconbench import files
from reconbench.errors import InputError, distinct_notices
from reconbench.families.sources import TreesAre
from reconbench.formats.text import StrPath
from reconbench.threads import usable_cores
from reconbench.trees.tree import Tree

if TYPE_CHECKING:
    import pandas as pd


def diagnose(
    methods: Mapping[str, StrPath],
    *,
    species_tree: Tree | StrPath | None = None,
    reference: StrPath | None = None,
    alignments: StrPath | None = None,
    species_map: StrPath | None = None,
    species_regex: str | None = None,
    trees: TreesAre = None,
    burnin: float = 0,
    model: str = "dtl",
    threads: int | None = None,
    output: StrPath | None = None,
    force: bool = False,
) -> pd.DataFrame:
    """Show what each method's trees imply, where no true tree is known. It ranks no method.

    Args:
        methods: a folder, a pattern with `{family}` or a file for each method, by its name.
        species_tree: it is needed unless one comes with the trees.
        reference: the true trees, if there are any. They get a row of their own.
        alignments: a folder or a pattern of FASTA files, for IQ-TREE's likelihoods and AU tests.
        species_map, species_regex, trees, burnin: as for `score`.
        model: "dtl" or "dl", under which the events of every topology are counted.
        threads: how many processes to use; by default, one for each core.
        output: a folder for all the tables, the figures and report.html.
        force: replace the user's own files there too. An input is never replaced.

    Returns:
        A row for each method, as in diagnostics.tsv.

    Raises:
        InputError: if it is not clear which files pair up, or a method fails on every family.
    """
    import pandas as pd

    from reconbench.evaluation import outputs
    from reconbench.evaluation.inputs import Inputs
    from reconbench.output_folder import output_folder
    from reconbench.reporting.benchmark import refuse_if_nothing_works
    from reconbench.reporting.diagnosis_section import diagnosis_lines
    from reconbench.scoring.diagnosis import Diagnosis, MethodTotals
    from reconbench.scoring.ranking import MIN_FINISHED
    from reconbench.scoring.sides import diagnose_sides

    if model not in ("dl", "dtl"):
        raise InputError(f"the model is {model!r}.", "Give dl or dtl.")
    inputs = Inputs(
        reference=reference,
        methods=methods,
        species_tree=species_tree,
        method_species_trees={},
        species_map=species_map,
        species_regex=species_regex,
        events={},
        trees=trees,
        burnin=burnin,
    )
    with files.protecting_inputs(), distinct_notices(), ExitStack() as stack:
        if force:
            files.force()
        sides = inputs.sides()
        alignment_of = {} if alignments is None else inputs.alignments(alignments, sides)
        if output is not None:
            staging = stack.enter_context(output_folder(Path(output), outputs.DIAGNOSIS_FILES))
        results = diagnose_sides(sides, model, alignment_of, threads or usable_cores())
        refuse_if_nothing_works(results)
        diagnosis = Diagnosis(results, list(methods), MIN_FINISHED)
        outputs.tell(results, diagnosis_lines(diagnosis, results))
        if output is not None:
            config = inputs.as_config() | {"alignments": alignments, "model": model}
            outputs.write_diagnostics(diagnosis, results, sides, config, staging)
    return pd.DataFrame(diagnosis.totals, columns=MethodTotals._fields)
