from pathlib import Path

from reconbench.studies.benchmark.scoring import score_batch
from reconbench.studies.jobs import job
from reconbench.studies.measures import measures

with job(snakemake):
    params = snakemake.params
    score_batch(
        Path(snakemake.input.table).parent,
        params.batch,
        params.methods,
        measures(params.metrics, params.parameters),
        unrooted=params.unrooted,
        output=Path(snakemake.output.scores),
    )
