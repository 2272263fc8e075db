import io
import random

import dendropy
import ete3
import pytest
from Bio import Phylo
from samples import genes, ladder, random_tree, tree

import reconbench as rb

libraries = pytest.mark.parametrize(
    ("there", "back"),
    [
        (rb.to_ete3, rb.from_ete3),
        (rb.to_biopython, rb.from_biopython),
        (rb.to_dendropy, rb.from_dendropy),
    ],
)


@libraries
def test_round_trip(there, back):
    rng = random.Random(0)
    trees = [random_tree(rng, genes(n), kinds=("S", "D", "transfer", "other")) for n in (1, 2, 30)]
    trees += [tree("[&U]((a:1,'b c':2)95:1,d:1):0;"), tree("[&R](a:1,b:1,c:1):0;")]
    for given in trees:
        copy = back(there(given))
        assert copy.to_newick() == given.to_newick()
        assert list(copy.species) == list(given.species)


@libraries
def test_a_deep_tree_does_not_recurse(there, back):
    deep = ladder(genes(3000))
    assert rb.distance(deep, back(there(deep)), "lrf") == 0


@pytest.mark.parametrize(
    "text", ["((a,b)duplication,c)speciation;", "((a,b):1[&&NHX:D=Y],c):1[&&NHX:D=N];"]
)
def test_events_that_the_other_library_read(text):
    for converted in (
        rb.from_ete3(ete3.Tree(text, format=1)),
        rb.from_biopython(Phylo.read(io.StringIO(text), "newick")),
        rb.from_dendropy(dendropy.Tree.get(data=text, schema="newick")),
    ):
        assert converted.rooted
        assert rb.distance(converted, tree("((a,b)D,c)S;"), "lrf") == 0
