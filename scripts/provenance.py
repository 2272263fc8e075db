from reconbench.studies.jobs import job
from reconbench.studies.provenance import write_provenance

with job(snakemake):
    write_provenance(snakemake.params.config, snakemake.params.tools, snakemake.output.json)
