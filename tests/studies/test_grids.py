"""A method's grid: its names, what it refuses, and that its values stay text."""

from pathlib import Path

import pytest
import yaml
from benchmarking import benchmarked, design_of
from boards import benchmark_of

import reconbench as rb
from reconbench.methods.calls import Call
from reconbench.pipeline.config import load_config, read_config
from reconbench.reporting.grid_figure import grid_figure
from reconbench.reporting.run_record import GridPoint
from reconbench.studies.benchmark.design import Design

AWKWARD = ["$(touch X) `touch X`; a'b\"c\\", "{input} *", "../a b", "../a/b", "", "é=1,2"]


def methods_of(**entry):
    return design_of(methods=[{"name": "m", **entry}]).methods


def test_each_combination_is_the_method_that_one_would_type():
    command = "cat {tree} {w} -k {k}"
    grid = methods_of(tree_builder=command, grid={"w": [0.1, 5], "k": ["a"], "correct": [0.5, 1]})
    assert list(grid) == [f"m_w_{w}_k_a_correct_{c}" for w in (0.1, 5) for c in (0.5, 1)]
    (typed,) = methods_of(tree_builder="cat {tree} 5 -k a", correct=0.5).values()
    own = grid["m_w_5_k_a_correct_0.5"]
    assert own.builder.key(Call(">a\nM\n")) == typed.builder.key(Call(">a\nM\n"))
    assert own.tree_settings == typed.tree_settings
    shared = {(one.alignment_folder, one.suppliers[0].folder) for one in (typed, *grid.values())}
    assert len(shared) == 1


def test_options_paths_and_settings_take_placeholders():
    grid = {"n": ["1 2"], "m": ["LG"], "t": [".5"]}
    (own,) = methods_of(options="-spr {n}", model="{m}+G", correct="{t}", grid=grid).values()
    assert own.builder.options == ("-spr", "1 2")
    assert (own.builder.model, own.tree_settings.correct) == ("LG+G", 0.5)


@pytest.mark.parametrize("reader", [read_config, lambda path: yaml.safe_load(path.read_text())])
def test_values_are_kept_as_typed(tmp_path, reader):
    """The second reader is Snakemake's."""
    path = tmp_path / "c.yaml"
    path.write_text(
        "benchmark:\n  methods:\n  - name: m\n    tree_builder: cat {input} {w}\n"
        "    grid: {w: [0.10, 010, 1e-3, no, 1:30]}\n"
    )
    methods = Design(load_config(reader(path), files=[path])).methods.values()
    words = [one.builder.choice.split()[-1] for one in methods]
    assert words == ["0.10", "010", "1e-3", "no", "1:30"]


def test_any_value_arrives_as_one_word_and_gives_a_plain_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    method = {
        "name": "m",
        "aligner": "true_alignment",
        "tree_builder": "printf '%s\\n' {w} '<{w}>' \"<{w}>\" >> seen; . {folder}/s.sh",
        "files": {"s.sh": "printf '%s\\n' {w} >> seen; echo \"($(cut -f1 {map} | paste -sd,));\""},
        "grid": {"w": AWKWARD},
    }
    design = design_of(species=4, families=1, metrics=["rf"], methods=[method])
    assert {row.status for row in benchmarked(design, tmp_path).outcomes} == {"ok"}
    seen = [line for w in AWKWARD for line in (w, f"<{w}>", f"<{w}>", w)]
    assert Path("seen").read_text().splitlines() == seen and not Path("X").exists()
    assert len(design.methods) == len(AWKWARD)
    assert all(name.isascii() and Path(name).name == name for name in design.methods)
    assert not set(" $'\"`{*") & set("".join(design.methods))


def test_an_aligner_with_two_values_has_two_folders():
    grid = methods_of(aligner="cat {input} {w}", grid={"w": ["a b", "a c"]})
    assert len({one.alignment_folder for one in grid.values()}) == 2


def test_long_values_give_short_and_different_names():
    names = methods_of(tree_builder="cat {input} {w}", grid={"w": ["x" * 300, "x" * 301]})
    assert [len(name) for name in names] == [100, 100]


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"grid": {"w": [1], "idle": [1]}}, r"methods\[0\].grid.idle: nothing uses"),
        ({"grid": {"w": list(range(67)), "correct": [1, 2, 3]}}, r"\].grid: the grid has 201 comb"),
        ({"grid": {"w": [1], "seed": [1]}}, "grid.seed: reconbench itself"),
        ({"grid": {"w": [1, "1"]}}, "grid.w: the list has the same value twice"),
        ({"grid": {"w": []}}, "grid.w: the list needs 1"),
        ({"grid": {"w": 1}}, "grid.w: the value must be a list"),
        ({"grid": {}}, "grid: the value must be a list of values for each key"),
        ({"grid": {"w": ["a\nb"]}}, "grid.w: a value has a line break"),
        ({"grid": {"w": [1], "a-b": [1]}}, "grid.a-b: a key may have only"),
        ({"grid": {"w": [1], "correct": [101]}}, "grid.correct: the value must be at most 100"),
        ({"grid": {"w": ["x"]}, "correct": "{w}"}, "grid.w: the value must be a number"),
        ({"grid": {"w": [1]}, "correct": "{v}"}, r"\].correct: the value must be a number"),
        ({"grid": {"w": [1], "correct": [1]}, "correct": 0}, "grid.correct: the method also sets"),
        ({"grid": {"w": ["a;b"]}, "tree_builder": "sh -c 'cat {input} {w}'"}, "grid.w: a second"),
        ({"grid": {"w": ["a'b"]}, "files": {"s.py": "w = '{w}'"}}, "grid.w: .* written into s.py"),
        ({"grid": {"w": [1]}, "options": "{w}"}, "options is for a preset"),
    ],
)
def test_mistakes_are_refused_by_their_key(entry, message):
    with pytest.raises(rb.InputError, match=message):
        methods_of(**{"tree_builder": "cat {input} {w}"} | entry)


def test_the_figure_has_each_mean_at_its_value():
    values = {"a": "10", "b": "0.10", "c": "2"}
    benchmark = benchmark_of({"a": [6] * 4, "b": [2] * 4, "c": [4] * 4, "rival": [3] * 4})
    grids = {name: GridPoint("m", {"w": value}) for name, value in values.items()}
    (axes,) = grid_figure(benchmark.boards, grids).axes
    own, rival = axes.lines
    assert own.get_xydata().tolist() == [[0.1, 2], [2, 4], [10, 6]]
    assert list(rival.get_ydata()) == [3, 3]
    assert [label.get_text() for label in axes.get_xticklabels()] == ["0.10", "2", "10"]
