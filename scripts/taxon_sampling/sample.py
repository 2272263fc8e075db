from pathlib import Path

from reconbench.pipeline.jobs import job
from reconbench.studies.taxon_sampling.families import write_species

with job(snakemake) as params:
    write_species(**params, folder=Path(snakemake.output.samples).parent)
