from reconbench.pipeline.jobs import job
from reconbench.studies.taxon_sampling.rows import gather

with job(snakemake):
    gather(snakemake.input.parts, snakemake.output.table)
