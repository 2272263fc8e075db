"""The kernels against slow definitions, exhaustive search and peers."""

import random
from fractions import Fraction

import definitions
import dendropy
import numpy as np
import pylabeledrf.computeLRF as peer
import pytest
from samples import EVENTS, genes, ladder, random_pairs, random_tree, similar_tree, species_tree

import reconbench as rb
from reconbench.metrics.distances.grf import grf_fractions
from reconbench.metrics.forest import Forest

SIZES = [1, 2, 3, 4, 5, 6, 8, 12, 20, 40]
rootings = pytest.mark.parametrize("rooted", [True, False])


@rootings
@pytest.mark.parametrize("metric", ["rf", "rf_jaccard", "lrf", "elrf", "grf"])
def test_either_rooting(metric, rooted):
    for a, b in random_pairs(120, SIZES):
        expected = getattr(definitions, metric)(a, b, rooted)
        assert rb.distance(a, b, metric, rooted) == float(expected), (a.to_nhx(), b.to_nhx())


@pytest.mark.parametrize(
    "metric", ["cm", "cd", "kc", "plr_label", "ortholog_precision", "ortholog_recall"]
)
def test_rooted_only(metric):
    for a, b in random_pairs(100, range(1, 9) if metric == "cm" else SIZES):
        expected = float(getattr(definitions, metric)(a, b))
        assert rb.distance(a, b, metric) == pytest.approx(expected, nan_ok=True)


@rootings
def test_clade_scores(rooted):
    for a, b in random_pairs(120, SIZES):
        found = [
            rb.distance(a, b, f"clade_{kind}", rooted) for kind in ("precision", "recall", "f1")
        ]
        assert found == pytest.approx(definitions.clade_scores(a, b, rooted), nan_ok=True)


@pytest.mark.parametrize("lam", [0.3, 1])
def test_kc_with_lengths(lam):
    for a, b in random_pairs(50, SIZES):
        assert rb.distance(a, b, "kc", lam=lam) == pytest.approx(definitions.kc(a, b, lam))


@rootings
@pytest.mark.parametrize("kinds", [3, 5, 200])
def test_lrf_with_more_kinds(kinds, rooted):
    for a, b in random_pairs(60, [4, 7, 15, 90], kinds=[f"k{kind}" for kind in range(kinds)]):
        assert rb.distance(a, b, "lrf", rooted) == definitions.lrf(a, b, rooted)


@rootings
@pytest.mark.parametrize(
    ("metric", "kinds", "leaves"), [("lrf", ("x", "y", "z"), 4), ("elrf_exact", EVENTS, 5)]
)
def test_edit_distances_equal_exhaustive_search(metric, kinds, leaves, rooted):
    rng, names = random.Random(1), genes(leaves + (not rooted))
    start = random_tree(rng, names, kinds)
    fewest = definitions.edit_distances(start, kinds, metric == "elrf_exact", rooted)
    for _ in range(80):
        other = random_tree(rng, names, kinds)
        assert rb.distance(start, other, metric, rooted) == fewest(other)


@rootings
def test_grf_on_different_leaves(rooted):
    rng = random.Random(2)
    for _ in range(150):
        a, b = (random_tree(rng, rng.sample(genes(9), rng.randint(1, 8))) for _ in range(2))
        assert rb.distance(a, b, "grf", rooted) == float(definitions.grf(a, b, rooted))


def test_grf_is_exact_beyond_64_bits():
    # Opposite ladders: the first k leaves and the last j differ in n - |n - k - j| of them.
    n = 150_000
    names = [f"g{number}" for number in range(n)]
    apart = 0
    for j in range(2, n):
        m = n - j  # the sum of |m - k| over the inner clusters, k = 2 ... n
        offsets = (m - 1) * (m - 2) // 2 + j * (j + 1) // 2
        apart += n * (n - 1) - offsets + j * (j - 1) + m * (j + 1)
    expected = Fraction(2 * apart, (3 * n - 3) * (2 * n - 1))
    assert apart * (2 * n - 1) > 2**64
    forest = Forest([ladder(names), ladder(names[::-1])], rooted=True)
    (numerator,), (denominator,) = grf_fractions(forest, *np.array([[0], [1]], np.int32))
    assert Fraction(numerator, denominator) == expected


@pytest.mark.parametrize("given", [True, False])
def test_plr_path(given):
    rng, species = random.Random(3), species_tree()

    def mapped_anywhere(tree):
        """With a transfer in the tree, any map is allowed."""
        names = [name or rng.choice(list(species.names)) for name in tree.species]
        return tree.rebuilt(tree.parent, species=names, lost_transfers=1)

    for pair in random_pairs(80, [*SIZES, 150]):
        a, b = map(mapped_anywhere, pair)
        options = {"species_tree": species, "inner_species": "given" if given else "lca"}
        assert rb.distance(a, b, "plr_path", **options) == definitions.plr_path(
            a, b, species, given
        )


@pytest.mark.parametrize("leaves", [4, 5, 6])
def test_hp_and_its_bound_equal_search(leaves):
    rng, names = random.Random(leaves), genes(leaves)
    below, above = definitions.hasse_diagram(names)
    for _ in range(4):
        a = random_tree(rng, names, polytomies=0.1)
        start = frozenset(definitions.labelled(a))
        steps = definitions.breadth_first(start, lambda at: below[at] | above[at])
        under_a = definitions.breadth_first(start, below.get)
        for number in range(40):
            b = random_tree(rng, names, polytomies=0.1)
            goal = frozenset(definitions.labelled(b))
            under_b = definitions.breadth_first(goal, below.get)
            bound = min(under_a[tree] + under_b[tree] for tree in under_a.keys() & under_b.keys())
            assert rb.distance(a, b, "hp_bound") == bound
            assert number >= 8 or rb.distance(a, b, "hp") == steps[goal]


@rootings
def test_rf_over_a_forest_equals_rf_pair_by_pair(rooted):
    rng = random.Random(4)
    bases = [random_tree(rng, genes(90)) for _ in range(3)] + [ladder(genes(90))]
    trees = [similar_tree(rng, rng.choice(bases), moves=rng.randint(0, 6)) for _ in range(70)]
    expected = [[rb.distance(a, b, "rf", rooted) for b in trees] for a in trees]
    assert rb.pairwise(trees, "rf", rooted).tolist() == expected


def test_rf_and_lrf_agree_with_peers():
    for a, b in random_pairs(30, [5, 12, 40]):
        taxa = dendropy.TaxonNamespace()
        theirs = [
            dendropy.Tree.get(
                data=tree.to_newick(), schema="newick", taxon_namespace=taxa, rooting="force-rooted"
            )
            for tree in (a, b)
        ]
        assert rb.distance(a, b, "lrf") == peer.computeLRF(*theirs)
        assert rb.distance(a, b, "rf") == dendropy.calculate.treecompare.symmetric_difference(
            *theirs
        )
