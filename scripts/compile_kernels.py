import importlib.util
import runpy

from reconbench.studies.jobs import job

with job(snakemake):
    if importlib.util.find_spec("reconbench.warmup"):
        runpy.run_module("reconbench.warmup", run_name="__main__")
