from pathlib import Path

from reconbench.pipeline.jobs import job, log_cpu_time
from reconbench.studies.taxon_sampling.families import simulate_families

with job(snakemake), log_cpu_time(snakemake, external=False):
    species_tree = simulate_families(**snakemake.params, folder=Path(snakemake.output.simulated))
    Path(snakemake.output.species_tree).write_text(species_tree.to_newick() + "\n")
