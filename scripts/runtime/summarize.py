from pathlib import Path

from reconbench.pipeline.jobs import job
from reconbench.scoring.tables import read_table
from reconbench.studies.runtime.summary import summarize

with job(snakemake):
    summarize(read_table(snakemake.input.times), Path(snakemake.output.summary).parent)
