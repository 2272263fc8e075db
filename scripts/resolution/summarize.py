from pathlib import Path

from reconbench.pipeline.jobs import job
from reconbench.studies.resolution.config import ResolutionConfig
from reconbench.studies.resolution.summary import summarize

with job(snakemake) as params:
    config = ResolutionConfig(**params["section"])
    folder = Path(snakemake.output.summary).parent
    summarize(snakemake.input.values_tables, snakemake.input.triplets, config, folder)
