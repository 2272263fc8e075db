from reconbench.studies.jobs import job
from reconbench.studies.runtime.timing import measure
from reconbench.studies.tables import write_table

with job(snakemake):
    section = snakemake.params.section
    write_table(
        measure(section["leaves"], section["pairs"], snakemake.params.seed), snakemake.output.times
    )
