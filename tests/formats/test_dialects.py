"""Each form that users' files take, on a small input."""

import gzip

import pytest
from samples import tree

import reconbench as rb


def shape(text):
    """Without lengths, and with one letter for each event."""
    plain = tree(text).replace(length=None).to_newick()
    for event in ("speciation", "duplication", "transfer"):
        plain = plain.replace(event, event[0].upper())
    return plain


def phyloxml(clade, attributes='rooted="true"'):
    return f'<phyloxml xmlns="urn:p"><phylogeny {attributes}>{clade}</phylogeny></phyloxml>'


def clade(name="", events="", *children):
    record = f"<eventsRec>{events}</eventsRec>" if events else ""
    return f"<clade><name>{name}</name>{record}{''.join(children)}</clade>"


def gene(name):
    return clade(name, f'<leaf speciesLocation="{name.upper()}"/>')


def recphyloxml(root, species=""):
    embedded = f"<spTree><phylogeny>{species}</phylogeny></spTree>" if species else ""
    return (
        f"<recPhylo>{embedded}<recGeneTree><phylogeny>{root}</phylogeny></recGeneTree></recPhylo>"
    )


SPECIES_XML = clade("R", "", clade("AB", "", clade("A"), clade("B")), clade("C"))
RECONCILED = recphyloxml(
    clade(
        "NULL",
        '<speciation speciesLocation="R"/>',
        clade("NULL", '<speciation speciesLocation="AB"/>', gene("a"), clade("loss", "<loss/>")),
        clade(
            "NULL",
            '<speciationLoss speciesLocation="R"/><branchingOut speciesLocation="C"/>',
            gene("c"),
            clade(
                "x",
                '<transferBack destinationSpecies="B"/><leaf geneName="b" speciesLocation="B"/>',
            ),
        ),
    ),
    SPECIES_XML,
)
NEXUS = """#nexus [a comment; with 'one quote]
BEGIN DATA; MATRIX it's ACGT; END;
begin trees; Translate 7 'a b', 2 c, 30 d;
  TREE * one [&lnP=-1] = [&U] ((7[&h={1,2}]:1,2:[&r=1]2)2:1,30:1);
End;"""


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("(((a,b)DUP,c)Spec,d)transfer;", "(((a,b)D,c)S,d)T;"),
        ("(((a,b)[&&NHX:DD=Y],c)[&&NHX:D=N:DD=Y],d)[&&NHX:D=N];", "(((a,b)D,c)D,d)S;"),
        ("((a,b)[&&NHX:Ev=duplication],c);", "((a,b)D,c)S;"),
        ("((a,b)[&&NHX:D=T],c);", "((a,b)D,c)S;"),
        ("((a[&&NHX:Ev=S],b)[&&NHX:Ev=D],c)[&&NHX:event=S];", "((a,b)D,c)S;"),
        ("(((a,b)D,c)S,d);", "(((a,b)D,c)S,d);"),
        ("((a,b)[&&NHX:S=A:D=N:H=Y@A@B:B=1],c)[&&NHX:D=N:H=N];", "((a,b)T,c)S;"),
        ("((a,b[&&NHX:S=B:H=Y@A@B]),(c,C*LOST))[&&NHX:D=Y];", "((a,b)T,c)D;"),
        ("('a (1), b:c;','it''s');", "('a (1), b:c;','it''s');"),
        ("( a_b c|d@e/f , g );", "('a_b c|d@e/f',g);"),
        ("((a,b)95/100,(c,d)n13)0.8;", "((a,b)95/100,(c,d)n13)0.8;"),
        ("(a[x,{y}]:1[&&NHX],b:[z]2);", "(a,b);"),
        ("\n(lo\r\nng:0.\n5,\n\nb);\n//\n", "(long,b);"),
        ("(a,b)", "(a,b);"),
        ("((a,b),c));", "((a,b),c);"),
        ("((((a),b)));", "(a,b);"),
        ("a;", "a;"),
        (NEXUS, "[&U] (('a b',c)2,d);"),
        ("#NEXUS begin taxa; taxlabels x y; end; begin trees; tree t=(2,1); end;", "(y,x);"),
        (RECONCILED, "(a,(c,b)T)S;"),
        (recphyloxml(clade("", "<bifurcationOut/>", gene("a"), gene("b"))), "(a,b)T;"),
        (recphyloxml(clade("", "<speciationOut/>", gene("a"), gene("b"))), "(a,b)T;"),
        (
            phyloxml(
                "<clade><events><type>transfer</type></events><clade><name>a</name></clade>"
                "<clade><events><duplications>1</duplications></events>"
                "<clade><sequence><name>b</name></sequence></clade>"
                "<clade><taxonomy><code>C</code></taxonomy></clade></clade></clade>"
            ),
            "(a,(b,C)D)T;",
        ),
    ],
)
def test_reading(text, expected):
    assert shape(text) == expected


def test_lengths():
    assert tree("(a:4e-7,b:2.5E+2,c:4.6891e-310):-1;").length.tolist() == [
        4e-7,
        250,
        4.6891e-310,
        -1,
    ]
    both = '<clade branch_length="1"><name>a</name></clade>'
    both += "<clade><name>b</name><branch_length>2</branch_length></clade>"
    assert (
        tree(phyloxml(f"<clade>{both}</clade>", 'rooted="false"')).to_newick()
        == "[&U] (a:1.0,b:2.0);"
    )


def test_species_tags():
    assert list(tree("(a[&&NHX:T=1],b[&&NHX:T=2])[&&NHX:T=3];").species) == ["1", "2", "3"]
    assert list(tree("(a[&&NHX:S=A],b[&&NHX:S=A])[&&NHX:S=A:T=31];").species) == ["A"] * 3


def test_embedded_species_trees_serve_plr():
    reconciled = tree(RECONCILED)
    assert (reconciled.losses, reconciled.species_tree.to_newick()) == (2, "((A,B)AB,C)R;")
    notung = tree(
        "((a[&&NHX:S=A],b[&&NHX:S=B])[&&NHX:S=AB],c[&&NHX:S=C])[&&NHX:S=R:D=N];\n"
        "[&&NOTUNG-SPECIES-TREE((A,B)AB,C)R]\n[&&NOTUNG-PARAMETERS:T=90]"
    )
    assert (
        rb.distance(reconciled, notung, "plr_path"),
        rb.distance(reconciled, notung, "plr_label"),
    ) == (2, 1)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("(a,b)", "no final ';'"),
        ("((a,b),c));", "surplus"),
        ("((a,b)D,c);((a,c)D,b);", "read as speciations"),
        (NEXUS.removesuffix("End;"), "no END"),
    ],
)
def test_guesses_are_stated_once(text, said, caplog):
    rb.parse_trees(text)
    assert caplog.text.count(said) == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" \n", "is empty"),
        ("((a,b),\n(c,d);", "line 2, column 6"),
        ("((a,b),(c", "cut off"),
        ("(a:x,b);", "not a branch length"),
        (">a\nACGT\n", "is FASTA"),
        ("<!DOCTYPE html><html><p>404</html>", "HTML"),
        (NEXUS[:-20], "cut off"),
        (NEXUS.replace("30 d", "31 d"), "no name for leaf 30"),
        (RECONCILED[:-30], "cut off"),
        (phyloxml("<clade><clade/><clade/></clade>"), "has no name"),
        ('<!DOCTYPE x [<!ENTITY e "a">]>' + phyloxml(clade("&e;")), "entities"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(rb.InputError, match=message):
        rb.parse_trees(text)


SAVED = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "old mac": lambda text: text.replace("\n", "\r").encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize(
    "text",
    [
        "((é,b)D,\nc)S;\n",
        NEXUS.replace("a b", "é"),
        phyloxml(clade("", "", clade("é"), "\n", clade("b"))),
    ],
)
def test_other_ways_to_save(text, saved, tmp_path):
    (tmp_path / "file").write_bytes(SAVED[saved](text))
    assert rb.read_trees(tmp_path / "file")[0].to_nhx() == tree(text).to_nhx()


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_the_size_limit_holds_after_decompression(pack, tmp_path, monkeypatch):
    monkeypatch.setattr("reconbench.formats.text.MAX_BYTES", 1000)
    (tmp_path / "file").write_bytes(pack(b"(a,b);" * 200))
    with pytest.raises(rb.InputError, match="the limit"):
        rb.read_trees(tmp_path / "file")


def test_damaged_utf8_is_not_taken_for_a_code_page(tmp_path):
    (tmp_path / "file").write_bytes("(é,\nb".encode() + b"\xe9);")
    with pytest.raises(rb.InputError, match="line 2, column 2"):
        rb.read_trees(tmp_path / "file")
