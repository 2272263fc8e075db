"""What we write, other programs and we ourselves read rightly."""

import subprocess
import sys

import dendropy
import ete3
import pytest
from Bio import Phylo
from pylabeledrf.computeLRF import computeLRF
from samples import tree

import reconbench as rb
from reconbench.formats.phyloxml import phyloxml_lines


def test_t_is_a_transfer():
    assert tree("((a1,b1)T,(a2,a3)D)D;").event_at(2) == "transfer"


def test_nexus_by_the_ending(cli, tmp_path):
    original = "(('a b':1,b[&&NHX:S=x])D,c)S;"
    cli("convert", "-", "-o", tmp_path / "x.nex", input=original)
    (copy,) = rb.read_trees(tmp_path / "x.nex")
    assert (copy.format, copy.to_nhx()) == ("nexus", tree(original).to_nhx())
    theirs = dendropy.Tree.get(path=tmp_path / "x.nex", schema="nexus")
    assert [leaf.taxon.label for leaf in theirs.leaf_node_iter()] == ["a b", "b", "c"]


def test_nexus_trees_may_number_the_taxa_of_a_data_block():
    data = "begin data; dimensions ntax=3 nchar=4; matrix\noak AC GT\nelm ACGT\nfir\nACGA; end;"
    found = tree(f"#NEXUS\n{data} begin trees; tree t = ((1,3),2); end;")
    assert found.leaf_names == ("oak", "fir", "elm")


def test_annotations_as_dendropy_writes_them():
    original = tree("((a[&&NHX:S=oak],b[&&NHX:S=oak])n1[&&NHX:D=Y:S=oak],c[&&NHX:S=elm])S;")
    written = rb.to_dendropy(original).as_string("newick", suppress_annotations=False)
    for copy in (tree(written), tree("((a,b)[&event=duplication,S=oak],c)S;")):
        assert (copy.event_at(2), copy.species[2]) == ("duplication", "oak")


def test_pylabeledrf_sees_events_not_names_and_edits_come_back():
    a = tree("(((a,b)n1[&&NHX:D=Y],c)n2[&&NHX:D=N],d)n3[&&NHX:D=N];")
    b = tree("(((a,b)x[&&NHX:D=N],c)y[&&NHX:D=N],d)z[&&NHX:D=N];")
    taxa = dendropy.TaxonNamespace()
    theirs = rb.to_dendropy(a, taxa), rb.to_dendropy(b, taxa)
    assert computeLRF(*theirs) == rb.distance(a, b, "lrf") == 1
    edited = rb.to_dendropy(a)
    edited.seed_node.label = "duplication"
    assert rb.from_dendropy(edited).event.tolist() == [0, 0, 2, 0, 1, 0, 2]
    assert list(rb.from_dendropy(edited).names) == list(a.names)


def test_from_ete3_after_reconcile_and_after_set_outgroup():
    def phylo(text):
        return ete3.PhyloTree(text, sp_naming_function=lambda name: name[:1])

    reconciled, _ = phylo("((a1,c1),b1);").reconcile(phylo("((a,b),c);"))
    found = rb.from_ete3(reconciled)
    assert sorted(found.leaf_names) == ["a1", "b1", "c1"]
    assert found.event_at(4) == "duplication"
    theirs = rb.to_ete3(tree("(a:1,b:1,(c:1,d:1):1);"))
    assert not rb.from_ete3(theirs).rooted
    theirs.set_outgroup("a")
    assert rb.from_ete3(theirs).rooted


def test_from_ete4():
    ete4 = pytest.importorskip("ete4")
    found = rb.from_ete3(ete4.Tree("((a:1,b:1)[&&NHX:D=Y],c[&&NHX:S=x])[&&NHX:D=N];"))
    assert (found.event.tolist(), found.species[3]) == ([0, 0, 2, 0, 1], "x")


@pytest.mark.parametrize("text", ["[&R]((a,b),c);", "[&U](a,b,(c,d));"])
def test_no_prefix_where_the_shape_says_it(text):
    written = tree(text).to_newick()
    assert sorted(ete3.Tree(written).get_leaf_names()) == sorted(tree(text).leaf_names)
    assert tree(written).rooted == tree(text).rooted


def test_phyloxml_names_with_outer_spaces(tmp_path):
    (tmp_path / "x").write_text("\n".join(phyloxml_lines([tree("(' a ',b);")])))
    assert rb.read_trees(tmp_path / "x")[0].leaf_names == (" a ", "b")
    assert "xml:space" not in (tmp_path / "x").read_text()
    assert Phylo.read(tmp_path / "x", "phyloxml").get_terminals()[0].name == "a"


@pytest.mark.parametrize("option", [["-o", "/dev/full"], []])
def test_a_full_disk_is_one_line(tmp_path, option):
    (tmp_path / "a").write_text("(a,b);(a,b);")
    with open("/dev/full", "w") as full:  # noqa: PTH123
        command = [sys.executable, "-m", "reconbench", "compare", tmp_path / "a", *option]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 1
    assert done.stderr.count("\n") == 1
    assert "No space left" in done.stderr
