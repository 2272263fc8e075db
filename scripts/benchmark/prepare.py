from pathlib import Path

from reconbench.pipeline.jobs import job
from reconbench.studies.benchmark.families import prepare

with job(snakemake) as params:
    prepare(**params, folder=Path(snakemake.output.prepared))
