"""A small file of our own making in each program's form, and what it holds."""

from typing import NamedTuple


class Sample(NamedTuple):
    text: str
    format: str
    genes: str
    events: str  # of the inner nodes in postorder, by first letter
    species: str = ""  # of the genes


def _clade(name, event, *children):
    return f"<clade><name>{name}</name><eventsRec>{event}</eventsRec>{''.join(children)}</clade>"


def _at(element, species, more=""):
    return f'<{element} speciesLocation="{species}"{more}/>'


def _zombi(name, element, species, *children):
    return _clade(name, _at(element, species, ' ts="1.0"'), *children)


def _named(name, *children):
    return f"<clade><name>{name}</name>{''.join(children)}</clade>"


def recphyloxml(species, genes):
    return (
        f"<recPhylo><spTree><phylogeny>{species}</phylogeny></spTree>\n"
        f'<recGeneTree><phylogeny rooted="true">{genes}</phylogeny></recGeneTree></recPhylo>\n'
    )


_SPECIES = _named("4", _named("3", _named("a"), _named("b")), _named("c"))
_GENES = _clade(
    "NULL",
    _at("speciation", "4"),
    _clade("NULL", _at("duplication", "3"), *(_clade(f"{s}_1", _at("leaf", s)) for s in "ab")),
    _clade("c_1", _at("leaf", "c")),
)
WITHOUT_UNSAMPLED = recphyloxml(_SPECIES, _GENES)
WITH_UNSAMPLED = recphyloxml(_named("5", _SPECIES, _named("UNSAMPLED")), _GENES)


def _arriving(species, name, element, *children):
    arrival = f'<transferBack destinationSpecies="{species}"/>'
    return _clade(name, arrival + _at(element, species), *children)


def _from_unsampled(species, gene):
    lost = _clade("loss", _at("loss", "UNSAMPLED"))
    return _clade("NULL", _at("branchingOut", "UNSAMPLED"), lost, _arriving(species, gene, "leaf"))


def _as_eccetera(*children):
    genes = _clade("NULL", _at("speciation", "3"), _clade("a_1", _at("leaf", "a")), *children)
    return recphyloxml(_named("5", _SPECIES, _named("UNSAMPLED")), genes)


_COPIED = _arriving(
    "UNSAMPLED", "NULL", "duplication", _from_unsampled("a", "a_2"), _from_unsampled("c", "c_1")
)
COPIED_IN_UNSAMPLED = _as_eccetera(
    _clade("NULL", _at("branchingOut", "b"), _clade("b_1", _at("leaf", "b")), _COPIED)
)
LEAVING_FOR_UNSAMPLED = _as_eccetera(
    _arriving(
        "b", "NULL", "branchingOut", _clade("loss", _at("loss", "b")), _from_unsampled("c", "c_1")
    )
)
_ZOMBI = _zombi(
    "r_1",
    "speciation",
    "r",
    _zombi("a_2", "T", "a", _zombi("a_4", "P", "a"), _zombi("b_5", "leaf", "b")),
    _zombi("b_3", "D", "b", _zombi("b_6", "loss", "b"), _zombi("b_7", "leaf", "b")),
)
_ENSEMBL_LEAF = '{"id": {"accession": "%s"}, "taxonomy": {"scientific_name": "%s"}}'

SAMPLES = {
    "GeneRax and AleRax, events as names": Sample("((a1,a2)D,c1)T;\n", "newick", "a1 a2 c1", "dt"),
    "GeneRax, NHX": Sample(
        "((a1[&&NHX:S=a:D=N:H=N],c2[&&NHX:S=c:D=N:H=N])n[&&NHX:S=a:D=N:H=Y@a@c],"
        "b1[&&NHX:S=b:D=N:H=N])m[&&NHX:S=x:D=N:H=N];\n",
        *("nhx", "a1 c2 b1", "ts", "a c b"),
    ),
    "NOTUNG": Sample(
        "((a1[&&NHX:S=a],b*LOST[&&NHX:S=b])[&&NHX:S=x],b1[&&NHX:S=b])[&&NHX:S=x:D=Y];\n"
        "[&&NOTUNG-SPECIES-TREE(a,b)x]\n",
        *("nhx", "a1 b1", "d", "a b"),
    ),
    "GeneRax, ecceTERA and Treerecs, XML": Sample(
        WITH_UNSAMPLED, "recphyloxml", "a_1 b_1 c_1", "ds", "a b c"
    ),
    "ALE, undated": Sample(
        "#ALEml_undated using ALE v1.0\n\nS:\t((a:1,b:1)3:1,c:1)4;\n\n"
        "Input ale from:\tdata/fam.ale\n2 reconciled G-s:\n\n"
        "((a_1:1,a_2:1).D@a.3:1,c_1.5:1).4:0;\n"
        "((a_1:1,a_2.T@b->a:1).3:1,c_1.5:1).4:0;\n"
        "# of\t Duplications\tTransfers\tLosses\tSpeciations\nTotal \t0.5\t0.5\t1\t2\n",
        *("ale", "a_1 a_2 c_1.5", "ds", "a a c"),
    ),
    "ALE, dated": Sample(
        "#ALEml using ALE v0.1\nS:\t((a:1,b:1)1:1,c:2)2;\n\nInput ale from:\tfam.ale\n"
        "reconciled G:\t((a_1:1,c_1@0|c:1)T@0|a:1,b_1:1).1:0;\n"
        "# of\t Duplications\tTransfers\tLosses\tSpeciations\nTotal \t0\t1\t0\t1\n",
        *("ale-dated", "a_1 c_1 b_1", "ts", "a c b"),
    ),
    "ALE, trees only": Sample(
        "((a_1:1,a_2.T@b->a:1).3:1,c_1.1:1).4:0;\n", "ale", "a_1 a_2 c_1.1", "ss", "a a c"
    ),
    "SimPhy, events": Sample(
        "Lt_node\tLt_paralog\tLt_event\tSt_node\n'1_0'\t0\tLeaf\t'1'\n'2_0'\t0\tLeaf\t'2'\n"
        "2\t0\tTransf\t'1'\n'RTransf-1_0'\t0\tRTransf\t'2'\n4\t0\tSp\t2\n",
        *("simphy", "1_0 2_0", "t", "1 2"),
    ),
    "AleRax": Sample("((a1:1,c1:1).x.T@a->c:1,c2:1).r;\n", "alerax", "a1 c1 c2", "ts"),
    "RANGER-DTL": Sample(
        "\n ------------ Reconciliation for Gene Tree 1 (rooted) -------------\n"
        "Species Tree: \n((a,b)n2,c)n1;\n\nGene Tree: \n((a_1,c_1)m2,b_1)m1;\n\n"
        "Reconciliation:\na_1: Leaf Node\nc_1: Leaf Node\n"
        "m2 = LCA[a_1, c_1]: Transfer, Mapping --> a, Recipient --> c\nb_1: Leaf Node\n"
        "m1 = LCA[a_1, b_1]: Speciation, Mapping --> n2\n\n"
        "The minimum reconciliation cost is: 3 (Duplications: 0, Transfers: 1, Losses: 0)\n",
        *("ranger-dtl", "a_1 c_1 b_1", "ts", "a c b"),
    ),
    "Treerecs": Sample(
        "> family 1 tree 1 (total cost = 2, duplications = 1, losses = 0)\n((a1,a2),b1);\n",
        *("treerecs", "a1 a2 b1", "--"),
    ),
    "DeCoSTAR": Sample(
        ">family 0\n((a1|Extant|0|0,2|Loss|1|0)3|Spe|2|1,b1|Extant|1|0)5|Dup|2|1;\n",
        *("decostar", "a1 b1", "d", "0 1"),
    ),
    "Zombi": Sample(
        f'<recGeneTree><phylogeny rooted="true">{_ZOMBI}</phylogeny></recGeneTree>\n',
        *("zombi", "a_4 b_5 b_7", "ts", "a b b"),
    ),
    "ZOMBI2": Sample(
        "((n1_g4:1,n2_g5:1)transfer_e3:1,n2_g3:2)speciation_n0:1;\n",
        *("zombi2", "n1_g4 n2_g5 n2_g3", "--"),
    ),
    "ZOMBI2, compact": Sample(
        "family\tcomplete\textant\n"
        "1\t((n1_g4:1,e3_g5:1)transfer_n1:1,n2_g3:2)speciation_n0:1;\t"
        "(n1_g4:2,n2_g3:2)speciation_n0:1;\n2\te3_g1:1;\t\n",
        *("zombi2", "n1_g4 n2_g3", "-"),
    ),
    "SimPhy": Sample("((1_0,Rtransf-3_0),(1_1,Lost-2_1));\n", "simphy", "1_0 1_1", "-", "1 1"),
    "JPrIME": Sample(
        "((G0:1[&&PRIME ID=0 VERTEXTYPE=Leaf],G1:1[&&PRIME ID=1 VERTEXTYPE=Loss])"
        "G2:1[&&PRIME ID=2 VERTEXTYPE=Speciation],G3:2[&&PRIME ID=3 VERTEXTYPE=Leaf])"
        "G4:1[&&PRIME ID=4 VERTEXTYPE=Transfer];\n",
        *("jprime", "G0 G3", "t"),
    ),
    "PANTHER": Sample(
        "((AN2:1,AN3:1):1[&&NHX:Ev=0>0:ID=AN1],AN4:1)[&&NHX:Ev=1>0:S=LUCA:ID=AN0];\n"
        "AN2:OAK|g=1|p=1;\nAN3:ELM|g=2|p=2;\nAN4:OAK|g=3|p=3;\n",
        *("panther", "OAK|g=1|p=1 ELM|g=2|p=2 OAK|g=3|p=3", "td", "OAK ELM OAK"),
    ),
    "OrthoXML (OMA, FastOMA)": Sample(
        '<orthoXML xmlns="http://orthoXML.org/2011/">\n<species name="oak"><database><genes>'
        '<gene id="1" protId="o1"/><gene id="2" protId="o2"/></genes></database></species>\n'
        '<species name="elm"><database><genes><gene id="3" protId="e1"/></genes></database>'
        '</species>\n<groups><orthologGroup id="7"><property name="TaxRange" value="trees"/>'
        '<paralogGroup><geneRef id="1"/><geneRef id="2"/></paralogGroup><geneRef id="3"/>'
        "</orthologGroup></groups></orthoXML>\n",
        *("orthoxml", "o1 o2 e1", "ds", "oak oak elm"),
    ),
    "ASTRAL-Pro": Sample("((a,b),c);\n((a,a2)D,c);\n", "newick", "a b c", "ss"),
    "Ensembl, JSON": Sample(
        '{"id": "GT1", "tree": {"events": {"type": "duplication"}, "branch_length": 0,\n'
        '"taxonomy": {"scientific_name": "Plants"}, "children": [\n'
        f"{_ENSEMBL_LEAF % ('g1', 'Oak')},\n{_ENSEMBL_LEAF % ('g2', 'Elm')}]}}}}\n",
        *("ensembl-json", "g1 g2", "d", "Oak Elm"),
    ),
    "Ensembl, EMF": Sample(
        "##FORMAT (compara)\nSEQ oak P1 1 5 9 1 G1 x\nSEQ elm P2 1 5 9 1 G2 y\nDATA\n"
        "(P1:1,P2:1):0[&&NHX:D=N];\n//\n",
        *("emf", "P1 P2", "s", "oak elm"),
    ),
    "PhylomeDB, eggNOG, trees.tsv": Sample(
        "seed\tmodel\tlk\ttree\nPhy1\tLG\t-12.5\t((a,b)D,c)S;\nPhy2\tLG\t-3\t(a,b);\n",
        *("table", "a b c", "ds"),
    ),
    "NeXML": Sample(
        '<nex:nexml xmlns:nex="http://www.nexml.org/2009"><otus id="o"><otu id="t1" label="oak"/>'
        '<otu id="t2" label="elm"/></otus>\n<trees otus="o"><tree id="one"><node id="r" '
        'root="true"/><node id="x" otu="t1"/><node id="y" otu="t2"/>\n<edge id="e" source="r" '
        'target="x" length="1"/><edge id="f" source="r" target="y"/></tree></trees></nex:nexml>\n',
        *("nexml", "oak elm", "-"),
    ),
}
