from pathlib import Path

from reconbench.pipeline import workflow_root
from reconbench.pipeline.jobs import job
from reconbench.reporting.report import write_report

with job(snakemake):
    captions = workflow_root(near=Path(snakemake.scriptdir)) / "workflow" / "report"
    write_report(Path(snakemake.output.html).parent, snakemake.params.studies, captions)
