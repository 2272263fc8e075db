from pathlib import Path

from reconbench.formats import read_tree_file
from reconbench.formats.records import write_records
from reconbench.pipeline.jobs import job
from reconbench.studies.taxon_sampling.labelling import tree_pairs
from reconbench.studies.taxon_sampling.rows import TreePair, included_families, read_samples

with job(snakemake) as params:
    rows = tree_pairs(
        included_families(Path(snakemake.input.families)),
        read_samples(Path(snakemake.input.samples)),
        read_tree_file(snakemake.input.species_tree)[0],
        simulated=Path(snakemake.input.simulated),
        inferred=Path(snakemake.input.inferred),
        **params,
    )
    write_records(Path(snakemake.output.trees), TreePair, rows)
