from pathlib import Path

from reconbench.formats import read_tree_file
from reconbench.formats.rows import write_rows
from reconbench.pipeline.jobs import job
from reconbench.studies.taxon_sampling.labelling import COLUMNS, tree_pairs
from reconbench.studies.taxon_sampling.rows import included_families, read_samples

with job(snakemake) as params:
    rows = tree_pairs(
        included_families(snakemake.input.families),
        read_samples(snakemake.input.samples),
        read_tree_file(snakemake.input.species_tree)[0],
        simulated=Path(snakemake.input.simulated),
        inferred=Path(snakemake.input.inferred),
        **params,
    )
    write_rows(snakemake.output.trees, COLUMNS, rows)
