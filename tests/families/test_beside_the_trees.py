"""Tables of events, maps, sheets and weights, which must reach the right family."""

from pathlib import Path

import pytest

import reconbench as rb

SPECIES = "--species-tree", "species.nwk"
NAMED = "((oak_1,oak_2)n1,elm_1)n0;"
ORTHOFINDER = "Orthogroup\tSpecies Tree Node\tGene Tree Node\tSupport\tType\tGenes 1\tGenes 2\n"


@pytest.fixture(autouse=True)
def species(here):
    here({"species.nwk": "((oak,elm)N1,(fir,yew)N2)N0;"})


def events_of(tree):
    return "".join(tree.event_at(node)[:1] for node in range(len(tree.parent)))


def test_named_trees_on_the_same_leaves_are_families(here, table):
    shapes = "((oak,elm),(fir,yew));", "((oak,fir),(elm,yew));", "((oak,yew),(elm,fir));"
    here(t="".join(f"OG{number}\t{text}\n" for number, text in enumerate(shapes, 1)))
    rows = table("events", "t", *SPECIES, "--by", "family")
    assert [(row["duplications"], row["losses"]) for row in rows] == [("0", "0"), *[("1", "4")] * 2]


def test_a_blank_family_cell_is_the_family_above(here):
    here({"d/OG1.nwk": NAMED, "d/OG2.nwk": NAMED})
    here(t="family,node,event\nOG1,n1,D\n,n0,T\nOG2,n1,S\n,n0,D\n")
    families = rb.read_families("d", events="t").values()
    assert [events_of(family.trees[0]) for family in families] == ["dt", "sd"]
    here(t="family,node,event\n,n1,D\nOG2,n1,S\n")
    with pytest.raises(rb.InputError, match="t, line 2: this row has no family"):
        rb.read_families("d", events="t")


def test_a_family_gets_no_other_familys_events(here, cli):
    here({"d/OG1.nwk": NAMED, "d/OG10.nwk": NAMED}, t="family,node,event\nOG1,n1,T\n")
    here({"OG1.csv": "node,event\nn1,T\n", "any.csv": "node,event\nn1,T\n"})
    for events in ("t", "OG1.csv"):
        families = rb.read_families("d", events=events).values()
        assert [events_of(family.trees[0]) for family in families] == ["ts", ""]
    assert "has none of the families" in cli("inspect", "d/OG10.nwk", "--events", "t").stderr
    assert "has no column of families" in cli("inspect", "d", "--events", "any.csv").stderr


def test_each_side_has_its_own_table(here, cli, table):
    here({"truth/f.nwk": "((oak_1,oak_2)n1,elm_1)n0;", "mine/f.nwk": "((oak_1,oak_2)n0,elm_1)n1;"})
    here(t="node,event\nn1,D\nn0,S\n", m="node,event\nn0,D\nn1,S\n", other="((oak_1,oak_2),elm_1);")
    for command, tables in (("score", ("reference=t", "mine=m")), ("compare", ("A=t", "B=m"))):
        arguments = command, "truth", "mine", "-m", "lrf", *SPECIES
        refused = cli(*arguments, "--events", "t")
        assert refused.exit_code == 1 and "--events NAME=TABLE" in refused.stderr
        (row,) = table(*arguments, "--events", tables[0], "--events", tables[1])
        assert row.get("mean", row.get("value")) == "0"
    assert (
        table("score", "truth", "other", "-m", "lrf", "--events", "m", *SPECIES)[0]["mean"] == "2"
    )


def test_a_duplication_is_where_its_genes_meet(here, cli, table):
    here(
        {"OG0000001.nwk": NAMED}, t=ORTHOFINDER + "OG0000001\toak\tn0\t1\tTerminal\toak_1\toak_2\n"
    )
    arguments = "orthologs", "OG0000001.nwk", "--events", "t"
    assert [row["relation"] for row in table(*arguments)] == ["paralog", "ortholog", "ortholog"]
    assert "Line 2 of t names 'n0', and its genes meet at 'n1'" in cli(*arguments).stderr


def test_labels_that_fit_no_history_have_no_losses(here, cli, table):
    here({f"d/OG000000{n}.nwk": "((oak_c,fir_c)n1,(elm_c,yew_c)n2)n0;" for n in range(1, 9)})
    here({"d/OG0000009.nwk": "((oak_1,oak_2)n1,fir_1)n0;"})
    here(t=ORTHOFINDER + "OG0000009\toak\tn1\t1\tTerminal\toak_1\toak_2\n")
    arguments = "events", "d", "--events", "t", *SPECIES, "--by"
    rows = table(*arguments, "family")
    assert [(row["losses"], row["cost"]) for row in rows[7:]] == [("", ""), ("2", "4")]
    assert sum(float(row["losses"]) for row in table(*arguments, "species")) == 2
    said = cli(*arguments, "species").stderr
    assert "leave out 8 of 9 families" in said and "one of 8 such cases" in said
    assert len(said.splitlines()) == 3
    cli("convert", "d/OG0000001.nwk", "--events", "t", "-o", "one.nhx")
    assert table("compare", "one.nhx", "one.nhx", "-m", "loss_f1", *SPECIES)[0]["value"] == "NaN"


def test_a_sheets_family_may_begin_with_a_hash(here):
    rows = [
        "family\treference_tree",
        "#3 kinase\tt",
        "# a remark\tt",
        "#old\tgone",
        "#only",
        "b\tt",
    ]
    here(t=NAMED, sheet="\n".join(rows))
    assert list(rb.read_families("sheet")) == ["#3 kinase", "b"]


@pytest.mark.parametrize("written", ["", "w.nhx", "w.nex", "w.xml", "w.recphyloxml"])
def test_weights_count_wherever_samples_do(here, cli, table, written):
    right, wrong = "((oak,elm),(fir,yew));", "((oak,fir),(elm,yew));"
    lines = f"tree a = [&W 0.9] {right}\ntree b = [&W 1/10] {wrong}\n"
    here(true=right, w=f"#NEXUS\nbegin trees;\n{lines}end;")
    if written:
        command = "reconcile" if "rec" in written else "convert"
        assert cli(command, "w", *SPECIES, "-o", written).exit_code == 0
    sample = written or "w"
    assert rb.read_families(sample)["w"].weights == pytest.approx((0.9, 0.1))
    assert (
        table("score", "true", sample, "-m", "rf", "--burnin", "0.5", "-o", "o")[0]["mean"] == "0.4"
    )
    assert table("events", sample, *SPECIES, "--by", "family")[0]["losses"] == "0.4"
    assert {row["frequency"] for row in table("orthologs", sample, *SPECIES)} == {"0.9", "0.1", "1"}
    assert "\t1.8\t" in Path("o/support.tsv").read_text()


@pytest.mark.parametrize("maps", ["maps", "maps/mapping.{family}.link"])
def test_a_map_for_each_family(here, table, maps):
    here({"d/f1.nwk": "((x,y),z);", "d/f10.nwk": "((x,y),z);"})
    here({"maps/mapping.f1.link": "oak:x;y\nelm:z", "maps/mapping.f10.link": "oak:x\nelm:y\nfir:z"})
    rows = table("events", "d", "--map", maps, *SPECIES, "--by", "family")
    assert [row["duplications"] for row in rows] == ["1", "0"]


def test_as_species_leaves_out_a_multi_copy_tree(here, cli, table):
    here({"d/a.nwk": "((oak,fir),elm);", "d/b.nwk": NAMED})
    assert [row["value"] for row in table("compare", "d", "--as-species", *SPECIES)] == ["2"]
    assert "d/b.nwk: a tree with several" in cli("compare", "d", "--as-species", *SPECIES).stderr


def test_several_forms_of_one_stem_are_one_family(here):
    here({"d/f.nwk": "((oak,fir),elm);", "d/f.nhx": "((oak,fir)S,elm)D;", "d/g.nwk": NAMED})
    assert [family.trees[0].source for family in rb.read_families("d").values()] == [
        "d/f.nhx",
        "d/g.nwk",
    ]
    here({"d/g.tree": "((oak_1,elm_1),oak_2);"})
    with pytest.raises(rb.InputError, match=r"as in 'd/\{family\}.nwk'"):
        rb.read_families("d")


def test_a_true_gene_tree_needs_one_reference_tree(here):
    sheet = "family,reference_tree,true_gene_tree\nf,two,genes\n"
    here(sheet=sheet, two="((a,b),c);((a,c),b);", genes="((a,b),c);")
    with pytest.raises(rb.InputError, match="two: the file holds 2 trees"):
        rb.read_families("sheet")


def test_a_guess_in_simphys_table_is_told(here, caplog):
    rows = "'1_0'\t0\tLeaf\t'1'\n'1_1'\t1\tLeaf\t'1'\n2\t0\tGconv\t'1'\n"
    here(table=f"Lt_node\tLt_paralog\tLt_event\tSt_node\n{rows}", tree="(1_0:1,1_1:1);")
    (tree,) = rb.read_trees("tree", events="table")
    assert tree.event_at(2) == "duplication" and "gene conversions" in caplog.text
