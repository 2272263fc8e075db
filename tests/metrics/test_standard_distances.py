import random
from math import comb

import dendropy
import numpy as np
import pytest
import standard_definitions as slow
from dendropy.calculate import treecompare
from matplotlib.image import imread
from samples import genes, ladder, random_pairs, random_tree, similar_tree, tree
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import pdist, squareform

import reconbench as rb
from reconbench.metrics.assignment import MOST_UNITS, UNIT, cheapest_assignment
from reconbench.reporting.tree_space import faithfulness, plane_map

SIZES = [1, 2, 3, 4, 5, 6, 8, 12, 20]


@pytest.mark.parametrize("most", [1, 5, 1000, MOST_UNITS])
def test_the_assignment_is_as_cheap_as_scipys(most):
    rng = np.random.default_rng(most)
    for side in [0, 1, 2, 3, 5, 9, 17, 40, 90] * 3:
        costs = rng.integers(most + 1, size=(side, side))
        columns = cheapest_assignment(costs * float(UNIT))
        assert sorted(columns) == list(range(side))
        assert costs[range(side), columns].sum() == costs[linear_sum_assignment(costs)].sum()


@pytest.mark.parametrize("name", slow.SIMILARITIES)
def test_matchings_and_their_explanations(name):
    for a, b in random_pairs(80, SIZES):
        found = rb.explain(a, b, name)
        assert found.value == pytest.approx(slow.matching(name, a, b), abs=1e-9)
        assert sum(match.cost for match in found.matching) == pytest.approx(found.value)
        for shown, side in ((found.a, "node_a"), (found.b, "node_b")):
            nodes = [node for match in found.matching if (node := getattr(match, side)) is not None]
            splits = np.flatnonzero(~shown.is_leaf)[:-1] if len(shown.leaves) > 3 else []
            assert sorted(nodes) == list(splits)


@pytest.mark.parametrize("polytomies", [0, 0.3, 0.7])
@pytest.mark.parametrize("name", ["quartet", "triplet", "path"])
def test_sets_of_leaves(name, polytomies):
    for a, b in random_pairs(50, [*SIZES[:-1], 15], polytomies=polytomies):
        assert rb.distance(a, b, name) == pytest.approx(getattr(slow, name)(a, b))


@pytest.mark.parametrize(("name", "size"), [("quartet", 4), ("triplet", 3)])
def test_counts_are_exact_on_large_trees_and_refused_beyond(name, size):
    names = genes(20_000)
    star, resolved = tree(f"[&R]({','.join(names)});"), ladder(names)
    assert rb.distance(star, resolved, name) == comb(len(names), size)
    assert rb.distance(star, star, name) == 0
    large = ladder(genes(rb.METRICS[name].max_leaves + 1))
    with pytest.raises(rb.InputError, match="at most"):
        rb.distance(large, large, name)


@pytest.mark.parametrize(
    ("name", "peer"),
    [
        ("wrf", treecompare.weighted_robinson_foulds_distance),
        ("kf", treecompare.euclidean_distance),
    ],
)
def test_lengths_agree_with_dendropy(name, peer):
    for a, b in random_pairs(60, SIZES[2:]):
        options = {"taxon_namespace": dendropy.TaxonNamespace(), "rooting": "force-unrooted"}
        rootless = (one.replace(length=np.append(one.length[:-1], np.nan)) for one in (a, b))
        texts = [one.to_newick(with_rooting=False) for one in rootless]
        theirs = peer(*(dendropy.Tree.get(data=text, schema="newick", **options) for text in texts))
        assert rb.distance(a, b, name) == pytest.approx(theirs)
    with pytest.raises(rb.InputError, match="needs a length on every branch, and leaf 'c'"):
        rb.distance(tree("(a:1,b:1,c);"), tree("(a:1,b:1,c:1);"), name)


@pytest.mark.parametrize("name", ["wrf", "kf", "rf"])
def test_the_index_of_many_pairs_changes_nothing(name):
    rng = random.Random(1)
    base = random_tree(rng, genes(25))
    trees = [similar_tree(rng, base, moves=n % 7) for n in range(60)]
    trees += [random_tree(rng, genes(25))] * 2
    trees.append(trees[-1].replace(length=trees[-1].length * (1 + 1e-9)))
    matrix = rb.pairwise(trees, name)
    np.testing.assert_allclose(matrix, [[rb.distance(a, b, name) for b in trees] for a in trees])


def test_lengths_are_read_as_python_reads_them():
    rng = random.Random(2)
    texts = [
        f"{rng.random() * 10 ** rng.randint(-3, 5):.{rng.randint(0, 20)}{f}}" for f in "ffe" * 300
    ]
    found = tree(f"({','.join(f'x:{text}' for text in [*texts, '-1.5', '.5', '7.'])});")
    assert found.length[:-1].tolist() == [*map(float, texts), -1.5, 0.5, 7]


def test_rows_say_that_the_root_was_ignored(here, table):
    here(a="((a,b),(c,(d,e)));((a,c),(b,(d,e)));(((a,b),c),(d,e));")
    rows = table("compare", "a", "-m", "rf,cid")
    assert [(row["rooting"], row["value"]) for row in rows[2:4]] == [
        ("rooted", "2"),
        ("unrooted", "0"),
    ]


def test_the_map_says_how_faithful_it_is(here, cli):
    flat = squareform(pdist(np.random.default_rng(0).random((600, 2))))
    assert faithfulness(flat, plane_map(flat)) == pytest.approx((0, 1), abs=1e-6)
    simplex = 1 - np.eye(30)
    assert faithfulness(simplex, plane_map(simplex))[0] > 0.5

    here(a="".join(one.to_newick() for one in rb.random_trees(9, 8, seed=0)))
    assert cli("compare", "a", "-m", "cid", "--figure", "map.png").stdout.count("\n") == 29
    assert imread("map.png").std() > 0.1
    refused = cli("compare", "a", "-m", "ortholog_recall", "--figure", "x.png")
    assert "needs a symmetric distance" in refused.stderr
