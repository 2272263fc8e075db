from pathlib import Path

from reconbench.errors import distinct_notices
from reconbench.studies.benchmark.families import prepare
from reconbench.studies.jobs import job

with job(snakemake), distinct_notices():
    prepare(**snakemake.params, folder=Path(snakemake.output.table).parent)
