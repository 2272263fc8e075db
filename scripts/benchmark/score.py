from pathlib import Path

from reconbench.families.reader import FamilyReader
from reconbench.methods.store import Store
from reconbench.pipeline.jobs import job
from reconbench.scoring.measures import measures
from reconbench.scoring.scores import Scores
from reconbench.studies.benchmark.scoring import score_batch

with job(snakemake) as params:
    score_batch(
        Path(snakemake.input.prepared),
        params["methods"],
        Scores(
            measures(params["metrics"], params["parameters"]),
            FamilyReader(burnin=params["burnin"]),
            unrooted=params["unrooted"],
        ),
        Store(snakemake.config["store"]),
        Path(snakemake.output.scores),
    )
