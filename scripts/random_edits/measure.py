from reconbench.pipeline.jobs import job
from reconbench.scoring.tables import write_table
from reconbench.studies.random_edits.measure import load_trees, measure, measure_heuristic

with job(snakemake):
    given = snakemake.params
    trees = load_trees(given.section, given.downloads, given.seed)
    write_table(measure(trees, given.section, given.seed), snakemake.output.distances)
    write_table(measure_heuristic(trees, given.section, given.seed), snakemake.output.heuristic)
