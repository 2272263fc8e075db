from pathlib import Path

from reconbench.errors import remark
from reconbench.pipeline.jobs import job
from reconbench.scoring.ranking import RankingSettings
from reconbench.studies.benchmark.summary import summarize

with job(snakemake) as params:
    for message in params["notices"]:
        remark(message)
    section, folder = params["section"], Path(snakemake.input.table).parent
    ranking = RankingSettings(
        params["methods"], params["controls"], section["min_finished"], params["seed"]
    )
    summarize(section, ranking, params["base"], snakemake.input.scores, folder)
