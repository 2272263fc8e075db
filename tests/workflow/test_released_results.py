"""The workflow keeps the tables and rules of each release, and resumes its results."""

import os
import re
import shutil
from pathlib import Path

import pytest
import yaml

import reconbench as rb
from reconbench.methods.store import Store
from reconbench.pipeline.upgrade import adopt_results

RELEASE = Path(__file__).parents[1] / "release" / "e64ed49"
WITH_STORE = RELEASE.with_name("da7e9e5")
WITH_SWEEP = RELEASE.with_name("c0fb08b")
SURFACES = [
    yaml.safe_load((folder / "surface.yaml").read_text())
    for folder in (RELEASE, WITH_STORE, WITH_SWEEP)
]
TABLES = [table for surface in SURFACES for table in surface["tables"].items()]


@pytest.mark.parametrize(
    ("table", "columns"), [table for table in TABLES if table[0] != "benchmark/sweep.tsv"]
)
def test_tables_begin_with_the_released_columns(smoke, table, columns):
    assert list(smoke.table(table))[: len(columns)] == columns


def test_the_rules_that_the_manual_gave(workflow):
    released = {rule for surface in SURFACES for rule in surface["rules"]}
    assert released <= set(workflow.run("--list-rules").output.split())


def assert_same_tables(run, folder):
    """The benchmark has the same families, but under names that say nothing of their trees."""
    assert run.logs("taxon_sampling").count("Programs run: 0;") == 4
    tables = [f"taxon_sampling/{name}.tsv" for name in ("distances", "families", "summary")]
    for path in [*tables, "benchmark/families.tsv"]:
        released = run.table(folder / path)
        assert run.table(path)[list(released)].equals(released), path


def test_a_released_folder_resumes_to_the_same_tables(workflow):
    shutil.copytree(RELEASE / "results", workflow.folder / "results", copy_function=shutil.copy)
    run = workflow.run(config=yaml.safe_load((RELEASE / "config.yaml").read_text()))
    assert (run.results / "report.html").exists()
    assert_same_tables(run, RELEASE / "results" / "released")


def test_a_released_store_serves_a_new_run(workflow):
    shutil.copytree(WITH_STORE / "store", workflow.folder / "results" / ".store")
    run = workflow.run(config=yaml.safe_load((WITH_STORE / "config.yaml").read_text()))
    assert_same_tables(run, WITH_STORE / "tables")


def test_a_released_sweep_resumes_without_running_a_program(workflow):
    shutil.copytree(WITH_SWEEP / "results", workflow.folder / "results", copy_function=shutil.copy)
    run = workflow.run(config=yaml.safe_load((WITH_SWEEP / "config.yaml").read_text()))
    assert set(re.findall(r"Programs run: (\d+);", run.logs("benchmark"))) == {"0"}
    for path in (WITH_SWEEP / "results" / "released" / "benchmark").glob("*.tsv"):
        released, now = run.table(path), run.table(f"benchmark/{path.name}")
        assert list(now)[: released.shape[1]] == list(released), path.name
        if path.stem == "sweep":  # nj has no transfers, and a 0 by construction has no interval
            is_zero = released.eval("method == 'nj' and metric == 'transfer_f1'")
            released.loc[is_zero, ["low", "high"]] = float("nan")
        if path.stem in ("distances", "families", "sweep"):
            assert now[list(released)].equals(released), path.name
    # That brought the methods' folders up to date.
    study = run.results / "benchmark"
    found = rb.score(study, {"nj": study / "methods" / "nj"}, ["lrf"], table="distances")
    then = run.table(WITH_SWEEP / "results" / "released" / "benchmark" / "distances.tsv")
    assert (
        list(found["value"]) == list(then.query("method == 'nj' and metric == 'lrf'")["value"])[:3]
    )


@pytest.mark.parametrize(
    ("file", "kept"),
    [
        (None, 18),
        ("provenance.json", 0),  # a later run began, with tools that we cannot know, and was killed
        ("benchmark/families/F0001/sequences.fasta", 17),
    ],
)
def test_a_released_result_is_adopted_only_if_it_is_certainly_current(tmp_path, file, kept):
    results = shutil.copytree(RELEASE / "results" / "released", tmp_path / "results")
    for path in results.rglob("*"):
        os.utime(path, (1000, 2000 if file and path == results / file else 1000))
    adopt_results(results, Store(tmp_path / "store"))
    assert len(list(tmp_path.glob("store/*/*/*.gz"))) == kept
