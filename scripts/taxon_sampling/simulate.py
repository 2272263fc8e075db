import time
from pathlib import Path

from reconbench.pipeline.jobs import job, log_line
from reconbench.studies.taxon_sampling.families import simulate_families

with job(snakemake) as params:
    start = time.process_time()
    simulate_families(**params, folder=Path(snakemake.output.simulated))
    log_line(snakemake, f"CPU seconds inside the tool: {time.process_time() - start:.2f}")
