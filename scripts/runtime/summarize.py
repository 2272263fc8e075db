from pathlib import Path

from reconbench.studies.jobs import job
from reconbench.studies.runtime.summary import summarize
from reconbench.studies.tables import read_table

with job(snakemake):
    summarize(read_table(snakemake.input.times), Path(snakemake.output.summary).parent)
