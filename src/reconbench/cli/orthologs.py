"""`reconbench orthologs`."""

from typing import Any

import click

from reconbench.cli.options import (
    files_argument,
    labelling_options,
    open_output,
    output_option,
    table_cell,
)

COLUMNS = ("family", "gene_a", "gene_b", "relation", "frequency")


@click.command(short_help="List orthologs, paralogs and xenologs.")
@files_argument
@labelling_options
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
    from reconbench.metrics.forest import require_distinct_leaves
    from reconbench.reconciliation.history import require_events
    from reconbench.reconciliation.orthologs import RELATIONS, relation_counts

    families = list(TreeReader(**species).families(files))
    for tree in (tree for _, samples in families for tree in samples):  # before the first row
        require_distinct_leaves(tree)
        require_events(tree)
    relations = list(RELATIONS.values())
    with open_output(output) as stream:
        stream.write("\t".join(COLUMNS) + "\n")
        for family, samples in families:
            genes = list(map(table_cell, samples[0].leaf_names))
            shares = [f"{count / len(samples):.10g}" for count in range(len(samples) + 1)]
            for at, counts in enumerate(relation_counts(samples)):
                start, found = f"{table_cell(family)}\t{genes[at]}", np.nonzero(counts)
                stream.writelines(
                    f"{start}\t{genes[at + 1 + other]}\t{relations[kind]}\t{shares[count]}\n"
                    for other, kind, count in np.column_stack((*found, counts[found])).tolist()
                )
