"""Two runs that differ in a setting that can change a score get different methods paragraphs."""

import inspect
import json
from dataclasses import fields
from pathlib import Path

import pytest
import yaml
from benchmarking import benchmarked, design_of

import reconbench as rb
from reconbench.reporting import benchmark_section
from reconbench.reporting.methods_text import MethodsText
from reconbench.reporting.page import _config_in_use
from reconbench.scoring.rows import OF_METHODS
from reconbench.simulate.parameters import Simulation
from reconbench.studies.benchmark import summary

ROOT = Path(__file__).parents[2]
SCHEMA = yaml.safe_load((ROOT / "workflow/schemas/benchmark.schema.yaml").read_text())["properties"]

SIMULATION = {"substitution_model": "K80", "sequence_length": 30, "loss_rate": 0}
METHOD = {
    "name": "m",
    "aligner": "true_alignment",
    "tree_builder": "cat {sample}",
    "sample_size": 3,
}
SECTION = {
    "species": 5,
    "families": 1,
    "metrics": ["rf", "plr", "duplication_f1"],
    "simulation": SIMULATION,
    "methods": [METHOD],
}
OTHER_SIMULATION = {
    "height": 0.9,
    "birth_rate": 2,
    "death_rate": 0.2,
    "duplication_rate": 0.3,
    "loss_rate": 0.01,
    "transfer_rate": 0.1,
    "replacing_share": 0.5,
    "rate_variance": 0.1,
    "paralog_speedup": "always",
    "coalescence_time": 0.1,
    "branch_scale": 2,
    "kappa": 3,
    "sequence_length": 31,
    "substitution_model": "JC69",
    "gamma_shape": 2,
    "rate_classes": 3,
    "site_rates": "continuous",
    "insertion_rate": 0.01,
    "deletion_rate": 0.01,
    "indel_exponent": 1.5,
    "max_indel_length": 20,
}
OTHER_SECTION = {
    "species": 6,
    "families": 2,
    "species_tree_error": 0.3,
    "replicates": 2,
    "sweep": {"loss_rate": [0.01]},
    "timeout_seconds": 99,
    "metrics": ["rf"],
    "alpha": [0.5],
    "match": ["genes"],
    "normalize": True,
    "burnin": 1,
    "sample": "mcc",
    "min_finished": 0.5,
    "unrooted": True,
}
OTHER_METHOD = {
    "note": "It was built with another library.",
    "name": "n",
    "aligner": "mafft-rs",
    "tree_builder": "head -2 {sample}",
    "sample_size": 4,
    "sample": "consensus",
    "burnin": 1,
    "short_names": True,
    "correct": 0,
    "control": True,
    "version": "2",
    "rooting": "midpoint",
    "labelling": "dtl",
    "threads": 2,
    "timeout_seconds": 99,
}
# These settings need another method, or other families, to have an effect.
IN_FOLDER = {"tree_builder": "cp {tree} {folder}/a; cp {tree} {folder}/b; : {folder}/c"}
IN_FOLDER |= {"name": "m", "aligner": "true_alignment", "result": "a", "files": {"c": "1"}}
OTHER_METHOD |= {"grid": {"labelling": ["overlap"]}}
OTHER_IN_FOLDER = {"result": "b", "files": {"c": "2"}, "starting_tree": "true_topology"}
OWN_FAMILIES = {"sheet": "sheet.tsv", "methods": [{"name": "m", "column": "one"}]}
OTHER_OWN_FAMILIES = {"sheet": "other.tsv", "species_tree": "species.nwk", "map": "map.tsv"}
OTHER_OWN_FAMILIES |= {"blind": True}
OTHER_GIVEN = [{"column": "two"}, {"trees": "f.nwk"}, {"column": "one", "events": "events.tsv"}]
CHANGE_NO_SCORE = {"job_minutes", "mem_mb", "batch_size", "worst_families", "likelihoods"}
CHANGE_NO_SCORE |= {"dataset_source", "datasets", "depends_on", "skip_bad_families"}
# tests/methods shows that these change the column `programs`, which the paragraph quotes.
IN_PROGRAMS = {"preset", "sampler", "scope", "options", "model"}


@pytest.fixture
def paragraph(tmp_path, monkeypatch):
    """The paragraph that the workflow's last step writes, without its figures."""
    written = []

    def keep(benchmark, setting, folder):
        written.append(MethodsText(benchmark, setting.origin, setting.record).paragraph)
        return []

    monkeypatch.setattr(summary, "write_benchmark", keep)

    def of(section, seed=1):
        design = design_of(seed, **section)
        results = benchmarked(design, tmp_path)
        results.write(tmp_path, ["families", *OF_METHODS])
        summary.summarize(design.config, [tmp_path], tmp_path, has_truth=True)
        return written[-1]

    return of


def assert_all_differ(paragraphs):
    first_with = {}
    for name, text in paragraphs.items():
        assert first_with.setdefault(text, name) == name


def test_every_key_is_tried_here():
    tried = {*OTHER_SECTION, *OTHER_OWN_FAMILIES, "simulation", "methods", "reference", "lambda"}
    assert SCHEMA.keys() - tried - CHANGE_NO_SCORE == {"dataset", "dataset_families"}
    tried = {*OTHER_METHOD, *OTHER_IN_FOLDER, *(key for one in OTHER_GIVEN for key in one)}
    assert SCHEMA["methods"]["items"]["properties"].keys() <= tried | CHANGE_NO_SCORE | IN_PROGRAMS
    assert OTHER_SIMULATION.keys() == {field.name for field in fields(Simulation)}


def test_each_setting_of_a_simulated_benchmark(paragraph):
    found = {"base": paragraph(SECTION), "seed": paragraph(SECTION, seed=2)}
    assert paragraph(SECTION | {"batch_size": 5, "worst_families": 1}) == found["base"]
    for key, value in OTHER_SECTION.items():
        found[key] = paragraph(SECTION | {key: value})
    for key, value in OTHER_SIMULATION.items():
        found[key] = paragraph(SECTION | {"simulation": SIMULATION | {key: value}})
    for weight in (0, 0.5):
        found[f"lambda {weight}"] = paragraph(SECTION | {"metrics": ["kc"], "lambda": [weight]})
    assert_all_differ(found)
    assert "normalised RF of about 0.3" in found["species_tree_error"]
    assert "it set loss_rate to 0.01" in found["sweep"]
    assert "a burn-in of 1 tree" in found["burnin"]
    assert "The trees were compared as rooted." in found["base"]
    assert "The trees were compared as unrooted for RF." in found["unrooted"]


@pytest.mark.parametrize(
    ("method", "others"), [(METHOD, OTHER_METHOD), (IN_FOLDER, OTHER_IN_FOLDER)]
)
def test_each_setting_of_a_method(paragraph, method, others):
    found = {"base": paragraph(SECTION | {"methods": [method]})}
    for key, value in others.items():
        found[key] = paragraph(SECTION | {"methods": [method | {key: value}]})
    assert_all_differ(found)


@pytest.fixture
def own_files(here):
    sheet = "family\treference_tree\tone\ttwo\nf\tf.nwk\tf.nwk\tf.nwk\n"
    here({"sheet.tsv": sheet, "other.tsv": sheet, "f.nwk": "((a_1,a_2)x,b_1)y;"})
    here({"species.nwk": "(a,b);", "wrong.nwk": "(b,a);", "map.tsv": "a_1\ta\na_2\ta\nb_1\tb\n"})
    here({"events.tsv": "node\tevent\nx\tduplication\ny\tspeciation\n"})
    here({"sample.nwk": "((a_1,a_2)x,b_1)y;" * 3})


def test_each_setting_for_your_own_families(paragraph, own_files):
    section = OWN_FAMILIES | {"metrics": ["rf"]}
    found = {"base": paragraph(section)}
    for key, value in OTHER_OWN_FAMILIES.items():
        found[key] = paragraph(section | {key: value})
    for keys in OTHER_GIVEN:
        found[str(keys)] = paragraph(section | {"methods": [{"name": "m", **keys}]})
    given = {"reference": "f.nwk", "metrics": ["rf"], "methods": [{"name": "m", "trees": "f.nwk"}]}
    found["reference"] = paragraph(given)
    assert_all_differ(found)


def test_each_argument_of_score(own_files, monkeypatch):
    base = {"reference": "f.nwk", "methods": {"m": "sample.nwk"}, "species_tree": "species.nwk"}
    base["metrics"] = ["rf", "plr", "duplication_f1"]
    others = {
        "reference": "./f.nwk",
        "methods": {"m": "f.nwk"},
        "metrics": ["rf"],
        "alpha": 0.5,
        "species_tree": "wrong.nwk",
        "method_species_tree": "wrong.nwk",
        "lam": 0.5,
        "species_map": "map.tsv",
        "species_regex": "^.",
        "events": {"m": "events.tsv"},
        "trees": "samples",
        "match": "genes",
        "normalize": True,
        "unrooted": True,
        "seed": 2,
        "burnin": 1,
        "sample": "mcc",
        "controls": ["m"],
        "min_finished": 0.5,
    }
    change_no_score = {"threads", "output", "force", "table"}
    assert inspect.signature(rb.score).parameters.keys() - change_no_score == others.keys()
    found = []

    def keep(benchmark, setting, folder):
        found.append(MethodsText(benchmark, setting.origin, setting.record).paragraph)

    monkeypatch.setattr(benchmark_section, "write_benchmark", keep)
    monkeypatch.setattr("reconbench.reporting.page.write_lone_report", lambda _: None)
    for key, value in {"output": "out", **others}.items():
        more = {"metrics": ["kc"]} if key == "lam" else {}
        rb.score(**base | more | {"output": "out", key: value})
    assert_all_differ(dict(zip(["base", *others], found, strict=True)))


def test_methods_that_were_treated_differently_are_described_apart(here):
    here({"species.nwk": "((a,b),(c,d));", "truth.nwk": "((a_1,b_1)S,(c_1,d_1)S)S;"})
    here({"rooted.nwk": "((a_1,b_1),(c_1,d_1));", "unrooted.nwk": "(a_1,b_1,(c_1,d_1));"})
    methods = {name: f"{name}.nwk" for name in ("truth", "rooted", "unrooted")}
    rb.score("truth.nwk", methods, ["lrf"], species_tree="species.nwk", output="out")
    text = json.loads(Path("out/section.json").read_text())["citable"][0]
    assert "For rooted, reconbench took the roots as they were written and inferred dup" in text
    assert "For unrooted, reconbench chose the roots with the lowest cost" in text
    assert "For truth" not in text


def test_the_report_shows_the_config_of_only_the_studies_that_ran():
    config = yaml.safe_load((ROOT / "config/config.yaml").read_text()) | {"studies": ["benchmark"]}
    shown = _config_in_use(config)
    assert list(shown) == ["name", "seed", "store", "studies", "benchmark"]
    assert shown["benchmark"]["simulation"] == config["taxon_sampling"]["simulation"]
