from pathlib import Path

from reconbench.errors import notice, some_of
from reconbench.pipeline.jobs import job
from reconbench.studies.benchmark.summary import summarize

with job(snakemake) as params:
    if unused := params.pop("unused_columns"):
        notice(f"benchmark: no method uses the sheet's columns {some_of(unused)}.")
    summarize(**params, batches=snakemake.input.scores, folder=Path(snakemake.input.table).parent)
