from pathlib import Path

from reconbench.methods.store import Store
from reconbench.pipeline.jobs import job
from reconbench.scoring.rows import OF_METHODS
from reconbench.studies.benchmark.folders import Folders
from reconbench.studies.benchmark.scoring import score_batch

with job(snakemake) as params:
    output = Path(snakemake.output.scores)
    store = Store(snakemake.config["store"])
    folders, code = Folders(output.parents[1]), snakemake.params.code
    results = score_batch(folders, output.name, **params, store=store, code=code)
    output.mkdir(parents=True, exist_ok=True)
    results.write(output, OF_METHODS)
