"""The workflow keeps the tables and rules of each release, and resumes its results."""

import shutil
from pathlib import Path

import pytest
import yaml

RELEASE = Path(__file__).parents[1] / "release" / "e64ed49"
SURFACE = yaml.safe_load((RELEASE / "surface.yaml").read_text())


@pytest.mark.parametrize(("table", "columns"), SURFACE["tables"].items())
def test_tables_begin_with_the_released_columns(smoke, table, columns):
    assert list(smoke.table(table))[: len(columns)] == columns


def test_the_rules_that_the_manual_gave(workflow):
    assert set(SURFACE["rules"]) <= set(workflow.run("--list-rules").output.split())


def test_a_released_folder_resumes_to_the_same_tables(workflow):
    shutil.copytree(RELEASE / "results", workflow.folder / "results")
    run = workflow.run(config=yaml.safe_load((RELEASE / "config.yaml").read_text()))
    assert (run.results / "report.html").exists()
    for study in ("taxon_sampling", "benchmark"):
        for table in ("distances", "families", "summary"):
            path = Path(study, f"{table}.tsv")
            released = run.table(RELEASE / "results" / "released" / path)
            assert run.table(path)[list(released)].equals(released), path
