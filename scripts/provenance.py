from reconbench.pipeline.jobs import job
from reconbench.pipeline.provenance import write_provenance

with job(snakemake):
    write_provenance(snakemake.params.config, snakemake.params.tools, snakemake.output.json)
