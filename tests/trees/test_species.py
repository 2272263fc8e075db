"""Which species a gene is in, and which species tree that is."""

import pytest
from samples import tree

import reconbench as rb
from reconbench.formats.maps import SpeciesMap
from reconbench.reconciliation.placing import in_species_tree


def labelled(species, genes, **options):
    return rb.label_by_reconciliation(tree(genes), tree(species), **options)


def duplications(labelled_tree):
    return int((labelled_tree.event == 2).sum())


@pytest.mark.parametrize(
    ("species", "genes", "expected"),
    [
        ("((a,b),c);", "((a1,b1),c22);", "a b c"),
        ("((Oak,Oak_v1.2),Elm);", "((Oak_g1,Oak_v1_2_g1),Elm_g1);", "Oak Oak_v1.2 Elm"),
        ("((1,2),(3,10));", "((1_7,2_10),(3_5,10_4));", "1 2 3 10"),
        ("((HUMAN,MOUSE),RAT);", "((P1_HUMAN,P2_MOUSE),RAT2_RAT);", "HUMAN MOUSE RAT"),
    ],
)
def test_one_naming_rule_fits_the_whole_tree(species, genes, expected):
    found = labelled(species, genes)
    assert list(found.species.take(found.leaves)) == expected.split()
    assert duplications(found) == 0


@pytest.mark.parametrize(
    ("species", "genes", "named"),
    [
        ("((sp1,sp2),sp3);", "((sp1_a,sp10_a),(sp2_a,sp3_a));", "sp10_a"),
        ("((oak,elm),fir);", "((oak_1,oakley_1),(elm_1,fir_1));", "oakley_1"),
        ("(mus,rat);", "(mus_rat,rat_mus);", "mus_rat"),
    ],
)
def test_a_name_that_fits_no_rule_or_two_is_refused(species, genes, named):
    with pytest.raises(rb.InputError, match=f"cannot tell the species of '{named}'"):
        labelled(species, genes)


@pytest.mark.parametrize(
    "text",
    [
        "X\ta1\nX\ta2\nY\tb1\n",
        "X:a1,a2\nY:b1\n",
        "X 2 a1 a2\nY 1 b1\n",
        '"gene" "species"\n"1" "a1" "X"\n"2" "a2" "X"\n"3" "b1" "Y"\n',
        '"V1" "V2"\n"1" "a1" "X"\n"2" "a2" "X"\n"3" "b1" "Y"\n',
        "a*\tX\nb*\tY\n",
    ],
)
def test_maps_are_read_by_what_they_match(tmp_path, text):
    (tmp_path / "map").write_text(text)
    found = SpeciesMap(tmp_path / "map").species_of(["a1", "a2", "b1"])
    assert found == {"a1": "X", "a2": "X", "b1": "Y"}


def test_a_map_that_matches_no_gene_is_an_error(cli, tmp_path):
    (tmp_path / "map").write_text("x1\tX\n")
    result = cli("convert", "-", "--map", tmp_path / "map", input="(a1,b1);")
    assert (result.exit_code, result.stdout) == (1, "")
    assert "has none of the genes 'a1', 'b1'" in result.stderr


def test_taxon_ids_are_recognised():
    with pytest.raises(rb.InputError, match="look like NCBI taxon ids"):
        labelled("(human,mouse);", "(x[&&NHX:T=9606],y[&&NHX:T=10090]);")


def test_speciations_that_separate_nothing_get_a_notice(caplog):
    a, b = tree("(((a_1,c_1)S,d_1)S,b_1)S;"), tree("(((a_1,d_1)S,c_1)S,b_1)S;")
    assert rb.distance(a, b, "plr", species_tree=tree("((a,b),(c,d));")) == 0
    assert "do not separate species" in caplog.text


def test_polytomies_are_hard_with_a_notice_or_soft_by_choice(caplog, cli, tmp_path):
    species, genes = "((oak,elm,fir),yew);", "(((oak_1,elm_1),fir_1),yew_1);"
    assert duplications(labelled(species, genes)) == 1
    assert "only from a polytomy" in caplog.text
    assert duplications(labelled(species, genes, soft_polytomies=True)) == 0
    assert duplications(labelled(species, "((oak_1,elm_1),oak_2);", soft_polytomies=True)) == 1
    (tmp_path / "s").write_text(species)
    options = "--species-tree", tmp_path / "s", "--label-from", "reconciliation"
    assert "D=Y" in cli("convert", "-", *options, input=genes).stdout
    assert "D=Y" not in cli("convert", "-", *options, "--soft-polytomies", input=genes).stdout


@pytest.mark.parametrize("soft", [False, True])
def test_a_gene_of_an_ancestral_polytomy_implies_a_duplication(soft):
    found = labelled("(oak,elm,fir)wood;", "(fossil[&&NHX:S=wood],oak_1);", soft_polytomies=soft)
    assert duplications(found) == 1


def test_a_species_is_its_clade_whatever_its_name():
    text = "((a[&&NHX:S=a],a2[&&NHX:S=a])[&&NHX:D=Y:S={}],c[&&NHX:S=c])[&&NHX:D=N:S={}];"
    one = tree(text.format("x", "r")).replace(species_tree=tree("((a,b)x,c)r;"))
    other = tree(text.format("7", "x")).replace(species_tree=tree("(c,(b,a)7)x;"))
    assert rb.distance(one, other, "plr") == 0
    assert list(in_species_tree(other, one.species_tree).species) == ["a", "a", "x", "c", "r"]
    with pytest.raises(rb.InputError, match="different species trees"):
        rb.distance(one, other.replace(species_tree=tree("((a,c)7,b)x;")), "plr")
