from pathlib import Path

from reconbench.methods.store import Store
from reconbench.pipeline.jobs import job
from reconbench.studies.benchmark.scoring import score_batch

with job(snakemake) as params:
    score_batch(
        Path(snakemake.input.prepared),
        params["methods"],
        params["section"],
        Store(snakemake.config["store"]),
        Path(snakemake.output.scores),
    )
