from pathlib import Path

from reconbench.formats import read_tree_file
from reconbench.formats.records import read_records, write_records
from reconbench.pipeline.jobs import job
from reconbench.studies.taxon_sampling.rows import PairDistance, TreePair
from reconbench.studies.taxon_sampling.scoring import score_pairs

with job(snakemake) as params:
    species_tree = read_tree_file(snakemake.input.species_tree)[0]
    pairs = read_records(Path(snakemake.input.trees), TreePair)
    rows = score_pairs(pairs, species_tree, **params)
    write_records(Path(snakemake.output.distances), PairDistance, rows)
