import os
import random
import subprocess
import sys

import fuzz
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import genes, ladder, random_tree

import reconbench as rb
from reconbench.formats.phyloxml import phyloxml_lines

WRITERS = {
    "nhx": rb.Tree.to_nhx,
    "phyloxml": lambda tree: "\n".join(phyloxml_lines([tree])),
}
awkward = st.text("()[]{},:;'\"=&<>#%*/\\ \t\n\r_-.1aSDé漢🌳", min_size=1, max_size=6)
any_name = awkward | st.sampled_from(["D", "speciation", "x*LOST", "0", "#NEXUS", "NULL"])


@pytest.mark.parametrize("written_as", WRITERS)
@settings(max_examples=150)
@given(leaves=st.integers(1, 6), seed=st.integers(), rooted=st.booleans(), data=st.data())
def test_nothing_is_lost(written_as, leaves, seed, rooted, data):
    kinds = data.draw(st.sampled_from([(), ("S", "D", "transfer", "other")]))
    base = random_tree(random.Random(seed), genes(leaves), kinds)
    texts = st.lists(any_name, min_size=len(base.parent), max_size=len(base.parent))
    original = base.rebuilt(
        base.parent, names=data.draw(texts), species=data.draw(texts), declared_rooted=rooted
    )
    (copy,) = rb.parse_trees(WRITERS[written_as](original))
    assert (list(copy.names), list(copy.species)) == (list(original.names), list(original.species))
    assert np.array_equal(copy.length, original.length)
    assert copy.to_newick() == original.to_newick()


@pytest.mark.parametrize("written_as", WRITERS)
def test_depth_is_no_limit(written_as):
    deep = ladder(genes(5000))
    assert rb.distance(deep, *rb.parse_trees(WRITERS[written_as](deep)), "lrf") == 0


def test_a_node_with_no_event_stays_so_in_nhx():
    partial = rb.Tree.from_parents([-1, 0, 0, 1, 1], ["", "", "a", "b", "c"], event=[2, 0, 0, 0, 0])
    assert rb.parse_trees(partial.to_nhx())[0].event.tolist() == partial.event.tolist()


def test_mangled_input_ends_in_a_result_or_an_input_error(tmp_path):
    accepted = sum(fuzz.try_one(random.Random(seed), tmp_path / "input") for seed in range(3000))
    assert accepted > 100


def test_inspect_and_convert(cli, tmp_path):
    text = "(a_1:1,b_1:1,(a_2:1,c_1:1):4);"
    options = "--species-regex", "^.", "--root", "midpoint", "--label-from", "overlap"
    cli("convert", "-", *options, "--keep", "a,b_1", "-o", tmp_path / "out.xml", input=text)
    assert cli("convert", tmp_path / "out.xml", "--to", "newick").stdout == (
        "(a_2:3.0,(a_1:1.0,b_1:1.0)speciation:2.0)duplication;\n"
    )
    header, row = (
        line.split("\t") for line in cli("inspect", tmp_path / "out.xml").stdout.splitlines()
    )
    assert header[:8] == [
        "tree",
        "format",
        "leaves",
        "duplications",
        "speciations",
        "transfers",
        "losses",
        "unlabelled",
    ]
    assert row[1:-1] == ["phyloxml", "3", "1", "1", "0", "0", "0", "0", "rooted", "2", "0"]
    assert "More than one leaf is called 'a'" in cli("inspect", "-", input="(a,a);").stderr


def test_standard_output_is_utf8_in_any_locale():
    command = [sys.executable, "-m", "reconbench", "convert", "-"]
    text, ascii_only = "(é,漢);\n".encode(), os.environ | {"PYTHONIOENCODING": "ascii"}
    assert subprocess.check_output(command, input=text, env=ascii_only) == text


@pytest.mark.parametrize(
    "awkward",
    [
        "",
        "('x;(y',z);",
        "(x[;(],z);",
        "(x,z);[&&NOTUNG-SPECIES-TREE(x,z)r]",
        "(x,",
        "# (x,y); (x,z);\n",
    ],
)
def test_scanning_in_parts_changes_nothing(awkward, monkeypatch):
    def read():
        try:
            trees = rb.parse_trees("((a,b)D,c);\n" * 3 + awkward + "[&U] ((a,b),c);\n(d,e);" * 3)
        except rb.InputError as error:
            return str(error)
        return [(one.to_nhx(), one.species_tree is None) for one in trees]

    whole = read()
    monkeypatch.setattr("reconbench.formats.newick.usable_cores", lambda: 2)
    monkeypatch.setattr("reconbench.formats.newick._PART_BYTES", 1)
    assert read() == whole
