from pathlib import Path

from reconbench.pipeline.jobs import job
from reconbench.studies.taxon_sampling.config import TaxonSamplingConfig
from reconbench.studies.taxon_sampling.summary import summarize

with job(snakemake) as params:
    config = TaxonSamplingConfig.of(params["section"])
    summarize(config, params["method"], Path(snakemake.output.summary).parent)
