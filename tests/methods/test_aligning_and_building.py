"""The wrappers of the real aligners and tree builders, from PATH and from the wheels."""

import shutil

import numpy as np
import pytest

import reconbench as rb
from reconbench.methods import tools
from reconbench.methods.sequences import align, build_tree, looks_like_dna
from reconbench.methods.tools import ToolError, find_aligner, find_tree_builder, run_tool

ODD_NAMES = ["sp|P1|A (x):1", "it's; a, b", "$(touch x) é", "g2", "n" * 300, "[6]"]


def installed(find, name):
    try:
        return find(name)
    except rb.InputError as error:
        pytest.skip(str(error))


@pytest.fixture(params=["mafft", "mafft-rs"])
def aligner(request):
    return installed(find_aligner, request.param)


@pytest.fixture(params=["fasttree", "veryfasttree"])
def builder(request):
    return installed(find_tree_builder, request.param)


def three_pairs(alphabet="ACDEFGHIKLMNPQRSTVWY"):
    """Six sequences whose tree has three cherries: the first with the second, and so on."""
    rng = np.random.default_rng(1)

    def mutate(row, rate):
        return np.where(rng.random(len(row)) < rate, rng.choice(list(alphabet), len(row)), row)

    root = rng.choice(list(alphabet), 200)
    parents = [mutate(root, 0.25) for _ in range(3)]
    rows = ["".join(mutate(parent, 0.03)) for parent in parents for _ in range(2)]
    return dict(zip(ODD_NAMES, rows, strict=True))


@pytest.mark.parametrize("dna", [False, True])
def test_any_names_come_back_on_the_right_tree(aligner, builder, dna):
    sequences = three_pairs("ACGT") if dna else three_pairs()
    sequences["g2"] = sequences["g2"][:50] + sequences["g2"][60:]
    assert looks_like_dna(sequences) == dna
    given = sequences | {"[6]": "--" + sequences["[6]"].lower()}
    alignment = align(given, aligner, dna=dna)
    assert [(name, row.replace("-", "")) for name, row in alignment.items()] == [*sequences.items()]
    assert len(set(map(len, alignment.values()))) == 1

    tree = build_tree(alignment, builder, dna=dna)
    truth = rb.Tree.from_parents([6, 6, 7, 7, 8, 8, 9, 9, 9, -1], [*ODD_NAMES, *[""] * 4])
    assert not tree.rooted
    assert rb.distance(tree, truth, "rf") == 0


@pytest.mark.parametrize(
    "rows",
    [
        ["MKV"],
        ["MKVLA", "MKLA"],
        ["MKVLA", "MKLA", "MRVLA"],
        ["MKVLAW"] * 4,
        ["MKVLAW"] * 3 + ["MRVLAW"],
        ["MKVLAW"] * 2 + ["MRVLAW", "MRVIAW"],
        ["MKVLAW", "X", "MRVLAW", "X"],
    ],
    ids=" ".join,
)
def test_tiny_and_identical_families_give_a_tree_that_can_be_rooted(aligner, builder, rows):
    sequences = dict(zip("abcd", rows, strict=False))
    tree = rb.root_at_midpoint(build_tree(align(sequences, aligner), builder))
    assert sorted(tree.leaf_names) == list(sequences)


def test_both_aligners_agree():
    sequences = {name: row[cut:] for cut, (name, row) in enumerate(three_pairs().items())}
    by_mafft, by_port = (
        align(sequences, installed(find_aligner, n)) for n in ("mafft", "mafft-rs")
    )
    assert by_mafft == by_port


def test_a_failing_builder_is_quoted(builder):
    with pytest.raises(ToolError, match=rf"(?s){builder.name} failed.*Wrong number of characters"):
        run_tool(builder, [], ">a\nMKV\n>b\nMK\n>c\nMKVL\n")


@pytest.fixture
def empty_path(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))


def test_auto_falls_back_on_the_wheel(empty_path):
    assert find_aligner.__wrapped__("auto").name == "mafft-rs"
    with pytest.raises(rb.InputError, match=r"cannot find mafft; install .* set aligner to auto"):
        find_aligner.__wrapped__("mafft")


def test_a_wheels_program_runs_without_its_run_bit(monkeypatch, tmp_path):
    package = tmp_path / "stripped"
    package.mkdir()
    (package / "__init__.py").touch()
    aligner = find_aligner("mafft-rs")
    shutil.copyfile(aligner.path, package / "program")
    monkeypatch.syspath_prepend(tmp_path)
    copy = aligner._replace(path=tools._in_wheel("stripped", "program"))
    assert align({"a": "MKVLAW", "b": "MKVLAW"}, copy) == {"a": "MKVLAW", "b": "MKVLAW"}
