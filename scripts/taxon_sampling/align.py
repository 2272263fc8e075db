from pathlib import Path

from reconbench.formats.rows import write_rows
from reconbench.methods.programs import ALIGNER, Program
from reconbench.pipeline.jobs import job, job_runner
from reconbench.studies.taxon_sampling.inference import align_samples
from reconbench.studies.taxon_sampling.rows import included_families, read_samples
from reconbench.studies.taxon_sampling.sampling import FamilyCount, survey_families

with job(snakemake) as params, job_runner(snakemake) as runner:
    simulated, samples = Path(snakemake.input.simulated), read_samples(snakemake.input.samples)
    counts = survey_families(simulated, params["families"], samples)
    write_rows(snakemake.output.families, FamilyCount._fields, counts)
    align_samples(
        included_families(snakemake.output.families),
        samples,
        Program(ALIGNER, params["aligner"]),
        runner,
        simulated,
        Path(snakemake.output.alignments),
    )
