from pathlib import Path

from reconbench.pipeline.jobs import job
from reconbench.studies.resolution.summary import summarize

with job(snakemake):
    pairs = snakemake.params.section["pairs"]
    summarize(
        snakemake.input.values_tables,
        snakemake.input.triplets,
        pairs,
        Path(snakemake.output.summary).parent,
    )
