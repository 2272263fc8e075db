from reconbench.studies.jobs import job
from reconbench.studies.random_edits.measure import load_trees, measure
from reconbench.studies.tables import write_table

with job(snakemake):
    given = snakemake.params
    trees = load_trees(given.section, given.downloads, given.seed)
    write_table(measure(trees, given.section, given.seed), snakemake.output.distances)
