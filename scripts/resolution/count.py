from reconbench.pipeline.jobs import job
from reconbench.scoring.tables import write_frame
from reconbench.studies.resolution.counting import count

with job(snakemake) as params:
    values, triplets = count(**params)
    write_frame(values, snakemake.output.values_table)
    write_frame(triplets, snakemake.output.triplets)
