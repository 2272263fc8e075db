from pathlib import Path

from reconbench.infer.tools import find_tree_builder
from reconbench.studies.jobs import job, log_cpu_time
from reconbench.studies.taxon_sampling.inference import build_trees

with job(snakemake), log_cpu_time(snakemake, external=True):
    build_trees(
        Path(snakemake.input.alignments),
        find_tree_builder(*snakemake.params.tree_builder),
        Path(snakemake.output.inferred),
    )
