from reconbench.pipeline.jobs import job
from reconbench.warmup import compile_kernels

with job(snakemake):
    compile_kernels()
