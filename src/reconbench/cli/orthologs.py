"""`reconbench orthologs`."""

from functools import cache
from typing import Any

import click

from reconbench.cli.options import (
    burnin_option,
    files_argument,
    open_output,
    output_option,
    reading_options,
    soft_polytomies_option,
)
from reconbench.formats.rows import text_cell
from reconbench.progress import progress

COLUMNS = ("family", "gene_a", "gene_b", "relation", "frequency")


@click.command(short_help="List orthologs, paralogs and xenologs.")
@files_argument
@reading_options
@soft_polytomies_option
@burnin_option
@output_option
def command(files: tuple[str, ...], output: str | None, **species: Any) -> None:
    """Say how each two genes of a family are related, by the event at their last common ancestor.

    A speciation makes them orthologs, a duplication paralogs and a transfer xenologs. `frequency`
    is the share of the family's samples that say so. Rows are written as they are found.

    \b
    Example:
      reconbench orthologs reconciliations/ -o orthologs.tsv
    """
    import numpy as np

    from reconbench.cli.reading import TreeReader
    from reconbench.reconciliation.orthologs import RELATIONS, relation_shares, require_relations

    families = TreeReader(**species).families(files)
    for family in families:  # before the first row
        require_relations(family.trees)
    relations, share_text = list(RELATIONS.values()), cache("{:.10g}".format)
    with open_output(output) as stream, progress("Writing", len(families)) as advance:
        stream.write("\t".join(COLUMNS) + "\n")
        for family in families:
            genes = list(map(text_cell, family.trees[0].leaf_names))
            for at, shares in enumerate(relation_shares(family.trees)):
                start, found = f"{text_cell(family.name)}\t{genes[at]}", np.nonzero(shares)
                others, kinds, values = (column.tolist() for column in (*found, shares[found]))
                stream.writelines(
                    f"{start}\t{genes[at + 1 + other]}\t{relations[kind]}\t{share_text(value)}\n"
                    for other, kind, value in zip(others, kinds, values, strict=True)
                )
            advance(1)
