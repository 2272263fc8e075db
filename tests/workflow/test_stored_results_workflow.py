"""The real workflow writes each method's folder, and takes such a folder as a method."""

import reconbench as rb


def test_a_later_run_scores_the_folders_of_an_earlier_one(smoke, workflow):
    old = smoke.results / "benchmark"
    expected = smoke.table("benchmark/distances.tsv")
    methods = [{"name": m, "trees": str(old / "methods" / m)} for m in expected["method"].unique()]
    until = "--until", "benchmark_score", "benchmark_check_stored"
    run = workflow.run("benchmark", *until, config={"benchmark": {"methods": methods}})
    assert not {"benchmark_build", "benchmark_export"} & run.jobs.keys()
    assert run.table("benchmark/scores/batch1/distances.tsv").equals(expected)
    assert run.table("benchmark/stored.tsv")["missing"].tolist() == [0] * len(methods)
    assert list(rb.read_families(old)) == list(expected["family"].unique())
