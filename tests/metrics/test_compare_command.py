import csv
import io
import subprocess
import sys
from pathlib import Path

import pytest

import reconbench as rb

FILES = {
    "a": "((a1:1,b1:1)S:1,(a2:1,c1:1)S:1)D;",
    "b": "((a1,a2)D,(b1,c1)S)D;",
    "three": "((a1,b1)S,(a2,c1)S)D; ((a1,a2)D,(b1,c1)S)D; (((a1,a2)D,b1)S,c1)S;",
    "mixed": "((a1,b1)S,(a2,c1)S)D; ((a1,b1)S,(a2,c9)S)D;",
    "bare": "((a1,b1),(a2,c1));",
    "partial": "((a1,b1)S,(a2,c1))D;",
    "unrooted": "(a1:1,b1:1,(a2:1,c1:1):4);",
    "fewer": "((a1,a2)D,b1)S;",
    "twice": "((a1,a1)D,(b1,c1)S)D;",
    "transfer": "((a1,b1)transfer,(a2,c1)S)D;",
    "martian": "((a1[&&NHX:S=mars],b1)S,(a2,c1)S)D;",
    "moved": "((a1[&&NHX:S=b],b1)S,(a2,c1)S)D;",
    "backwards": "((a1,b1)[&&NHX:D=N:S=a],(a2,c1)S)D;",
    "big": "(((a,b)S,(c,d)S)S,((e,f)S,(g,h)S)S)S;",
    "paralogs": "((a1,a2)D,(b1,c1)D)D;",
    "species": "((a,b)ab,c)abc;",
    "no_c": "(a,b);",
}


@pytest.fixture
def compare(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)
    return lambda arguments, **options: cli("compare", *arguments.split(), **options)


def table(result, *columns):
    assert result.exit_code == 0, result.stderr
    rows = csv.DictReader(io.StringIO(result.stdout), delimiter="\t")
    return [" ".join(row[column] for column in columns) for row in rows]


def test_default_metrics_and_columns(compare):
    assert compare("a b").stdout.splitlines() == [
        "tree_a\ttree_b\tleaves\tmetric\tparameter\trooting\tvalue",
        "a\tb\t4\trf\t\trooted\t4",
        "a\tb\t4\tlrf\t\trooted\t4",
    ]
    assert table(compare("a bare"), "metric") == ["rf"]


def test_which_pairs(compare):
    def pairs(arguments):
        return table(compare(f"{arguments} -m rf"), "tree_a", "tree_b", "value")

    assert pairs("three") == ["three:1 three:2 4", "three:1 three:3 4", "three:2 three:3 2"]
    assert pairs("b three") == ["b three:1 4", "b three:2 0", "b three:3 2"]
    assert pairs("three three --paired") == [f"three:{i} three:{i} 0" for i in (1, 2, 3)]


def test_matrix(compare):
    result = compare("three --matrix")
    assert result.stdout.splitlines()[::3] == [
        "tree\tthree:1\tthree:2\tthree:3",
        "three:3\t4\t2\t0",
    ]
    assert "compared as rooted" in result.stderr
    assert compare("b three --matrix").stdout.splitlines()[1:] == ["b\t4\t0\t2"]


def test_parameters(compare):
    result = compare("a b -m plr,kc --alpha 0,1,1/n --species-tree species")
    assert table(result, "metric", "parameter", "value") == [
        *("plr 0 3", "plr 1 3", "plr 1/n 3"),
        "kc 0 2",
    ]
    assert result.stderr.count("longest name") == 1  # once for each file
    assert table(compare("a b -m rf,lrf --normalize"), "value") == ["1", "0.8"]


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("a unrooted", "4 unrooted 0"),
        ("a unrooted --rooted", "4 rooted 1"),
        ("a unrooted --root midpoint", "4 rooted 0"),
        ("a b --unrooted", "4 unrooted 2"),
        ("a fewer --common-leaves", "3 rooted 2"),
        ("a unrooted -m lrf --label-from file,overlap --species-regex ^.", "4 rooted 0"),
        ("a unrooted -m lrf --label-from reconciliation --species-tree species", "4 rooted 2"),
        ("a backwards -m plr --species-tree species --inner-species lca", "4 rooted 0"),
        ("a transfer -m lrf", "4 rooted 1"),
        ("a paralogs -m ortholog_precision", "4 rooted NaN"),
    ],
)
def test_options(compare, arguments, expected):
    assert table(compare(arguments), "leaves", "rooting", "value")[0] == expected


@pytest.mark.parametrize(
    ("arguments", "cause", "way_out"),
    [
        ("a fewer", "only the first has 'c1'", "--common-leaves"),
        ("fewer a -m grf,rf", "only the second has 'c1'", "--common-leaves"),
        ("a mixed", "'c9'", "--common-leaves"),
        ("a big --common-leaves", "no leaf in common", "Check"),
        ("a twice", "twice: more than one leaf is called 'a1'", "rename"),
        ("twice twice -m grf", "more than one leaf is called 'a1'", "rename"),
        ("a bare -m rf,lrf", "bare: lrf needs an event", "--label-from"),
        ("a partial -m lrf", "the ancestor of 'a2' and 'c1' has none", "--label-from"),
        ("a transfer -m elrf", "two kinds", "lrf"),
        ("a b -m plr", "needs a species tree", "--species-tree"),
        ("a martian -m plr --species-tree species", "'mars' of leaf 'a1'", "--map"),
        ("a b -m plr --species-tree no_c", "species of 'c1'", "--map"),
        ("a moved -m plr --species-tree species", "'a1' is in species 'a'", "--map"),
        ("a backwards -m plr --species-tree species", "not descend", "--inner-species lca"),
        ("a b -m kc --lambda 0.5", "b: kc with lambda above 0", "lambda to 0"),
        ("a b --alpha 1.5", "alpha is '1.5'", "from 0 to 1"),
        ("a b --alpha nan", "alpha is 'nan'", "from 0 to 1"),
        ("a b --lambda -1", "lambda is '-1'", "from 0 to 1"),
        ("a b -m lfr", "there is no metric 'lfr'", "lrf"),
        ("a unrooted -m cm", "unrooted is unrooted", "--rooted"),
        ("a b -m cm --unrooted", "rooted trees only", "--unrooted"),
        ("a b -m grf --normalize", "no normaliser", "do not normalise"),
        ("big big -m hp", "at most 7", "hp_bound"),
        ("three --paired", "--paired needs two files", "Give A and B"),
        ("a b --by-name --matrix", "--by-name cannot be combined with --matrix", "Leave out"),
        ("a b --paired --as-species", "--paired cannot be combined with --as-species", "Leave"),
        ("a b --baseline 9 --matrix", "--baseline cannot be combined with --matrix", "Leave"),
        ("a --as-species --figure x.png", "--as-species cannot be combined with --figure", "Leave"),
        ("a", "one tree", "second file"),
        ("a three --paired", "three has 3", "Without it"),
        ("three --matrix -m rf,lrf", "one metric", "--matrix"),
        ("a b --label-from reconciliation", "needs a species tree", "--species-tree"),
        ("a b --label-from tag:X", "no node has the tag 'X'", "spelling"),
    ],
)
def test_undefined_comparisons_print_no_number(compare, arguments, cause, way_out):
    Path("kept.tsv").write_text("earlier results")
    for output in ("", " -o kept.tsv"):
        result = compare(arguments + output)
        assert (result.exit_code, result.stdout) == (1, "")
        assert cause in result.stderr
        assert way_out in result.stderr
    assert Path("kept.tsv").read_text() == "earlier results"
    assert not list(Path().glob(".*"))


def test_standard_input_and_output_file(compare):
    assert compare("- b -m rf -o out.tsv", input=FILES["a"]).stdout == ""
    assert Path("out.tsv").read_text().endswith("\tb\t4\trf\t\trooted\t4\n")


def test_labels_from_any_tag(compare):
    Path("x").write_text("((a,b)[&host=bat],c)[&host=pig]; ((a,b)[&host=pig],c)[&host=pig];")
    assert table(compare("x -m lrf --label-from tag:host"), "value") == ["1"]


def test_metrics_lists_the_table(cli):
    listed = [line.split()[0] for line in cli("metrics").stdout.splitlines() if line[0] != " "]
    assert listed == list(rb.METRICS)


@pytest.mark.parametrize(
    ("code", "heavy"),
    [
        ("[main.get_command(None, name) for name in COMMANDS]", "numpy numba"),
        ("rb.distance(*rb.parse_trees('(a,b);(a,b);'))", "snakemake pandas matplotlib ete3 Bio"),
    ],
)
def test_nothing_heavy_loads_before_it_is_needed(code, heavy):
    script = (
        f"import sys, reconbench as rb; from reconbench.cli import *; {code}; print(*sys.modules)"
    )
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout
    assert set(loaded.decode().split()).isdisjoint(heavy.split())


def test_leaves_and_rooting_are_those_of_each_pair(compare):
    Path("x").write_text("((a,b),(c,d)); ((a,b),c); (a,b,(c,d));")
    rows = table(compare("x --common-leaves"), "leaves", "rooting")
    assert rows == ["3 rooted", "4 unrooted", "3 unrooted"]
