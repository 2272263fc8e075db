from pathlib import Path

from reconbench.studies import workflow_root
from reconbench.studies.jobs import job
from reconbench.studies.report import write_report

with job(snakemake):
    captions = workflow_root(near=Path(snakemake.scriptdir)) / "workflow" / "report"
    write_report(Path(snakemake.output.html).parent, snakemake.params.studies, captions)
