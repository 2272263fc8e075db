from pathlib import Path

from reconbench.pipeline.jobs import job
from reconbench.studies.taxon_sampling.summary import summarize

with job(snakemake):
    summarize(**snakemake.params, folder=Path(snakemake.output.summary).parent)
