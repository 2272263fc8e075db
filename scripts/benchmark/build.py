from pathlib import Path

from reconbench.methods.programs import Program
from reconbench.pipeline.jobs import job, job_runner
from reconbench.studies.benchmark.running import Step

with job(snakemake) as params, job_runner(snakemake) as runner:
    folders = Path(snakemake.input.prepared), Path(snakemake.output.trees)
    step = Step(Program(**params["program"]), runner, params["seed"], *folders)
    step.build(Path(snakemake.input.alignments), params["starter"] and Program(**params["starter"]))
