"""Each preset with its real program, and the placeholders that make wrappers needless."""

import shutil

import pytest

import reconbench as rb
from reconbench.formats.rows import read_rows
from reconbench.methods.presets import PRESETS
from reconbench.methods.programs import Program
from reconbench.methods.runner import Runner
from reconbench.methods.starting_tree import starting_newick
from reconbench.methods.store import Store
from reconbench.methods.tools import find_preset
from reconbench.pipeline.config import load_config
from reconbench.studies.benchmark.design import Design
from reconbench.studies.benchmark.families import prepare
from reconbench.studies.benchmark.running import Step
from reconbench.studies.benchmark.scoring import score_batch


def scored(folder, method, **simulation):
    """One small family through the benchmark's steps: its outcome, distances and usage."""
    simulation = {"sequence_length": 200, "duplication_rate": 0.4, "loss_rate": 0} | simulation
    section = {"species": 5, "families": 1, "methods": [{"name": "m"} | method]}
    plan = Design(load_config({"benchmark": section | {"simulation": simulation}}))
    store, prepared, scores = Store(folder / "store"), folder / "prepared", folder / "scores/batch1"
    prepare(plan.sources("batch1"), 1, prepared)

    def step(role, output):
        return Step(Program(**plan.program("m", role)), Runner(store), 1, prepared, folder / output)

    step("aligner", "aligned").align()
    starter = plan.starter("m") and Program(**plan.starter("m"))
    step("tree_builder", "methods/m/batch1").build(folder / "aligned", starter)
    asked = plan.section | {
        "metrics": ["rf", "plr", "loss_f1"],
        "normalize": True,
        "unrooted": True,
    }
    score_batch(prepared, plan.to_score("batch1"), asked, store, scores)
    return [read_rows(scores / f"{table}.tsv") for table in ("outcomes", "distances", "usage")]


@pytest.mark.parametrize("model", ["WAG", "K80"])
@pytest.mark.parametrize("name", PRESETS)
def test_a_preset_is_a_whole_method(name, model, tmp_path):
    if not any(map(shutil.which, PRESETS[name].names)):
        pytest.skip(f"needs {PRESETS[name].install}")
    (outcome,), distances, (usage,) = scored(tmp_path, {"preset": name}, substitution_model=model)
    assert outcome["status"] == "ok", outcome
    assert float(distances[0]["value"]) < 0.5 and distances[1]["value"]
    assert f"{name} {find_preset(name).version}" in usage["programs"]
    assert find_preset(name).version != "unknown"


def test_a_missing_program_says_how_to_install_it(monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(rb.InputError, match="iqtree3 or iqtree2 or iqtree on PATH; install iqtree"):
        find_preset.__wrapped__("iqtree")


def test_a_starting_tree_a_file_of_its_own_and_a_named_result(tmp_path):
    method = {
        "tree_builder": 'cd {folder}; mkdir out; cp "$(cut -d= -f2 job.ini)" out/{family}.x.nwk',
        "files": {"job.ini": "start={tree}"},
        "result": "out/{family}.*.nwk",
        "starting_tree": "true_topology",
        "aligner": "true_alignment",
    }
    _, distances, _ = scored(tmp_path / "1", method)
    assert distances[0]["value"] == "0"
    (outcome,), _, _ = scored(tmp_path / "2", method | {"result": "out/*.xml"})
    assert outcome["message"] == "the tree builder wrote 0 files that fit out/*.xml"


def test_a_starting_tree_is_binary_with_supports_and_lengths():
    (given,) = rb.parse_trees("((a:0,b:0,c:0,d:0)0.000:0.1,(e:1,f:1)95:1,g:1,h:2);")
    (start,) = rb.parse_trees(starting_newick(given, seed=1))
    assert (len(start.parent), start.rooted) == (2 * 8 - 2, False)
    supports = sorted(start.names.take((~start.is_leaf).nonzero()[0][:-1]))
    assert supports == ["0.001"] * 4 + ["0.950"]
    assert start.length[:-1].min() > 0
