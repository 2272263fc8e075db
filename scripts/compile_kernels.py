import runpy

from reconbench.studies.jobs import job

with job(snakemake):
    runpy.run_module("reconbench.warmup", run_name="__main__")
