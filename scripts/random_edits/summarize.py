from pathlib import Path

from reconbench.pipeline.jobs import job
from reconbench.studies.random_edits.config import RandomEditsConfig
from reconbench.studies.random_edits.measure import load_trees
from reconbench.studies.random_edits.summary import summarize

with job(snakemake) as params:
    config = RandomEditsConfig.of(params["section"], params["downloads"])
    summarize(load_trees(config, params["seed"]), config, Path(snakemake.output.summary).parent)
