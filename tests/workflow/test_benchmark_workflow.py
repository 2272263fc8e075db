"""The benchmark study through Snakemake, on the shipped example and on simulated families."""

import shutil

import pytest
from click.testing import CliRunner

from reconbench.cli import main
from reconbench.pipeline.config import read_config

# Fails in another way on each of three families, and copies the reference for the fourth.
FLAKY = """
case $1 in
family1) echo 'out of luck' >&2; exit 3 ;;
family2) sleep 60 ;;
family3) echo '(a,b,c);' ;;
*) cat "families/$1.nhx" ;;
esac
"""


@pytest.fixture
def example(workflow):
    """Runs the example with other methods, in its own folder."""
    arguments = ["init", "--example", "--force", str(workflow.folder)]
    assert CliRunner().invoke(main, arguments).exit_code == 0
    config = read_config(workflow.folder / "config.yaml")

    def run(methods, *arguments, **options):
        changed = config | {"benchmark": config["benchmark"] | {"methods": methods}}
        return workflow.run(*arguments, config=changed, **options)

    run.methods = config["benchmark"]["methods"]
    return run


def test_simulated_families_are_ranked_in_the_report(smoke):
    board = smoke.table("benchmark/summary.tsv")
    means = smoke.table("benchmark/distances.tsv").groupby(["metric", "method"])["value"].mean()
    assert set(board["method"]) == {"fasttree", "nj"}
    for row in board.itertuples():
        assert row.mean == pytest.approx(means[row.metric, row.method])
    assert (smoke.table("benchmark/usage.tsv")[["seconds", "peak_mb"]] > 0).all(axis=None)
    assert "Benchmark of methods" in (smoke.results / "report.html").read_text(encoding="utf-8")


def test_a_new_method_runs_nothing_else_again(smoke, smoke_workflow):
    methods = [{"name": "fasttree"}, {"name": "mine", "tree_builder": "cat {input}"}]
    run = smoke_workflow.run("benchmark", "--dry-run", config={"benchmark": {"methods": methods}})
    assert run.jobs["benchmark_build"] == 1
    assert not {"benchmark_prepare", "benchmark_align"} & run.jobs.keys()


def test_failures_are_recorded_and_the_run_goes_on(example, workflow):
    (workflow.folder / "flaky tool.sh").write_text(FLAKY)
    command = "bash 'flaky tool.sh' {family}"
    flaky = {"name": "flaky", "aligner": "none", "tree_builder": command, "timeout_seconds": 2}
    methods = [*example.methods, flaky]
    if shutil.which("iqtree2"):
        methods.append(read_config(workflow.folder / "iqtree.yaml")["benchmark"]["methods"][1])
    run = example(methods)

    outcomes = run.table("benchmark/outcomes.tsv")
    assert set(outcomes.query("method != 'flaky'")["status"]) == {"ok"}
    failed = outcomes.query("method == 'flaky'")
    assert list(failed["status"]) == ["crashed", "timed_out", "wrong_leaves", "ok"]
    assert "out of luck" in (workflow.folder / failed["log"].iloc[0]).read_text()

    board = run.table("benchmark/summary.tsv")
    assert set(board["n"]) == {1}
    assert set(board["method"]) == {method["name"] for method in methods}
    perfect = board.query("method == 'flaky'")
    assert perfect[["rank", "mean", "failed"]].values.tolist() == [[1, 0, 3]] * 3


def test_a_method_that_never_works_is_an_error_in_its_own_words(example):
    command = "echo no licence for {family} >&2; exit 1"
    run = example([{"name": "mine", "aligner": "none", "tree_builder": command}], check=False)
    assert run.returncode
    assert "the method mine failed on every family" in run.output
    assert "    no licence for family1" in run.output


def test_a_missing_program_stops_the_run_before_any_job(example):
    run = example([{"name": "mine", "tree_builder": "absent-program {input}"}], check=False)
    assert run.returncode and not run.results.exists()
    assert "mine: tree_builder: cannot find absent-program" in run.output.splitlines()[-1]
