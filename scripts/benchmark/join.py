from pathlib import Path

from reconbench.pipeline.jobs import job
from reconbench.studies.benchmark.joining import join

with job(snakemake) as params:
    join(params["configs"], params["have_truth"], Path(snakemake.output.summary).parent)
