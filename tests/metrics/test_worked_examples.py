"""Values that the papers, or their errata, work out."""

import math
import random

import pytest
from samples import random_tree, species_tree, tree

import reconbench as rb


def reconciled(text, species):
    """Genes are named after their species; inner names are events."""
    return rb.assign_species(tree(text), pattern="^.").replace(species_tree=tree(species))


@pytest.mark.parametrize(("n", "expected"), [(4, 2 / 7), (5, 7 / 24), (8, 11 / 35)])
def test_grf_of_a_ladder_and_its_top_edge_contracted(n, expected):
    rest = "".join(f"({leaf}," for leaf in range(3, n)) + str(n) + ")" * (n - 3)
    assert rb.distance(tree(f"(1,(2,{rest}));"), tree(f"(1,2,{rest});"), "grf", True) == expected


def test_grf_equidistant_triplet_that_rf_tells_apart():
    first, *others = rb.parse_trees(
        "(2,(3,(4,(5,(1,6))))); ((2,6),(3,(5,(1,4)))); ((1,6),(4,(5,(2,3))));"
    )
    assert [rb.distance(first, other, "grf") for other in others] == [17 / 11, 17 / 11]
    assert [rb.distance(first, other, "rf_jaccard") for other in others] == [8 / 15, 3 / 7]


@pytest.mark.parametrize("lam", [0, 0.5, 1])
def test_kc(lam):
    a, b = tree("((A:.5,B:.5):1,C:1);"), tree("(A:2,(B:2,C:2):1);")
    assert rb.distance(a, b, "kc", lam=lam) == pytest.approx(math.sqrt(5.5 * lam**2 + 2))


def test_hp_can_be_below_its_bound():
    a, b = tree("((4,5),((2,3),1));"), tree("(((2,3),4),(1,5));")
    assert (rb.distance(a, b, "hp"), rb.distance(a, b, "hp_bound")) == (4, 6)


def test_hp_bound_takes_one_cluster_a_block():
    # Both have rank 19. Below both is ((((a,b),(c,d)),((e,f),(g,h))),x,y), of rank 17, which
    # would give 4; but it has two clusters in one block, and without that the best rank is 16.
    block = "((a,b),(c,d),(e,f),(g,h))"
    assert rb.distance(tree(f"(({block},x),y);"), tree(f"(({block},y),x);"), "hp_bound") == 6


def test_plr_figure_1():
    species = "((a,b),(c,d));"
    one, other = reconciled("((a,b)S,(c,d)D)S;", species), reconciled("(((a,b)D,c)S,d)D;", species)
    assert (rb.distance(one, other, "plr_path"), rb.distance(one, other, "plr_label")) == (1, 4)
    assert rb.distance(one, other, "plr", alpha=0.5) == 2.5


def test_plr_reaches_the_diameter_of_theorem_8():
    rng = random.Random(0)
    for count in (2, 3, 8, 30):
        names = [f"x{number}" for number in range(count)]
        species = random_tree(rng, names, kinds=(), polytomies=0)
        species = species.rebuilt(
            species.parent, names=[name or f"n{node}" for node, name in enumerate(species.names)]
        )
        low = rb.label_by_reconciliation(species, species)
        high = low.rebuilt(
            low.parent,
            event=2 * low.event,
            species=[name if name in names else species.names[-1] for name in species.names],
        )
        depths = int(species.depth[~species.is_leaf].sum())
        for alpha in (0, 0.25, 1):
            options = {"species_tree": species, "alpha": alpha}
            diameter = 2 * alpha * depths + (1 - alpha) * (2 * count - 2)
            assert rb.distance(low, high, "plr", **options) == diameter
            assert rb.distance(low, high, "plr", normalize=True, **options) == (diameter > 0)


@pytest.mark.parametrize("alpha", [0, 0.5, 0.9])
def test_plr_breaks_the_triangle_inequality(alpha):
    copies, species = range(12), "((a,b),c);"
    pairs = [(f"(a{k}x,b{k}x)S", f"(a{k}y,b{k}y)S") for k in copies]
    nested = reconciled("((" + ",".join(f"({x},{y})D" for x, y in pairs) + ")D,c)S;", species)
    flat = reconciled("((" + ",".join(f"{x},{y}" for x, y in pairs) + ")D,c)S;", species)
    a_genes, b_genes = (",".join(f"{s}{k}x,{s}{k}y" for k in copies) for s in "ab")
    sorted_out = reconciled(f"((({a_genes})D,({b_genes})D)S,c)S;", species)

    def plr(a, b):
        return rb.distance(a, b, "plr", alpha=alpha)

    assert plr(nested, sorted_out) > plr(nested, flat) + plr(flat, sorted_out)


def test_ldr_form_forgets_the_order_of_duplications_in_one_species():
    one = reconciled("(((a1,a2)D,a3)D,(b1,b2)D)S;", "(a,b);")
    other = reconciled("((a1,(a2,a3)D)D,(b1,b2)D)S;", "(a,b);")
    assert [rb.distance(one, other, "lrf", ldr=ldr) for ldr in (False, True)] == [2, 0]
    across_species = reconciled("(((a1,a2)D,(b1,b2)D)S,a3)D;", "(a,b);")
    assert rb.distance(one, across_species, "rf", ldr=True) == 3


def test_plr_normalisers():
    species = species_tree()  # 5 species, height 3, diameter 5
    one, other = tree("((s0_1,s1_1)S,(s0_2,s3_1)S)D;"), tree("((s0_1,s0_2)D,(s1_1,s3_1)S)D;")
    options = {"species_tree": species, "alpha": 0.5}

    def divisor(a, normalize):
        plain = rb.distance(a, other, "plr", **options)
        return pytest.approx(plain / rb.distance(a, other, "plr", normalize=normalize, **options))

    assert divisor(one, True) == 2 * 3 * (0.5 * 3 + 0.5)
    assert divisor(one, "parle") == 2 * 0.5 * 3 * 3 + 2 * 0.5 * 3
    assert divisor(tree("((s0_1,s1_1)S,(s0_2,s3_1)transfer)D;"), True) == 2 * 3 * (0.5 * 5 + 0.5)
    default = rb.distance(one, other, "plr", species_tree=species)
    assert default == rb.distance(one, other, "plr", species_tree=species, alpha=0.2)


@pytest.mark.parametrize("alpha", [0, 0.25, 0.5, 0.9])
def test_plr_breaks_the_triangle_inequality_on_binary_trees_too(alpha):
    texts = "(b1,(a1,(a2,b2)D)D)D;", "(b2,(b1,(a1,a2)D)D)D;", "(b1,(b2,(a1,a2)D)S)D;"
    matrix = rb.pairwise([reconciled(text, "(a,b);") for text in texts], "plr", alpha=alpha)
    assert [matrix[0, 1], matrix[1, 2], matrix[0, 2]] == pytest.approx(
        [alpha, 1 - alpha, 3 - 2 * alpha]
    )


def test_plr_one_way_weighted_and_with_species_that_differ():
    species = "((a:1,b:1):2.5,(c:1,d:1):4);"
    one, other = reconciled("((a,b)S,(c,d)D)S;", species), reconciled("(((a,b)D,c)S,d)D;", species)
    assert rb.pairwise([one, other], "plr_one_way", alpha=0.5).tolist() == [[0, 1.5], [1, 0]]
    assert rb.distance(one, other, "plr_weighted", alpha=1) == 4
    with pytest.raises(rb.InputError, match="needs a length"):
        rb.distance(one, other, "plr_weighted", species_tree=tree("((a,b),(c,d));"))

    moved = rb.assign_species(one, {"a": "a", "b": "b", "c": "d", "d": "d"})
    with pytest.raises(rb.InputError, match="species_may_differ=True"):
        rb.distance(one, moved, "plr_path")
    # Both ways: the gene is two edges off, and its parent one.
    assert rb.distance(one, moved, "plr_path", species_may_differ=True) == 6


def test_rf_on_overlapping_taxa():
    # As in the GRF paper's Figure 1: 19 clusters each, and only 9 leaves and one cherry in common.
    a = tree("(1,(2,(5,(6,((3,(4,7)),(8,(9,10)))))));")
    b = tree("(1,(4,(11,((8,(3,7)),(6,(5,(9,10)))))));")
    assert rb.distance(a, b, "rf", overlapping=True) == 18
    assert rb.distance(a, b, "rf_jaccard", overlapping=True) == 9 / 14
    with pytest.raises(rb.InputError, match="differ"):
        rb.distance(a, b, "rf")


def test_unrooted_kc_roots_both_trees_on_one_leaf():
    a, b = tree("((a:1,b:2):1,(c:1,d:3):1);"), tree("(c:1,a:4,(b:1,d:1):2);")
    for lam in (0, 0.5):
        rooted = [rb.root_on_outgroup(one, ["a"]) for one in (a, b)]
        assert rb.distance(a, b, "kc_unrooted", lam=lam) == rb.distance(*rooted, "kc", lam=lam) > 0
