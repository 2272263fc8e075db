from pathlib import Path

from reconbench.pipeline.jobs import job, log_line
from reconbench.studies.benchmark.export import export_methods
from reconbench.studies.benchmark.folders import Folders

with job(snakemake) as params:
    folders = Folders(Path(snakemake.input.prepared[0]).parents[1])
    written = export_methods(folders, params["exports"])
    log_line(snakemake, f"Methods written: {', '.join(written) or 'none'}")
