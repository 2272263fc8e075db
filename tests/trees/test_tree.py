import pickle
import random
from itertools import combinations

import definitions
import numpy as np
import pytest
from samples import genes, ladder, random_tree, species_tree, tree

import reconbench as rb
from reconbench.trees.edit import resolve_polytomies
from reconbench.trees.lca import lca_of, lca_table
from reconbench.trees.rooting import root_above


def path_lengths(given):
    edges = list(zip(definitions.node_clusters(given)[:-1], given.length, strict=False))
    return {
        (x, y): sum(length for cluster, length in edges if (x in cluster) != (y in cluster))
        for x, y in combinations(sorted(given.leaf_names), 2)
    }


def random_trees(count, **options):
    rng = random.Random(0)
    return [random_tree(rng, genes(rng.randint(2, 14)), **options) for _ in range(count)]


def test_from_parents_orders_nodes_and_suppresses_unary_ones():
    built = rb.Tree.from_parents([-1, 0, 0, 1], ["", "x", "b", "a"], length=[0, 1, 2, 3])
    assert built.to_newick() == "(a:4.0,b:2.0):0.0;"


@pytest.mark.parametrize("parent", [[-1, -1, 0], [1, 2, 0], [-1, 2, 1], [-1, 0, 7], [-1, 0]])
def test_from_parents_refuses_what_is_no_tree(parent):
    with pytest.raises(rb.InputError):
        rb.Tree.from_parents(parent, "abc")


def test_a_tree_is_immutable_and_pickles():
    original = random_trees(1)[0]
    with pytest.raises(AttributeError):
        original.name = "other"
    with pytest.raises(ValueError, match="read-only"):
        original.parent[0] = 1
    assert pickle.loads(pickle.dumps(original)).to_nhx() == original.to_nhx()


@pytest.mark.parametrize(
    ("text", "rooted"),
    [("(a,b,c);", False), ("(a,b,c)S;", True), ("[&R](a,b,c);", True), ("[&U]((a,b),c);", False)],
)
def test_rooting_is_kept_through_text_and_pruning(text, rooted):
    given = tree(text)
    copies = given, tree(given.to_newick()), tree(given.to_nhx()), rb.prune(given, "ac")
    assert [copy.rooted for copy in copies] == [rooted] * 4


def test_lca_table():
    for given in (random_tree(random.Random(1), genes(70)), ladder(genes(40))):
        below, table = definitions.node_clusters(given), lca_table(given.parent)
        for x, y in combinations(range(len(below)), 2):
            found = lca_of(given.parent, table, y, x)
            assert below[found] == definitions.lowest_over(below[x] | below[y], below)


def test_pruning_keeps_path_lengths_and_the_events_of_ancestors():
    rng = random.Random(2)
    for given in random_trees(40):
        kept = set(rng.sample(given.leaf_names, rng.randint(1, len(given.leaves))))
        pruned, events = rb.prune(given, kept), definitions.labelled(given)
        assert definitions.clusters(pruned) == {
            c & kept for c in definitions.clusters(given) if c & kept
        }
        assert path_lengths(pruned).items() <= path_lengths(given).items()
        for cluster, event in definitions.labelled(pruned).items():
            assert event == events[definitions.lowest_over(cluster, events)]
    with pytest.raises(rb.InputError, match="no leaf 'nobody'"):
        rb.prune(given, ["nobody"])


def test_midpoint_root_halves_the_longest_path():
    for given in random_trees(60, kinds=()):
        rooted = rb.root_at_midpoint(given)
        assert path_lengths(rooted) == pytest.approx(path_lengths(given))
        edges = list(zip(definitions.node_clusters(rooted)[:-1], rooted.length, strict=False))
        heights = [sum(x for cluster, x in edges if name in cluster) for name in given.leaf_names]
        assert max(heights) == pytest.approx(max(path_lengths(given).values()) / 2)


def test_rooting_by_duplications_finds_the_fewest():
    def duplications(rooted):
        return (rb.label_by_reconciliation(rooted, species_tree()).event == 2).sum()

    for given in random_trees(25, kinds=(), polytomies=0):
        fewest = min(duplications(root_above(given, node)) for node in range(len(given.parent) - 1))
        assert duplications(rb.root_by_duplications(given, species_tree())) == fewest


def test_outgroup_rooting_moves_support_values_with_their_branches():
    given = tree("(((a,b)70,c)80,d,(e,f)90);")
    assert rb.root_on_outgroup(given, "a").to_newick() == "(a,(b,(c,(d,(e,f)90)80)70));"
    assert rb.root_on_outgroup(given, "def").to_newick() == "(((a,b)70,c)80,(d,(e,f)90)80);"
    with pytest.raises(rb.InputError, match="no branch separates"):
        rb.root_on_outgroup(given, "ad")


def test_resolving_polytomies_only_adds_clusters():
    for given in random_trees(20, polytomies=0.7):
        resolved = resolve_polytomies(given, np.random.default_rng(0))
        assert len(resolved.parent) == 2 * len(given.leaves) - 1
        assert definitions.clusters(resolved) >= definitions.clusters(given)


def test_nothing_recurses_on_a_deep_ladder():
    deep = ladder(genes(20_000))
    rerooted = rb.root_at_midpoint(tree(deep.to_nhx()))
    assert rb.distance(deep, rb.label_by_overlap(rerooted, species_tree()), rooted=False) == 0
