from pathlib import Path

from reconbench.pipeline.jobs import job
from reconbench.studies.benchmark.folders import Folders
from reconbench.studies.benchmark.stored_checks import check_stored

with job(snakemake) as params:
    table = Path(snakemake.output.table)
    batches = [Path(folder).name for folder in snakemake.input.prepared]
    check_stored(Folders(table.parent), batches, **params, table=table)
