"""A method that is added to a finished run is scored alone, with the same results."""

import shutil

import pytest
from benchmarking import benchmarked, design_of

from reconbench.methods.store import Store
from reconbench.scoring import driver
from reconbench.scoring.rows import OF_METHODS
from reconbench.studies.benchmark.folders import Folders
from reconbench.studies.benchmark.scoring import score_batch

ALIGNED = {"aligner": "true_alignment"}
METHODS = [
    {"name": "plain", "tree_builder": "neighbor_joining"} | ALIGNED,
    {"name": "flaky", "tree_builder": "test {family} != F0002 && cat {tree}", "labelling": "dtl"}
    | ALIGNED,
    {"name": "sample", "tree_builder": "cat {tree} {tree}"} | ALIGNED,
    {"name": "guess", "tree_builder": "star", "correct": 0, "control": True},
]
NAMES = [method["name"] for method in METHODS]


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("kept")
    simulation = {"sequence_length": 30, "transfer_rate": 0.5, "duplication_rate": 0.4}
    metrics = ["rf", "plr", "transfer_f1", "presence_f1"]
    design = design_of(
        species=7, families=3, batch_size=3, simulation=simulation, metrics=metrics, methods=METHODS
    )
    benchmarked(design, folder)
    return design, folder


@pytest.fixture
def score(run, monkeypatch, tmp_path):
    """Returns the tables as text, and the methods whose trees were read."""
    design, folder = run
    folders, read = Folders(folder / "study"), set()
    shutil.rmtree(folders.kept_scores("batch1"), ignore_errors=True)
    real = driver.submission_of

    def noting(candidate, *others):
        read.add(candidate.method)
        return real(candidate, *others)

    def scored(names, code="1", comparison=design.config.comparison):
        read.clear()
        entrants = [one for one in design.entrants("batch1") if one.method.name in names]
        results = score_batch(folders, "batch1", entrants, comparison, Store(tmp_path), code=code)
        results.write(tmp_path, OF_METHODS)
        return {table: (tmp_path / f"{table}.tsv").read_text() for table in OF_METHODS}, set(read)

    monkeypatch.setattr(driver, "submission_of", noting)
    return scored


@pytest.mark.parametrize("new", NAMES)
def test_only_the_new_method_is_scored(score, new):
    at_once, _ = score(NAMES, code=None)
    assert all(at_once[table].count("\n") > 1 for table in ("agreement", "worst", "samples"))
    old = [name for name in NAMES if name != new]
    before, _ = score(old)
    assert score(NAMES) == (at_once, {new})
    assert score(old) == (before, set())


def test_other_code_metrics_or_trees_are_scored_again(score, run):
    _, folder = run
    tables, _ = score(NAMES)
    (folder / "study/methods/plain/batch1/outcomes.tsv").touch()
    (folder / "study/scores/.kept/batch1/guess.json.gz").write_bytes(b"damaged")
    assert score(NAMES) == (tables, {"plain", "guess"})
    assert score(NAMES, code="2")[1] == set(NAMES)
    assert score(NAMES, "2", design_of(metrics=["rf"]).config.comparison)[1] == set(NAMES)
