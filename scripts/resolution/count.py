from reconbench.studies.jobs import job
from reconbench.studies.resolution.counting import count
from reconbench.studies.tables import write_table

with job(snakemake):
    values, triplets = count(**snakemake.params)
    write_table(values, snakemake.output.values_table)
    write_table(triplets, snakemake.output.triplets)
