from reconbench.pipeline.jobs import job
from reconbench.studies.random_edits.download import download

with job(snakemake):
    download(snakemake.params.url, snakemake.wildcards.sha256, snakemake.output.tree)
