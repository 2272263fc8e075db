"""The benchmark's sample sheet, its checks, the trees that it scores and its leaderboard."""

import pandas as pd
import pytest

import reconbench as rb
from reconbench.formats.rows import read_rows
from reconbench.pipeline.config import load_config
from reconbench.scoring.measures import measures
from reconbench.studies.benchmark.design import Design
from reconbench.studies.benchmark.families import prepare
from reconbench.studies.benchmark.leaderboard import leaderboard, paired_differences
from reconbench.studies.benchmark.running import Step
from reconbench.studies.benchmark.scoring import score_batch
from reconbench.studies.benchmark.sheet import read_sheet

GENES = ["a|1", "b:(2)", "c'3"]
HEADER = "family,reference_tree,sequences,map\n"
ROW = "f,ref.nwk,genes.fa,genes.map\n"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = {
        "species.nwk": "((A,B)AB,C)ABC;",
        "ref.nwk": "(('a|1','b:(2)'),'c''3');",
        "genes.fa": "".join(f">{gene}\nMKVLAW\n" for gene in GENES),
        "genes.map": "".join(f"{gene}\t{gene[0].upper()}\n" for gene in GENES),
        "sheet.csv": HEADER + ROW,
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    return tmp_path


def design(**keys):
    return Design(
        load_config({"benchmark": {"sheet": "sheet.csv", "species_tree": "species.nwk"} | keys})
    )


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("family\treference_tree\né 007\tref.nwk\n", "utf-16"),
        ("sep=;\r\nFamily;Reference tree;;\r\né 007;ref.nwk;;\r\n;;;\r\n", "cp1252"),
        ('My families,\n\n"family", reference_tree \n"é 007", .\\ref.nwk\n#x,y\n', "utf-8-sig"),
    ],
)
def test_a_sheet_as_spreadsheets_save_it(folder, text, encoding):
    (folder / "sheet.csv").write_bytes(text.encode(encoding))
    assert read_sheet("sheet.csv", []).families == {"é 007": {"reference_tree": "ref.nwk"}}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER, "no family"),
        (ROW, "no header"),
        ("family,tree\nf,ref.nwk\n", "has no column reference_tree, only family, tree"),
        (HEADER + ROW * 2, "line 3: the family 'f' is there twice"),
        (HEADER + "f,,genes.fa\n", "line 2: reference_tree is empty"),
        (HEADER + "f,ref.nwk,gens.fa\n", "line 2, column sequences: no file gens.fa"),
        (HEADER + "f,ref.nwk\n", "'f' has neither sequences nor an alignment"),
    ],
)
def test_mistakes_in_a_sheet(folder, text, message):
    (folder / "sheet.csv").write_text(text)
    with pytest.raises(rb.InputError, match=message):
        design()


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"species_tree": None}, "a sample sheet needs one"),
        ({"methods": [{"name": "a"}] * 2}, "two methods have this name"),
        ({"methods": [{"name": "a", "tree_builder": "raxml"}]}, "or a command with"),
        ({"methods": [{"name": "a", "aligner": "none"}]}, "aligns for itself"),
        ({"methods": [{"name": "a", "column": "mine"}]}, "has no column mine"),
    ],
)
def test_mistakes_in_the_methods(folder, keys, message):
    with pytest.raises(rb.InputError, match=message):
        design(**keys)


def test_sequences_must_be_the_references_genes(folder):
    (folder / "genes.fa").write_text(">a|1\nMK\n>b:(2)\nMK\n>z\nMK\n")
    with pytest.raises(rb.InputError, match=r"genes.fa: lacks \"c'3\" and adds 'z'"):
        prepare(design().sources(), 1, folder / "study")


def recphyloxml():
    """g1 and g2 duplicated in the root species, which this file has its own name for."""

    def clade(name, inside="", event=""):
        events = f"<eventsRec>{event}</eventsRec>" if event else ""
        return f"<clade><name>{name}</name>{events}{inside}</clade>"

    a, b, c = (
        clade(f"g{n}", event=f'<leaf speciesLocation="{s}"/>') for n, s in enumerate("ABC", 1)
    )
    duplication = '<duplication speciesLocation="top"/>'
    genes = clade("", clade("", a + b, duplication) + c, duplication)
    species = clade("top", clade("low", clade("A") + clade("B")) + clade("C"))
    return (
        f"<recPhylo><spTree><phylogeny>{species}</phylogeny></spTree>"
        f'<recGeneTree><phylogeny rooted="true">{genes}</phylogeny></recGeneTree></recPhylo>'
    )


@pytest.mark.parametrize(
    ("output", "settings", "rf_lrf_path"),
    [
        ("((g1,g2),g3);", {}, [0, 0, 0]),
        ("(g3,g1,g2);", {}, [0, 0, 0]),
        ("(g1:9,g2:1,g3:1);", {"rooting": "midpoint"}, [2, 2, 1]),
        ("((g1,g2)[&&NHX:D=Y:S=ABC],g3)[&&NHX:D=Y:S=ABC];", {}, [0, 2, 2]),
        ("((g1,g2)[&&NHX:D=Y:S=ABC],g3)[&&NHX:D=Y:S=ABC];", {"labelling": "overlap"}, [0, 0, 0]),
        (recphyloxml(), {}, [0, 2, 2]),
    ],
    ids=["plain", "unrooted", "midpoint", "own events", "relabelled", "own species tree"],
)
def test_a_tools_own_root_events_and_species_are_scored(folder, output, settings, rf_lrf_path):
    (folder / "answer").write_text(output)
    command = "grep -q 'g2.B' {map} && grep -q AB {species_tree} && cat answer"
    plan = design(methods=[{"name": "m", "aligner": "none", "tree_builder": command} | settings])
    study, method = folder / "study", plan.methods["m"]
    prepare(plan.sources(), 1, study)
    Step(study, study / "aligned", plan.step(method, "aligner"), 1, 1).align(["f"])
    builder = Step(study, study / "methods/m/batch1", plan.step(method, "tree_builder"), 1, 1)
    builder.build(["f"], study / "aligned")
    asked, scores = measures(["rf", "lrf", "plr_path"], {}), study / "scores/batch1"
    score_batch(study, ["f"], plan.to_score("batch1"), asked, unrooted=False, output=scores)
    assert [int(row["value"]) for row in read_rows(scores / "distances.tsv")] == rf_lrf_path
    inferred = rb.parse_trees(read_rows(scores / "trees.tsv")[0]["inferred_tree"])[0]
    assert sorted(inferred.leaf_names) == GENES


def test_the_leaderboard_pairs_the_families_that_all_methods_finished():
    values = {"a": [1, 11, 21, 900], "b": [3, 13, 23]}
    rows = [
        (metric, "", method, family, value)
        for metric in ("rf", "ortholog_recall")
        for method, row in values.items()
        for family, value in enumerate(row)
    ]
    distances = pd.DataFrame(rows, columns=["metric", "parameter", "method", "family", "value"])
    outcomes = pd.DataFrame({"method": ["a", "b"], "status": ["ok", "crashed"]})
    board = leaderboard(distances, outcomes, ["b", "a"], seed=1)
    columns = ["rank", "method", "mean", "n", "difference_low", "difference_high", "failed"]
    assert board[columns].values.tolist() == [
        [1, "a", 11, 3, 0, 0, 0],
        [2, "b", 13, 3, 2, 2, 1],
        [1, "b", 13, 3, 0, 0, 1],  # a higher recall is better
        [2, "a", 11, 3, -2, -2, 0],
    ]
    assert (board["high"] - board["low"] > 10).all()
    assert list(paired_differences(distances, ["b", "a"], seed=1)["mean"]) == [2, 2]
