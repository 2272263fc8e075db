from reconbench.pipeline.jobs import job
from reconbench.scoring.tables import write_table
from reconbench.studies.resolution.counting import count

with job(snakemake) as params:
    values, triplets = count(**params)
    write_table(values, snakemake.output.values_table)
    write_table(triplets, snakemake.output.triplets)
