from pathlib import Path

from reconbench.methods.tools import find_aligner
from reconbench.pipeline.jobs import job, log_cpu_time
from reconbench.studies.taxon_sampling.inference import align_samples
from reconbench.studies.taxon_sampling.rows import read_batch, read_samples

with job(snakemake), log_cpu_time(snakemake, external=True):
    align_samples(
        read_batch(snakemake.input.batches, snakemake.wildcards.batch),
        read_samples(snakemake.input.samples),
        find_aligner(*snakemake.params.aligner),
        Path(snakemake.input.simulated),
        Path(snakemake.output.alignments),
    )
