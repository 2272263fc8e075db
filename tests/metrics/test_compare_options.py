"""What `compare` does with folders, names, supports, species and shuffles."""

import pytest


def pairs(rows):
    return [(row["tree_a"], row["tree_b"], row["value"]) for row in rows]


def test_named_trees_in_another_order(here, cli, table):
    here(a="x=((a,b),c);\ny=((a,c),b);", b="y=((a,c),b);\nx=((a,b),c);")
    assert "--by-name pairs them by name" in cli("compare", "a", "b", "--paired").stderr
    assert pairs(table("compare", "a", "b", "--by-name")) == [
        ("a:x", "b:x", "0"),
        ("a:y", "b:y", "0"),
    ]


def test_folders_and_many_files(here, table, cli):
    here({"a/f1.nwk": "((a,b),c);", "a/f2.nwk": "((x,y),z);", "a/README": "two trees"})
    here({"b/f0.nwk": "(k,l);", "b/f2.nwk": "((x,z),y);", "b/f1.nwk": "((a,b),c);"})
    expected = [("a/f1.nwk", "b/f1.nwk", "0"), ("a/f2.nwk", "b/f2.nwk", "2")]
    assert pairs(table("compare", "a", "b", "--paired")) == expected
    assert len(table("compare", "a/f1.nwk", "b/f1.nwk", "a/f1.nwk")) == 3
    assert len(table("inspect", "a", "b")) == 5
    converted = cli("convert", "a", "b/f0.nwk", "--to", "newick")
    assert converted.stdout.split() == ["((a,b),c);", "((x,y),z);", "(k,l);"]
    assert "1 file was skipped (no tree): 'README'" in converted.stderr


def test_notices_on_leaves_that_differ(here, cli):
    here(a="((a,b),(c,d));((a,b),(c,e));((a,b),c);", b="((w,x),(y,z));")
    said = cli("compare", "a", "--common-leaves").stderr
    assert said.count("Notice") == 1
    assert "left out 4 leaves that only one tree of a pair has, from 3 of 3 pairs" in said
    assert "--common-leaves" not in cli("compare", "a", "b").stderr
    result = cli("compare", "a", "b", "-m", "grf")
    assert (result.exit_code, result.stderr.count("no leaf in common")) == (0, 1)


def test_collapse_spares_a_side_without_supports(here, table, cli):
    here(true="(((a,b),c),d);", inferred="(((a,c)40,b)99,d);")
    assert table("compare", "true", "inferred")[0]["value"] == "2"
    for threshold in (0.7, 70):
        assert table("compare", "true", "inferred", "--collapse", threshold)[0]["value"] == "1"
    assert "has no supports" in cli("compare", "true", "true", "--collapse", 0.7).stderr


def test_as_species(here, table, cli):
    here(
        s="(((a,b),c),(d,e));", g="((a_1,b_7),e_2);((a_1,c_1),(b_1,d_1));", many="((a_1,a_2),b_1);"
    )
    rows = table("compare", "g", "--as-species", "--species-tree", "s")
    assert [(row["leaves"], row["value"]) for row in rows] == [("3", "0"), ("4", "4")]
    assert (
        "events --by family" in cli("compare", "many", "--as-species", "--species-tree", "s").stderr
    )


def test_as_species_takes_the_species_tree_as_the_reference(here, table):
    here(s="(((a,b),c),d);", g="((a_1,b_1,c_1),d_1);")
    scores = "clade_precision,clade_recall"
    rows = table("compare", "g", "--as-species", "--species-tree", "s", "-m", scores)
    assert [(row["tree_a"], row["value"]) for row in rows] == [("s", "1"), ("s", "0.5")]


def test_baseline(here, table):
    here(a="((a1,b1)S,c1)S;", s="((a,b),c);")
    options = "--baseline", 600, "-m", "rf,plr,ortholog_f1,loss_f1", "--species-tree", "s"
    rf, *_ = rows = table("compare", "a", "a", *options)
    # One shuffle in three gives the same tree, and the others are at 2.
    assert float(rf["baseline"]) == pytest.approx(4 / 3, abs=0.12)
    assert float(rf["p_value"]) == pytest.approx(1 / 3, abs=0.06)
    assert rows[2]["p_value"] == "1"
    assert (
        rows
        == table("compare", "a", "a", *options)
        != table("compare", "a", "a", *options, "--seed", 2)
    )
