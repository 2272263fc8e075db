from pathlib import Path

from reconbench.formats import read_trees
from reconbench.formats.rows import write_rows
from reconbench.pipeline.jobs import job
from reconbench.studies.taxon_sampling.rows import write_samples
from reconbench.studies.taxon_sampling.sampling import FamilyCount, draw_samples, survey_families
from reconbench.trees.edit import prune

with job(snakemake):
    params, output = snakemake.params, snakemake.output
    species_tree = read_trees(snakemake.input.species_tree)[0]
    samples = draw_samples(species_tree.leaf_names, params.samples, params.seed)
    write_samples(samples, output.samples)
    focal_tree = prune(species_tree, samples[min(samples)])
    Path(output.focal_species_tree).write_text(focal_tree.to_newick() + "\n")

    simulated = Path(snakemake.input.simulated)
    families, batches = survey_families(simulated, params.families, samples, params.batches)
    write_rows(output.families, FamilyCount._fields, families)
    write_rows(output.batches, ("batch", "family"), batches)
