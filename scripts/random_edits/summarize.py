from pathlib import Path

from reconbench.pipeline.jobs import job
from reconbench.studies.random_edits.measure import load_trees
from reconbench.studies.random_edits.summary import summarize

with job(snakemake):
    trees = load_trees(snakemake.params.section, snakemake.params.downloads, snakemake.params.seed)
    summarize(trees, snakemake.params.section, Path(snakemake.output.summary).parent)
