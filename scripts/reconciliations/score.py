from reconbench.pipeline.jobs import job
from reconbench.scoring.tables import write_frame
from reconbench.studies.reconciliations.design import illustration_datasets, main_datasets
from reconbench.studies.reconciliations.scoring import score

with job(snakemake):
    section = snakemake.params.section
    for datasets, path in zip(
        (main_datasets, illustration_datasets), snakemake.output, strict=True
    ):
        names = [data.name for data in datasets(section)]
        write_frame(score(names, section["alpha"], snakemake.input.trees), path)
