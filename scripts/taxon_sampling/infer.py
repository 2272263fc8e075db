from pathlib import Path

from reconbench.methods.tools import find_tree_builder
from reconbench.pipeline.jobs import job, log_cpu_time
from reconbench.studies.taxon_sampling.inference import build_trees

with job(snakemake), log_cpu_time(snakemake, external=True):
    build_trees(
        Path(snakemake.input.alignments),
        find_tree_builder(*snakemake.params.tree_builder),
        Path(snakemake.output.inferred),
    )
