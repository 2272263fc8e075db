"""The workflow at the paper's scale, on 2 cores, from nothing."""

import shutil
from collections.abc import Iterator

from measuring import HERE, OUTPUT, Result, run_python


def workflow() -> Iterator[Result]:
    folder = OUTPUT / "workflow"
    shutil.rmtree(folder, ignore_errors=True)
    command = "-m", "snakemake", "--snakefile", HERE.parent / "Snakefile", "--directory", folder
    sampling = run_python(*command, "--cores", 2, "taxon_sampling")
    others = run_python(*command, "--cores", 2)
    logs = (folder / "results" / "paper" / "logs" / "taxon_sampling").glob("*.log")
    lines = (line for log in logs for line in log.read_text().splitlines())
    inside = sum(float(line.split()[-1]) for line in lines if "CPU seconds" in line)
    work = "taxon_sampling, CPU time"
    yield Result(work, "simulator, aligner and tree builder", sampling.cpu, inside, 1.15, False)
    yield Result("taxon_sampling, wall time", "20 minutes", sampling.wall, 1200, 1, False)
    yield Result(
        "Every study, wall time", "20 minutes", sampling.wall + others.wall, 1200, 1, False
    )
    largest = max(sampling.megabytes, others.megabytes)
    yield Result("Peak memory of any job", "2 GB", largest, 2000, 1, False, "MB")
