from pathlib import Path

from reconbench.pipeline.jobs import job
from reconbench.scoring.measures import measures
from reconbench.studies.benchmark.scoring import score_batch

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
