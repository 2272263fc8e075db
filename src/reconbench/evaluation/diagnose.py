"""The library's way to compare methods on families that have no true tree."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from reconbench.base import files
from reconbench.base.argument_types import FLAG, PATH, TEXT, require, require_if_given
from reconbench.base.errors import InputError, distinct_notices, notice
from reconbench.evaluation.arguments import checked_methods, described, processes_for
from reconbench.families.family import Families, SpeciesMaps
from reconbench.families.sources import Listing, TreesAre
from reconbench.formats.text import StrPath
from reconbench.trees.tree import Tree

if TYPE_CHECKING:
    import pandas as pd


def diagnose(
    methods: Mapping[str, Families],
    *,
    species_tree: Tree | StrPath | None = None,
    reference: Families | None = None,
    alignments: StrPath | Mapping[str, Any] | None = None,
    species_map: SpeciesMaps | None = None,
    species_regex: str | None = None,
    trees: TreesAre = None,
    burnin: float = 0,
    model: str = "dtl",
    threads: int | None = None,
    output: StrPath | None = None,
    force: bool = False,
) -> pd.DataFrame:
    """Show what each method's trees imply, for families whose true trees are not known.

    Each method's topologies are rooted and reconciled in the same way, by parsimony. The result has
    the total events and their cost, the duplication consistency (Vilella et al. 2009), and how much
    the ancestral genomes are inflated. With alignments it has the likelihoods too.

    These values do not rank the methods. A wrong tree can have a higher likelihood or a lower cost
    than the true tree.

    Args:
        methods: The trees of each method, by the method's name. Each is a folder, a pattern with
            `{family}`, a file, or a mapping from each family's name to its trees, as for `score`.
            It may be the folder `methods/NAME` of an earlier run.
        species_tree: The species tree, or its file. It is needed unless one comes with the trees.
        reference: The true trees, if there are any. They get a row of their own.
        alignments: A folder or a pattern of FASTA files, or a mapping from each family's name to
            its alignment. That is a mapping from genes to sequences, or an alignment of Biopython.
            If IQ-TREE is on PATH, it computes the likelihoods and AU tests from them.
        species_map: Each gene's species, in a file, a mapping or a Series, as for `read_families`.
        species_regex: A regular expression whose first group finds the species in a gene's name.
        trees: Whether the trees of a file or list are different "families", or "samples" of one.
        burnin: How many trees to drop from the start of each sample. A value below 1 is a share.
        model: "dtl" counts duplications, transfers and losses, and "dl" allows no transfers.
        threads: The number of processes. The default is one for each core.
        output: A folder to which all tables, the figures and report.html are written.
        force: Whether to replace files in `output` that reconbench did not write. An input file is
            never replaced.

    Returns:
        A pandas DataFrame with a row for each method, and the columns of diagnostics.tsv.

    Raises:
        InputError: If an argument is not valid, if there is no species tree, if it is not clear
            which trees belong to the same family, or if a method fails on every family.

    Example:
        The second method's tree conflicts with the species tree, so it needs more events.

        >>> (species,) = rb.parse_trees("((a,b),(c,d));")
        >>> first, second = rb.parse_trees("((a_1,b_1),(c_1,d_1)); ((a_1,c_1),(b_1,d_1));")
        >>> methods = {"first": {"kinase": first}, "second": {"kinase": second}}
        >>> table = rb.diagnose(methods, species_tree=species, model="dl")
        >>> table[["method", "duplications", "losses", "cost"]]
           method  duplications  losses  cost
        0   first           0.0     0.0   0.0
        1  second           1.0     4.0   6.0
    """
    import pandas as pd

    from reconbench.base.output_folder import output_folder
    from reconbench.evaluation import outputs
    from reconbench.evaluation.alignments import alignments_of
    from reconbench.evaluation.inputs import Inputs
    from reconbench.evaluation.stored_sides import stored_notes
    from reconbench.methods.store import Store
    from reconbench.methods.topology_tests import NO_IQTREE, has_iqtree
    from reconbench.ranking.diagnostic_totals import Diagnosis, MethodTotals
    from reconbench.ranking.standings import MIN_FINISHED
    from reconbench.reporting.benchmark import refuse_if_nothing_works
    from reconbench.reporting.section_without_truth import diagnosis_lines
    from reconbench.scoring.driver import score_families
    from reconbench.scoring.settings import DiagnosticSettings, ScoringSettings

    require(TEXT, model=model)
    require_if_given(FLAG, force=force)
    require_if_given(PATH, output=output)
    processes = processes_for(threads)
    if model not in ("dl", "dtl"):
        raise InputError(f"there is no model called {model!r}.", "Choose dl or dtl.")
    inputs = Inputs(
        reference=reference,
        methods=checked_methods(methods),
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
        store, notes = None, list(stored_notes(sides.stored))
        if alignments is not None:
            families = Listing("the trees", list(sides.references.values()))
            sides = replace(sides, alignments=alignments_of(families, alignments))
            if has_iqtree():
                store = Store(files.cache_folder() / "store")
            else:
                notice("no_iqtree", NO_IQTREE)
                notes.append(NO_IQTREE)
        settings = ScoringSettings(
            measures=[], for_report=False, diagnostics=DiagnosticSettings(model, store)
        )
        if output is not None:
            staging = stack.enter_context(output_folder(Path(output), outputs.DIAGNOSIS_FILES))
        results = score_families(sides, settings, processes)
        refuse_if_nothing_works(results)
        method_notes = {name: record.note for name, record in sides.records.items()}
        diagnosis = Diagnosis(results, list(inputs.methods), MIN_FINISHED, method_notes)
        outputs.tell(results, diagnosis_lines(diagnosis, results))
        if output is not None:
            config = inputs.as_config() | {
                "alignments": described(alignments, "alignment"),
                "model": model,
            }
            outputs.write_diagnostics(diagnosis, results, sides, config, staging, notes)
    return pd.DataFrame(diagnosis.totals, columns=MethodTotals._fields)
