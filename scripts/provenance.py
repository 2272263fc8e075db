from reconbench.pipeline.jobs import job
from reconbench.pipeline.provenance import write_provenance

with job(snakemake) as params:
    write_provenance(**params, path=snakemake.output.json)
