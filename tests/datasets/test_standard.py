"""The standard's frozen files, and what a run says about its use of them."""

import shutil
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

import reconbench as rb
from reconbench.datasets import manifest, standard
from reconbench.datasets.manifest import SHIPPED, read_manifest
from reconbench.formats.fasta import read_fasta
from reconbench.formats.rows import read_rows
from reconbench.pipeline.config import load_config
from reconbench.studies.benchmark import standard_use
from reconbench.studies.benchmark.config import BenchmarkConfig
from reconbench.studies.benchmark.data_set_entries import chosen_data_sets
from reconbench.studies.benchmark.standard_use import standard_sentences

SCENARIOS = ["duplications", "transfers", "sorting", "ghosts"]
pytestmark = pytest.mark.xdist_group("standard")


@pytest.fixture(scope="module")
def copy(tmp_path_factory):
    folder = tmp_path_factory.mktemp("standard") / "copy"
    standard.copy_standard(folder, None, 1)
    return folder


@pytest.fixture(scope="module")
def true_trees(copy):
    return {
        scenario: [rb.read_trees(path)[0] for path in sorted(copy.glob(f"{scenario}/truth/*"))]
        for scenario in SCENARIOS
    }


@pytest.fixture(autouse=True)
def cache(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("RECONBENCH_CACHE", str(tmp_path_factory.getbasetemp() / "standard_cache"))


def configs_of(**section):
    config = load_config({"benchmark": {"methods": []} | section})
    return [BenchmarkConfig.of(config, one) for one in chosen_data_sets(config["benchmark"])]


def species_in(tree):
    return list(tree.species.take(tree.leaves))


@pytest.mark.parametrize("scenario", SCENARIOS)
def test_each_scenario_has_its_design(scenario, copy, true_trees):
    rows = read_rows(copy / scenario / "sheet.tsv")
    assert list(Counter(row["species_tree"] for row in rows).values()) == [10] * 10
    assert ("true_gene_tree" in rows[0]) == (scenario == "sorting")
    for row, tree in zip(rows, true_trees[scenario], strict=True):
        assert len(set(species_in(tree))) >= 4
        assert list(read_fasta(copy / scenario / row["alignment"])) == sorted(tree.leaf_names)
    kinds = {event.event for tree in true_trees[scenario] for event in rb.events(tree)}
    assert ("transfer" in kinds) == (scenario in ("transfers", "ghosts"))


def leaf_distances(tree):
    """The number of branches between every two leaves."""
    above = np.eye(len(tree.parent), dtype=int)
    for node in range(len(tree.parent) - 2, -1, -1):
        above[node] += above[tree.parent[node]]
    own = above[tree.leaves]
    return own @ (1 - own).T + (1 - own) @ own.T


def leak(trees, groups_of, numbers_of):
    """In standard deviations, how much closer in the trees are leaves with close numbers.

    Chance is measured by shuffling the numbers within each group of leaves.
    """
    rng = np.random.default_rng(1)
    totals = np.zeros(101)
    for tree in trees:
        groups, numbers = np.array(groups_of(tree)), np.array(numbers_of(tree))
        dealt = np.tile(numbers, (len(totals), 1))
        for group in set(groups):
            dealt[1:, groups == group] = rng.permuted(dealt[1:, groups == group], axis=1)
        closeness = 1 / (1 + abs(dealt[:, :, None] - dealt[:, None, :]))
        totals += (closeness / (1 + leaf_distances(tree))).sum(axis=(1, 2))
    return (totals[0] - totals[1:].mean()) / totals[1:].std()


def numbers_in_names(tree):
    return [int(name.rpartition("_")[2].lstrip("S")) for name in tree.leaf_names]


@pytest.mark.parametrize("scenario", SCENARIOS)
def test_the_numbers_of_genes_say_nothing_of_the_true_trees(scenario, true_trees):
    def as_a_simulator_numbers(tree):
        species = species_in(tree)
        return [species[: at + 1].count(own) for at, own in enumerate(species)]

    trees = true_trees[scenario]
    assert abs(leak(trees, species_in, numbers_in_names)) < 3
    assert leak(trees, species_in, as_a_simulator_numbers) > 3, "the test would see a leak"


@pytest.mark.parametrize("scenario", SCENARIOS)
def test_the_species_trees_show_only_their_own_shape(scenario, copy):
    def one_group(tree):
        return [0] * len(tree.leaves)

    trees = list(map(rb.read_species_tree, sorted(copy.glob(f"{scenario}/species_trees/*"))))
    assert abs(leak(trees, one_group, numbers_in_names)) < 3
    assert leak(trees, one_group, lambda tree: range(len(tree.leaves))) > 3


def test_get_writes_a_subset_that_the_commands_read(here, cli, table):
    said = cli("datasets", "get", "standard_1", "part", "--families", 3).stderr
    assert "Wrote 12 families" in said and "Please cite" in said
    assert len(list(Path("part/ghosts/truth").iterdir())) == 3
    (row,) = table(
        "score", "part/ghosts", "part/ghosts/methods/true_topology", "-m", "rf", "--unrooted"
    )
    assert (row["mean"], row["n"]) == ("0", "3")
    assert "Leave out --source" in cli("datasets", "get", "standard_1", "x", "--source", ".").stderr
    assert "standard_1: 400 simulated families" in cli("datasets").stdout


@pytest.mark.parametrize(
    "file",
    [
        "manifest.yaml",
        "results.sha256",
        "ghosts/families.tar.xz",
        "ghosts/methods/nj/trees.tsv.bz2",
        "ghosts/methods/nj/SHA256SUMS",
    ],
)
def test_a_damaged_file_of_the_package_is_refused_by_its_name(file, here, cli, monkeypatch):
    shipped = shutil.copytree(SHIPPED, Path("shipped").absolute())
    (shipped / file).write_bytes((shipped / file).read_bytes()[:-9])
    for module in (manifest, standard):
        monkeypatch.setattr(module, "SHIPPED", shipped)
    read_manifest.cache_clear()
    result = cli("datasets", "get", "standard_1", "copy")
    read_manifest.cache_clear()
    assert result.exit_code == 1 and f"{shipped / file}: " in result.stderr
    assert not Path("copy").exists()


def test_a_changed_file_of_a_copy_or_of_the_cache_is_refused_by_its_name(here, copy, monkeypatch):
    monkeypatch.setenv("RECONBENCH_CACHE", "cache")
    shutil.copytree(copy / "ghosts", "ghosts")
    for dataset, folder in (("ghosts", "ghosts"), ("standard_1/ghosts", "cache/datasets/*")):
        configs_of(dataset=dataset)
        (path,) = Path().glob(f"{folder}/truth/T03F04.xml")
        path.write_text(path.read_text().replace("S001", "S002", 1))
        with pytest.raises(rb.InputError, match=r"T03F04\.xml: this file of standard_1 is cut off"):
            configs_of(dataset=dataset)
    Path("ghosts/SOURCE.txt").unlink()
    assert standard_sentences(configs_of(dataset="ghosts")) == []


def test_the_standard_brings_its_metrics_and_its_stored_methods(copy):
    for dataset in ("standard_1", str(copy)):
        configs = configs_of(dataset=dataset, methods=[{"name": "nj", "tree_builder": "star"}])
        assert sorted(config.data_set.name for config in configs) == sorted(SCENARIOS)
        for config in configs:
            assert config.blind and {"fasttree", "nj_stored"} <= set(config.stored)
            assert config.methods["no_sequences"].control
            assert (config.comparison.metrics[0], config.comparison.sample) == ("rf", "mcc")
        assert standard_sentences(configs)[0] == (
            "This run used all of standard_1, with its metrics. The primary one is RF."
        )


@pytest.mark.parametrize(
    ("section", "warning"),
    [
        ({"dataset": "standard_1/ghosts"}, "it left out duplications, transfers and sorting"),
        ({"dataset_families": 30}, "it had 30 of the 100 families of duplications, transfers"),
        ({"metrics": ["rf", "lrf", "plr"]}, "metrics was [rf, lrf, plr] instead of [rf, lrf, plr,"),
        ({"unrooted": False}, "unrooted was false instead of true"),
        ({"match": ["recipient"]}, "match was [recipient] instead of [place]"),
    ],
)
def test_a_departure_from_the_standard_is_said(section, warning):
    first, verdict, *_ = standard_sentences(configs_of(**{"dataset": "standard_1"} | section))
    assert warning in first and verdict.startswith("Do not report")


def test_a_copy_that_lacks_a_stored_method_is_only_a_part(here, copy):
    shutil.copytree(copy / "ghosts", "ghosts", ignore=shutil.ignore_patterns("treerecs"))
    assert (
        "lacked stored results of treerecs" in standard_sentences(configs_of(dataset="ghosts"))[0]
    )


def test_a_method_with_results_on_only_some_scenarios_is_named(monkeypatch):
    def stored_methods(scenario):
        return ["nj", "ale", "generax"] if scenario in ("transfers", "ghosts") else ["nj"]

    configs = configs_of(dataset="standard_1")
    monkeypatch.setattr(standard_use, "stored_methods", stored_methods)
    assert standard_sentences(configs)[-1] == (
        "This release has no stored results of ale and generax on duplications and sorting."
    )


def test_other_data_keep_the_usual_metrics():
    comparison = BenchmarkConfig.of(load_config({})).comparison
    assert (comparison.metrics, comparison.sample) == (["rf", "lrf", "plr"], "mean")
    assert (comparison.normalize, comparison.unrooted) == (False, False)
