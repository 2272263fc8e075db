from pathlib import Path

from reconbench.pipeline.jobs import job
from reconbench.studies.taxon_sampling.design import batches
from reconbench.studies.taxon_sampling.rows import gather

with job(snakemake) as params:
    gather(batches(**params), Path(snakemake.output.distances).parent)
