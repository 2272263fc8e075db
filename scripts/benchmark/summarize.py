from pathlib import Path

from reconbench.errors import notice, some_of
from reconbench.pipeline.jobs import job
from reconbench.studies.benchmark.summary import summarize

with job(snakemake):
    params = snakemake.params
    if params.unused_columns:
        notice(f"benchmark: no method uses the sheet's columns {some_of(params.unused_columns)}.")
    summarize(
        params.section, params.seed, snakemake.input.scores, Path(snakemake.input.table).parent
    )
