from reconbench.formats import read_tree_file
from reconbench.formats.rows import read_rows, write_rows
from reconbench.pipeline.jobs import job
from reconbench.studies.taxon_sampling.scoring import COLUMNS, score_pairs

with job(snakemake) as params:
    species_tree = read_tree_file(snakemake.input.species_tree)[0]
    rows = score_pairs(read_rows(snakemake.input.trees), species_tree, **params)
    write_rows(snakemake.output.distances, COLUMNS, rows)
