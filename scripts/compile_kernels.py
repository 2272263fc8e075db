import subprocess
import sys

from reconbench.pipeline.jobs import job
from reconbench.pipeline.small_runs import is_small_run

with job(snakemake):
    if not is_small_run(snakemake.config):
        subprocess.run([sys.executable, "-m", "reconbench.warmup"], check=True)
