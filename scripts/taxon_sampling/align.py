from pathlib import Path

from reconbench.formats.records import write_records
from reconbench.methods.programs import ALIGNER, Program
from reconbench.pipeline.jobs import job, job_runner
from reconbench.studies.taxon_sampling.inference import align_samples
from reconbench.studies.taxon_sampling.rows import included_families, read_samples
from reconbench.studies.taxon_sampling.sampling import FamilyCount, survey_families

with job(snakemake) as params, job_runner(snakemake) as runner:
    simulated = Path(snakemake.input.simulated)
    samples = read_samples(Path(snakemake.input.samples))
    table = Path(snakemake.output.families)
    write_records(table, FamilyCount, survey_families(simulated, params["families"], samples))
    align_samples(
        included_families(table),
        samples,
        Program(ALIGNER, params["aligner"]),
        runner,
        simulated,
        Path(snakemake.output.alignments),
    )
