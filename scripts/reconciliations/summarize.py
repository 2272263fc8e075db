from pathlib import Path

from reconbench.pipeline.jobs import job
from reconbench.studies.reconciliations.config import ReconciliationsConfig
from reconbench.studies.reconciliations.summary import summarize

with job(snakemake) as params:
    summarize(ReconciliationsConfig.of(params["section"]), Path(snakemake.output.summary).parent)
