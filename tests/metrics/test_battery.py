"""The properties that every row of the metric table claims."""

import math
import random

import numpy as np
import pytest
from samples import genes, ladder, random_pairs, random_tree, rerooted, shuffled, species_tree

import reconbench as rb

SPECIES = species_tree()
CASES = [
    pytest.param(metric, rooted, id=f"{metric.name}-{'rooted' if rooted else 'unrooted'}")
    for metric in rb.METRICS.values()
    for rooted in (
        [True] if metric.needs_root else [False] if metric.ignores_root else [True, False]
    )
]
every_metric = pytest.mark.parametrize(("metric", "rooted"), CASES)


def valid(metric, tree):
    """Scores of events and genomes take only true reconciliations."""
    if not metric.compares_histories:
        return tree
    return rb.reconcile(rb.reconcile(tree, SPECIES, correct=0), SPECIES, "dtl", (2, 3, 0.7))


def pairs_for(metric, count, sizes, **options):
    return [(valid(metric, a), valid(metric, b)) for a, b in random_pairs(count, sizes, **options)]


def measure(metric, rooted, a, b, **options):
    return rb.distance(a, b, metric.name, rooted, species_tree=SPECIES, lam=0.5, **options)


def sizes(metric):
    if metric.cost == "exponential":
        return [1, 2, 3, 4, 5]
    return [1, 2, 3, 4, 7, 9] if "search" in metric.cost else [1, 2, 3, 4, 7, 12, 25]


def same(one, other):
    return one == pytest.approx(other, nan_ok=True)


@every_metric
def test_identity_and_child_order(metric, rooted):
    rng = random.Random(1)
    for a, b in pairs_for(metric, 40, sizes(metric)):
        itself = measure(metric, rooted, a, shuffled(rng, a))
        assert itself == 0 if metric.is_distance else itself == 1 or math.isnan(itself)
        value = measure(metric, rooted, a, b)
        assert same(measure(metric, rooted, shuffled(rng, a), shuffled(rng, b)), value)
        assert isinstance(value, int) == metric.integer


@every_metric
def test_matrix_is_symmetric_and_triangular_where_claimed(metric, rooted):
    rng = random.Random(2)
    for leaves in sizes(metric)[-3:]:
        names = [genes(leaves)] * 7
        if metric.counted == "presence":  # With genes in every species, every ancestor has some.
            names = [rng.sample(own, 3) for own in names]
        trees = [valid(metric, random_tree(rng, own)) for own in names]
        matrix = rb.pairwise(trees, metric.name, rooted, species_tree=SPECIES, lam=0.5)
        one_by_one = [[measure(metric, rooted, a, b) for b in trees] for a in trees]
        np.testing.assert_allclose(matrix, one_by_one)
        if metric.triangle:
            assert (matrix[:, None, :] <= matrix[:, :, None] + matrix[None] + 1e-9).all()
    assert np.nanmax(matrix) > 0
    assert np.array_equal(matrix, matrix.T, equal_nan=True) == (
        metric.symmetric or metric.share == "f1"
    )


@pytest.mark.parametrize("name", [row.name for row in rb.METRICS.values() if not row.needs_root])
def test_unrooted_ignores_the_root(name):
    rng, metric = random.Random(3), rb.METRICS[name]
    for a, b in random_pairs(40, sizes(metric)[2:]):
        moved = measure(metric, False, rerooted(rng, a), rerooted(rng, b))
        assert same(moved, measure(metric, False, a, b))


@every_metric
def test_normalised_values_lie_between_0_and_1(metric, rooted):
    pairs = list(random_pairs(60, sizes(metric), seed=4))
    if not metric.normaliser:
        with pytest.raises(rb.InputError, match="has no normaliser"):
            measure(metric, rooted, *pairs[0], normalize=True)
        return
    pairs = [(valid(metric, a), valid(metric, b)) for a, b in pairs]
    values = [measure(metric, rooted, a, b, normalize=True) for a, b in pairs]
    assert min(values) == 0 < max(values) <= 1


@every_metric
def test_ladder_of_5000_leaves(metric, rooted):
    names = genes(5000)
    a, b = ladder(names), ladder([names[2], *names[:2][::-1], *names[3:]])
    if metric.compares_histories:
        a = rb.reconcile(a, SPECIES, "dtl" if "transfer" in metric.name else "dl")
        assert measure(metric, rooted, a, a) == (0 if metric.is_distance else 1)
        return
    if metric.name in ("pid", "msid", "nye"):  # they match every split
        a, b = (rb.prune(tree, names[:600]) for tree in (a, b))
    if metric.cost == "exponential":
        with pytest.raises(rb.InputError, match=f"at most {metric.max_leaves}"):
            measure(metric, rooted, a, b)
        return
    # They differ at the deepest three leaves only, as do two short ladders.
    value = measure(metric, rooted, a, b)
    if metric.name in (
        "rf",
        "lrf",
        "elrf",
        "elrf_exact",
        "ms",
        "cm",
        "cd",
        "plr",
        "plr_path",
        "plr_label",
    ):
        short = [rb.prune(tree, names[:9]) for tree in (a, b)]
        assert value == measure(metric, rooted, *short)
    assert value > 0
    assert measure(metric, rooted, a, a) == (0 if metric.is_distance else 1)


@pytest.mark.parametrize("rooted", [True, False])
def test_the_rf_family_is_ordered(rooted):
    strict = 0
    for a, b in random_pairs(150, [4, 5, 6], seed=5, polytomies=0.15):
        rf, lrf, exact, elrf = (
            rb.distance(a, b, metric, rooted) for metric in ("rf", "lrf", "elrf_exact", "elrf")
        )
        assert rf <= lrf <= exact <= elrf <= 2 * exact
        strict += exact < elrf
    assert strict


@pytest.mark.parametrize("name", ["rf", "lrf", "elrf", "plr", "grf", "cd", "cid", "quartet"])
def test_threads_change_nothing(name, monkeypatch):
    monkeypatch.setattr("reconbench.metrics.comparison._MAX_PAIRS_PER_BLOCK", 7)
    rng = random.Random(6)
    trees = [random_tree(rng, genes(15)) for _ in range(20)]
    matrix = rb.pairwise(trees, name, species_tree=SPECIES, threads=3)
    assert np.array_equal(matrix, rb.pairwise(trees, name, species_tree=SPECIES, threads=1))
    diagonal = rb.paired(trees[:-1], trees[1:], name, species_tree=SPECIES, threads=2)
    assert np.array_equal(diagonal, matrix.diagonal(1))


def families(metric, rng):
    """Pairs with genes of their own, of a few sizes, some of them unrooted."""
    for family in range(24):
        names = [f"{gene}x{family}" for gene in genes(rng.choice(sizes(metric)[-4:]))]
        pair = [valid(metric, random_tree(rng, names)) for _ in range(2)]
        yield [t.replace(declared_rooted=metric.needs_root or rng.random() < 0.8) for t in pair]


@pytest.mark.parametrize("metric", rb.METRICS.values(), ids=list(rb.METRICS))
def test_many_families_at_once_give_what_each_gives_alone(metric, monkeypatch):
    monkeypatch.setattr("reconbench.metrics.comparison._LEAVES_PER_BATCH", 60)
    pairs = list(families(metric, random.Random(7)))
    options = {"species_tree": SPECIES, "lam": 0.5, "normalize": bool(metric.normaliser)}
    alone = [rb.distance(a, b, metric.name, **options) for a, b in pairs]
    together = rb.paired(*zip(*pairs, strict=True), metric.name, threads=2, **options)
    np.testing.assert_allclose(together, alone)


@every_metric
def test_common_leaves_give_what_pruning_gives(metric, rooted):
    rng, names = random.Random(8), genes(sizes(metric)[-1])
    trees = [
        random_tree(rng, [names[0], *rng.sample(names[1:], n % len(names))])
        for n in (1, 3, 4, 6, 8, 21, 24)
    ]
    trees = [valid(metric, tree) for tree in trees]
    options = {"species_tree": SPECIES, "lam": 0.5, "common_leaves": True}
    matrix = rb.pairwise(trees, metric.name, rooted, **options)
    alone = [[rb.distance(a, b, metric.name, rooted, **options) for b in trees] for a in trees]
    np.testing.assert_allclose(matrix, alone)


def test_a_misspelt_keyword_is_refused():
    (tree,) = rb.parse_trees("((a,b),c);")
    with pytest.raises(TypeError, match="'normalise'"):
        rb.distance(tree, tree, normalise=True)


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("((x,x)S,y)S;", "more than one leaf"),
        ("((x,z)S,w)S;", "differ"),
        ("((x,z),y);", "no events"),
    ],
)
def test_one_bad_family_among_many_is_named(fault, message):
    good = rb.parse_trees("((a,b)S,c)S; ((x,z)S,y)S; ((k,l)S,m)S;")
    with pytest.raises(rb.InputError, match=f"tree 'bad'.*{message}"):
        rb.paired(good, [good[0], *rb.parse_trees(f"bad={fault}"), good[2]], "lrf")
