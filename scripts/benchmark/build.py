from pathlib import Path

from reconbench.pipeline.jobs import job, job_runner
from reconbench.studies.benchmark.folders import Folders
from reconbench.studies.benchmark.running import Steps

with job(snakemake) as params, job_runner(snakemake) as runner:
    steps = Steps(runner, params["seed"], Folders(Path(snakemake.output[0]).parents[2]))
    steps.build(params["method"], snakemake.wildcards.part, params["batches"], params["families"])
