"""events, orthologs, reconcile and draw."""

import random
import subprocess
import sys
from collections import Counter
from itertools import combinations
from pathlib import Path

import definitions
import pytest
from histories import SPECIES_NEWICK, random_history
from matplotlib.image import imread
from samples import tree

import reconbench as rb
from reconbench.reconciliation.event_list import History
from reconbench.reporting.reconciliation import Drawing

WITH_SPECIES = "--species-tree", "species.nwk"


@pytest.fixture(autouse=True)
def files(here):
    moved = "((a_1,d_1[&&NHX:Arrival=d])[&&NHX:S=a:H=Y],(b_1,c_1)S)[&&NHX:S=x:D=N];"
    here(
        {
            "species.nwk": SPECIES_NEWICK,
            "out/one.nhx": moved + "(((b_1,c_1)S,a_1)S,d_1)S;",
            "out/two.nwk": "((d_1,d_2)D,e_1)S;",
            "out/log.txt": "finished (in 2 s)",
        }
    )


def values(rows):
    return [" ".join(row.values()) for row in rows]


def test_events_by_each_grouping(table):
    def by(what):
        return values(table("events", "out", *WITH_SPECIES, "--by", what))

    assert by("event") == [
        "out/one.nhx:1 transfer a d 1 d_1 d_1",
        "out/one.nhx:2 loss e  1 d_1 d_1",
        "out/two.nwk duplication d  2 d_1 d_2",
    ]
    assert by("family") == ["one 2 4 0 0.5 0.5 2 ", "two 1 3 1 0 0 2 "]
    busy = [row for row in by("species") if row.split()[1:5] != ["0"] * 4]
    assert busy == [
        "a 0 0.5 0 0 0 1 1 1 0 1 0 0 0 0",
        "d 1 0 0.5 0 0 3 2 0.5 0 0.5 0 0 0.5 0",
        "e 0 0 0 0.5 0 1 1 1 0 1 0 0 0 0.5",
    ]
    assert by("transfer") == ["a d 0.5"]
    assert by("family,transfer") == ["one a d 0.5"]
    assert [row for row in by("family,species") if row.startswith("two")] == [
        "two d 1 2 0 0 1 0 0 0 0 0 0 0 0",
        "two e 1 1 1 0 0 0 0 0 0 0 0 0 0",
        "two y 1 1 1 1 0 0 0 0 0 0 0 1 0",
    ]


def test_a_programs_several_forms_of_one_family_count_once(here, table):
    text = random_history(random.Random(3))[0]
    here({"g/f_reconciliated.xml": text, "g/f_events.newick": tree(text).to_newick()})
    assert [row["family"] for row in table("events", "g", "--by", "family")] == ["f"]


def test_orthologs_against_the_definition(here, table):
    rng = random.Random(0)
    one = tree(max((random_history(rng)[0] for _ in range(8)), key=len))
    samples = (
        one,
        rb.reconcile(one, one.species_tree),
        rb.root_on_outgroup(one, one.leaf_names[3:4]),
    )
    samples = [*samples[:2], rb.reconcile(samples[2], one.species_tree, "dtl")]
    here(f="".join(sample.to_nhx() for sample in samples))
    words = {"speciation": "ortholog", "duplication": "paralog", "transfer": "xenolog"}
    expected = Counter(
        (*pair, words[label[definitions.lowest_over(set(pair), label)]])
        for label in map(definitions.labelled, samples)
        for pair in combinations(one.leaf_names, 2)
    )
    rows = table("orthologs", "f")
    found = {
        (r["gene_a"], r["gene_b"], r["relation"]): round(3 * float(r["frequency"])) for r in rows
    }
    assert found == expected
    assert len({key[2] for key in found}) == 3


@pytest.mark.parametrize("output", ["r.nhx", "r.xml"])
def test_reconcile_writes_what_events_reads(cli, table, output):
    options = *WITH_SPECIES, "--model", "dtl", "-o", output
    cli("reconcile", "-", *options, input="((a_1,d_1),(b_1,c_1));")
    assert values(table("events", output, *WITH_SPECIES, "--by", "transfer")) == ["a d 1"]
    assert ("<recPhylo" in Path(output).read_text()) == (output == "r.xml")
    assert "three numbers" in cli("reconcile", output, *options, "--costs", "1,2").stderr


def test_a_drawing_has_every_event_once_and_each_gene_in_a_lane_of_its_own():
    rng = random.Random(1)
    for _ in range(40):
        text, events = random_history(rng)
        points = Drawing(History(tree(text)))._points
        drawn = Counter(
            point.kind for point in points if point.kind not in ("", "gene", "speciation")
        )
        assert drawn == Counter(event[0] for event in events)
        lanes = [round(point.y, 6) for point in points if point.kind == "gene"]
        assert len(set(lanes)) == len(tree(text).leaves)


def test_figures_in_each_format(cli, here):
    here(odd="(('a_$x^{',d_1)D,e_1)D;")
    for ending, start in (("svg", b"<?xml"), ("pdf", b"%PDF"), ("png", b"\x89PNG")):
        assert cli("draw", "odd", *WITH_SPECIES, "-o", f"x.{ending}").exit_code == 0
        assert Path(f"x.{ending}").read_bytes().startswith(start)
    assert "--tree 1" in cli("draw", "out/one.nhx", *WITH_SPECIES, "-o", "y.png").stderr
    cli("events", "out", *WITH_SPECIES, "--figure", "events.png")
    options = "--trees", 1, 2, "-m", "loss_f1", "--figure", "why.png"
    said = cli("explain", "out/one.nhx", "out/one.nhx", *WITH_SPECIES, *options).stdout
    assert "0 found in both, 0 missed (in A alone), 1 false" in said
    assert imread("events.png").std() > 0 < imread("why.png").std()


def test_many_files_with_one_guess_share_a_notice(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "species").write_text("(a,b);")
    (tmp_path / "many").mkdir()
    for number in range(10):
        (tmp_path / "many" / f"{number}.nwk").write_text(f"(a_{number},b_{number})S;")
    said = cli("events", "many", "--species-tree", "species").stderr.splitlines()
    assert [line.split(": ")[1] for line in said] == ["many/0.nwk"]
    assert said[0].endswith("This is one of 10 such cases.")


def test_no_two_lineages_of_a_drawing_share_a_line():
    rng = random.Random(2)
    for _ in range(40):
        drawing = Drawing(History(tree(random_history(rng)[0])))
        ends = (drawing._line_to(point)[-2:] for point in drawing._points)
        lanes = [(start[0], end[0], end[1]) for start, end in ends]
        for (left, right, y), (other_left, other_right, other_y) in combinations(lanes, 2):
            side_by_side = min(right, other_right) - max(left, other_left) > 1e-9
            assert not (side_by_side and abs(y - other_y) < 0.05)


def test_the_library_draws_and_leaves_matplotlibs_settings_alone():
    code = """
import matplotlib as mpl, reconbench as rb
mpl.rcParams["font.size"] = 31
genes, species = rb.parse_trees("((a_1,a_2),b_1); (a,b);")
texts = {text.get_text() for text in rb.draw(genes, species).findobj(mpl.text.Text)}
assert {"a_2", "b", "duplication"} <= texts and mpl.rcParams["font.size"] == 31
assert "<svg" in genes._repr_svg_() and "<svg" in rb.reconcile(genes, species)._repr_svg_()
"""
    subprocess.run([sys.executable, "-c", code], check=True)
