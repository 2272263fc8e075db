from pathlib import Path

from reconbench.formats import read_trees
from reconbench.formats.rows import write_rows
from reconbench.pipeline.jobs import job
from reconbench.studies.taxon_sampling.labelling import COLUMNS, tree_pairs
from reconbench.studies.taxon_sampling.rows import read_batch, read_samples

with job(snakemake):
    rows = tree_pairs(
        read_batch(snakemake.input.batches, snakemake.wildcards.batch),
        read_samples(snakemake.input.samples),
        read_trees(snakemake.input.species_tree)[0],
        simulated=Path(snakemake.input.simulated),
        inferred=Path(snakemake.input.inferred),
        **snakemake.params,
    )
    write_rows(snakemake.output.trees, COLUMNS, rows)
