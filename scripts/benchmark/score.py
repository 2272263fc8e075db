from pathlib import Path

from reconbench.methods.store import Store
from reconbench.pipeline.jobs import job
from reconbench.scoring.rows import OF_METHODS
from reconbench.studies.benchmark.folders import Folders
from reconbench.studies.benchmark.scoring import score_batch

with job(snakemake) as params:
    output = Path(snakemake.output.scores)
    store = Store(snakemake.config["store"])
    results = score_batch(Folders(output.parents[1]), output.name, **params, store=store)
    output.mkdir(parents=True, exist_ok=True)
    results.write(output, OF_METHODS)
