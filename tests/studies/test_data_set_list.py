"""A list of data sets: what each entry stands for, and what is refused before any job."""

from pathlib import Path

import pytest
from benchmarking import benchmarked, design_of

import reconbench as rb
from reconbench.pipeline.config import load_config
from reconbench.studies.benchmark.debugging import Trial
from reconbench.studies.benchmark.plan import Plan
from reconbench.studies.benchmark.summary import looks_so_far

TRUE, WRONG = "(((a_1,b_1)S,c_1)S,d_1)S;", "(((a_1,c_1),b_1),d_1);"
NJ = {"name": "nj", "aligner": "none", "tree_builder": "star", "correct": 0}
STAR = {"name": "star", "tree_builder": "star"}


@pytest.fixture
def data_set(here):
    """Writes a folder of two families. `stored` has the tree of each stored method."""

    def write(folder, stored=(), *, species_tree=True):
        files = {"t.nwk": TRUE, "g.fa": "".join(f">{s}_1\nMKL\n" for s in "abcd")}
        files["sheet.tsv"] = "family\treference_tree\tsequences\nf\tt.nwk\tg.fa\ng\tt.nwk\tg.fa\n"
        files |= {"species_tree.nwk": "(((a,b),c),d);"} if species_tree else {}
        files |= {f"methods/{m}/{f}.nwk": tree for m, tree in dict(stored).items() for f in "fg"}
        here({f"{folder}/{name}": text for name, text in files.items()})

    return write


def designs_of(**section):
    return Plan(load_config({"benchmark": {"methods": [STAR]} | section})).designs


def rf_of(design, tmp_path):
    rows = benchmarked(design, tmp_path).distances
    return {row.method: row.value for row in rows if row.metric == "rf"}


def test_stored_methods_belong_to_their_own_data_set(data_set, tmp_path):
    data_set("all/one", {"ale": TRUE})
    data_set("all/two words", {"ale": WRONG, "star": TRUE})
    designs = designs_of(dataset="all", unrooted=True)
    assert list(designs) == ["one", "two_words"]
    assert rf_of(designs["one"], tmp_path) == {"ale": 0, "star": 1}
    assert rf_of(designs["two_words"], tmp_path) == {"ale": 2, "star_stored": 0, "star": 1}
    first, second = (looks_so_far(design.config) for design in designs.values())
    assert first.items() < second.items()
    assert list(designs_of(dataset=["all/one"], methods=[])["one"].methods) == ["ale"]


def test_each_data_set_has_the_methods_and_metrics_that_suit_it(data_set, here, tmp_path):
    data_set("one")
    data_set("two", species_tree=False)
    here({f"out/{name}/{f}.nwk": t for name, t in (("one", TRUE), ("two", WRONG)) for f in "fg"})
    methods = [NJ, STAR | {"datasets": ["two"]}, {"name": "given", "trees": "out/{dataset}"}]
    one, two = designs_of(dataset=["one", "two"], methods=methods, unrooted=True).values()
    assert rf_of(one, tmp_path) == {"nj": 0, "given": 0}
    assert rf_of(two, tmp_path) == {"star": 1, "given": 2}
    assert ["plr" in own.config.comparison.metrics for own in (one, two)] == [True, False]
    assert "'lrf', 'plr' cannot be scored" in " ".join(two.notices)


def test_a_simulated_folder_gives_what_the_simulation_gives(cli, here, tmp_path):
    size = {"species": 6, "families": 2, "species_tree_error": 0.6}
    options = [f"--{key.replace('_', '-')}={value}" for key, value in size.items()]
    assert cli("simulate", "families", "made", *options, "--seed", "1").exit_code == 0
    on_true_alignment = {"aligner": "true_alignment", "tree_builder": "neighbor_joining"}
    section = {"methods": [NJ, {"name": "true", **on_true_alignment}], "metrics": ["rf"]}
    simulated = benchmarked(design_of(**size, **section), tmp_path).distances
    assert benchmarked(design_of(dataset="made", **section), tmp_path).distances == simulated
    assert any(row.value for row in simulated if row.method == "nj")


def test_a_subset_takes_all_the_families_of_a_small_data_set(data_set):
    data_set("one")
    assert designs_of(dataset=["one"], dataset_families=9)["one"].families == ["f", "g"]


def test_debug_finds_the_data_set_and_the_combination(data_set):
    data_set("one")
    data_set("two")
    methods = [STAR | {"grid": {"labelling": ["overlap", "dtl"]}}]
    config = load_config({"benchmark": {"dataset": ["one", "two"], "methods": methods}})
    said = "\n".join(Trial(config, "star", "two/g").run())
    assert "star_labelling_overlap on the family g" in said and "The data set is two." in said
    with pytest.raises(rb.InputError, match="Choose from 'one/f', 'one/g', 'two/f'"):
        Trial(config, "star", "three/f")


@pytest.mark.parametrize(
    ("section", "message"),
    [
        (
            {"dataset": ["swisstree", "simphy"]},
            r"dataset\[1\]: 'simphy' .* did you mean simphy_dtl",
        ),
        ({"dataset": ["one", "absent"]}, r"dataset\[1\]: .* Choose from standard_1, simphy_dtl"),
        ({"dataset": ["swisstree"] * 2}, r"dataset\[1\]: two data sets have the name swisstree"),
        ({"dataset": ["one", "other/One/"]}, r"dataset\[1\]: two data sets have the name One"),
        ({"dataset": ["one/methods"]}, r"dataset\[0\]: the folder one/methods has no sheet.tsv"),
        ({"dataset": []}, "dataset: the value must be the name or the folder"),
        ({"dataset": ["swisstree"], "dataset_source": {"x": "y"}}, "dataset_source.x: "),
        ({"dataset": ["one"], "dataset_source": "y"}, "dataset_source: this key is for published"),
        ({"dataset": ["one"], "sweep": {"loss_rate": [1]}}, "benchmark.sweep: this key is for"),
        ({"dataset": "one", "methods": [STAR | {"datasets": ["x"]}]}, r"\[0\].datasets: the run"),
        ({"methods": [STAR | {"datasets": ["x"]}]}, r"\[0\].datasets: this key can be used only"),
        ({"dataset": ["other/One"], "methods": []}, "data set One: benchmark.methods: the list"),
    ],
)
def test_mistakes_are_refused_by_their_key_before_any_download(
    data_set, monkeypatch, section, message
):
    data_set("one", {"ale": TRUE})
    data_set("other/One")
    monkeypatch.setenv("RECONBENCH_CACHE", "cache")
    with pytest.raises(rb.InputError, match=message):
        designs_of(**section)
    assert not Path("cache").exists()
