from pathlib import Path

from reconbench.methods.programs import TREE_BUILDER, Program
from reconbench.pipeline.jobs import job, job_runner
from reconbench.studies.taxon_sampling.inference import build_trees

with job(snakemake) as params, job_runner(snakemake) as runner:
    builder = Program(TREE_BUILDER, params["tree_builder"])
    build_trees(Path(snakemake.input.alignments), builder, runner, Path(snakemake.output.inferred))
