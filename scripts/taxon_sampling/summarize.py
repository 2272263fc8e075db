from pathlib import Path

from reconbench.pipeline.jobs import job
from reconbench.studies.taxon_sampling.summary import summarize

with job(snakemake) as params:
    summarize(**params, folder=Path(snakemake.output.summary).parent)
