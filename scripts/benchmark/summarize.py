from pathlib import Path

from reconbench.errors import remark
from reconbench.pipeline.jobs import job
from reconbench.studies.benchmark.summary import summarize

with job(snakemake) as params:
    for message in params["notices"]:
        remark(message)
    summarize(params["config"], snakemake.input.scores, Path(snakemake.input.table).parent)
