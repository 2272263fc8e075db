from pathlib import Path

from reconbench.pipeline.jobs import job
from reconbench.studies.reconciliations.config import DatasetKeys
from reconbench.studies.reconciliations.simulation import simulate

with job(snakemake) as params:
    simulate(DatasetKeys.of(params["section"]), params["seed"], Path(snakemake.output.trees))
