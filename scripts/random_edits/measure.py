from reconbench.pipeline.jobs import job
from reconbench.scoring.tables import write_frame
from reconbench.studies.random_edits.measure import load_trees, measure, measure_heuristic

with job(snakemake):
    given = snakemake.params
    trees = load_trees(given.section, given.downloads, given.seed)
    write_frame(measure(trees, given.section, given.seed), snakemake.output.distances)
    write_frame(measure_heuristic(trees, given.section, given.seed), snakemake.output.heuristic)
