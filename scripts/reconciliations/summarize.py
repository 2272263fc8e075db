from pathlib import Path

from reconbench.pipeline.jobs import job
from reconbench.studies.reconciliations.summary import summarize

with job(snakemake):
    summarize(snakemake.params.section, Path(snakemake.output.summary).parent)
