from reconbench.pipeline.jobs import job
from reconbench.studies.reconciliations.design import illustration_datasets, main_datasets
from reconbench.studies.reconciliations.simulation import simulate

with job(snakemake):
    section = snakemake.params.section
    datasets = [*main_datasets(section), *illustration_datasets(section)]
    simulate(datasets, section["trees"], snakemake.params.seed, snakemake.output.trees)
