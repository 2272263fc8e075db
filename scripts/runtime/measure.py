from reconbench.pipeline.jobs import job
from reconbench.scoring.tables import write_frame
from reconbench.studies.runtime.timing import measure

with job(snakemake):
    section = snakemake.params.section
    write_frame(
        measure(section["leaves"], section["pairs"], snakemake.params.seed), snakemake.output.times
    )
