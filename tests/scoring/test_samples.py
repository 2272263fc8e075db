"""The summary trees of a sample, against DendroPy's."""

import math
import random
from collections import Counter

import definitions
import dendropy
import pytest
from samples import genes, random_tree, shuffled, similar_tree, tree

import reconbench as rb
from reconbench.scoring.samples import Clades
from reconbench.trees.stack import Stack


def samples(rooted):
    rng = random.Random(0)
    for _ in range(25):
        centre = random_tree(rng, genes(9), polytomies=0).replace(declared_rooted=rooted)
        yield [shuffled(rng, similar_tree(rng, centre)) for _ in range(rng.randint(2, 12))]


@pytest.mark.parametrize("rooted", [True, False])
def test_the_consensus_is_dendropys(rooted):
    for sample in samples(rooted):
        text = "".join(one.replace(event=None).to_newick() for one in sample)
        rooting = "force-rooted" if rooted else "force-unrooted"
        theirs = dendropy.TreeList.get(
            data=text, schema="newick", rooting=rooting, preserve_underscores=True
        )
        written = theirs.consensus(0.5001).as_string("newick", suppress_annotations=True)
        assert (
            rb.distance(Clades(Stack(sample), rooted).consensus(), tree(written), rooted=rooted)
            == 0
        )


@pytest.mark.parametrize("rooted", [True, False])
def test_the_mcc_tree_has_the_greatest_product_in_any_order(rooted):
    parts = definitions.clusters if rooted else definitions.splits
    for sample in samples(rooted):
        counts = Counter(part for one in sample for part in parts(one))
        products = [math.prod(counts[part] for part in parts(one)) for one in sample]
        chosen = Clades(Stack(sample), rooted).most_credible()
        assert products[chosen] == max(products)
        again = sample[::-1][Clades(Stack(sample[::-1]), rooted).most_credible()]
        assert rb.distance(sample[chosen], again, "lrf", rooted=True) == 0


def test_weights_count_and_the_consensus_has_mean_lengths():
    sample = rb.parse_trees(
        "[&W 3] ((a:1,b:1):1,c:2);[&W 1] ((a:5,b:1):5,c:2);" + "[&W 1] ((a:2,c:2):1,b:1);" * 3
    )
    clades = Clades(Stack(sample), rooted=True)
    assert clades.most_credible() == 0
    assert rb.distance(clades.consensus(), tree("((a:2,b:1):2,c:2);"), "wrf") == pytest.approx(0)


def test_the_mcc_tree_has_the_commonest_events():
    sample = rb.parse_trees("((a,b)D,c)S;((a,b)S,c)S;((b,a)S,c)S;((a,b)S,c)D;")
    assert Clades(Stack(sample), rooted=True).most_credible() == 1
