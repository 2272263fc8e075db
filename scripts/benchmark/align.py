from pathlib import Path

from reconbench.pipeline.jobs import job
from reconbench.studies.benchmark.running import Step

with job(snakemake):
    params, study = snakemake.params, Path(snakemake.input.table).parent
    step = Step(
        study, Path(snakemake.output.alignments), params.step, snakemake.threads, params.seed
    )
    step.align(params.batch)
