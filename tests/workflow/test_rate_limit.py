"""Snakemake's default limit on jobs for each second costs much CPU time in a long run."""

import re

import pytest
from conftest import ROOT, Workflow

COUNTS_THE_TIMERS = f"""
import threading

include: "{ROOT / "Snakefile"}"

rule idle:
    output: touch("idle")

onsuccess:
    print("timers:", sum(isinstance(one, threading.Timer) for one in threading.enumerate()))
"""


@pytest.mark.parametrize(
    ("options", "has_timers"), [([], False), (["--max-jobs-per-timespan", "10/2s"], True)]
)
def test_only_a_limit_that_the_user_set_starts_timers(options, has_timers, tmp_path):
    (tmp_path / "Snakefile").write_text(COUNTS_THE_TIMERS)
    run = Workflow(tmp_path, snakefile=tmp_path / "Snakefile").run("idle", *options)
    assert (int(re.search(r"timers: (\d+)", run.output)[1]) > 0) == has_timers
