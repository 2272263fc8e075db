from pathlib import Path

from reconbench.errors import distinct_notices
from reconbench.pipeline.jobs import job
from reconbench.studies.benchmark.families import prepare

with job(snakemake), distinct_notices():
    prepare(**snakemake.params, folder=Path(snakemake.output.table).parent)
