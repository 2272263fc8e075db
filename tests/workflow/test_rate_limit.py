"""Snakemake's default limit on jobs for each second costs much CPU time in a long run."""

import pytest
from snakemake.cli import parse_args
from snakemake.settings.types import SchedulingSettings

from reconbench.parallel.snakemake_jobs import drop_default_rate_limit


@pytest.mark.parametrize(
    ("options", "is_kept"), [([], False), (["--max-jobs-per-timespan", "10/1m"], True)]
)
def test_only_a_limit_that_the_user_set_is_kept(options, is_kept):
    _, args = parse_args(options)
    settings = SchedulingSettings(max_jobs_per_timespan=args.max_jobs_per_timespan)
    assert settings.max_jobs_per_timespan
    drop_default_rate_limit(settings)
    assert (settings.max_jobs_per_timespan is not None) == is_kept
