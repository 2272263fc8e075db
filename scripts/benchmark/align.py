from pathlib import Path

from reconbench.studies.benchmark.running import Step
from reconbench.studies.jobs import job

with job(snakemake):
    params, study = snakemake.params, Path(snakemake.input.table).parent
    step = Step(
        study, Path(snakemake.output.alignments), params.step, snakemake.threads, params.seed
    )
    step.align(params.batch)
