import random

import definitions
import dendropy
import pytest
from pylabeledrf.computeLRF import computeELRF, computeLRF
from samples import EVENTS, genes, random_pairs, random_tree, shuffled, tree

import reconbench as rb
from reconbench.metrics import edit_paths
from reconbench.metrics.distances.elrf_exact import Bounds

rootings = pytest.mark.parametrize("rooted", [True, False])


def replayed(found):
    """Its first tree after its edits, each of which must be one of ELRF's."""
    current = definitions.labelled(found.a)
    for edit in found.edits:
        node = definitions.lowest_over(set(edit.leaves), current)
        assert edit.event_above is None
        if edit.action == "relabel":
            assert current[node] != edit.event
            current[node] = edit.event
        elif edit.action == "delete":
            assert (
                current.pop(node) == current[definitions.lowest_over(node, current)] == edit.event
            )
        else:
            parts = definitions.maximal_parts(node, current)
            gathered = [part for part in parts if not part.isdisjoint(edit.leaves)]
            has_one_more = found.rooted or len(node) < len(found.a.leaves)
            assert 2 <= len(gathered) <= len(parts) + has_one_more - 2
            assert current[node] == edit.event
            current[frozenset().union(*gathered)] = edit.event
    return current


def check_script(a, b, rooted):
    found = rb.explain(a, b, "elrf_upper", rooted)
    assert len(found.edits) == found.value == sum(island.cost for island in found.islands)
    assert replayed(found) == definitions.labelled(found.b)
    for shown, given in ((found.a, a), (found.b, b)):
        assert definitions.labelled(shown, rooted) == definitions.labelled(given, rooted)


def fewest_edits(a, b, rooted):
    """By search from both ends, over every edit."""
    frontiers = [{frozenset(definitions.labelled(one, rooted).items())} for one in (a, b)]
    seen, steps = [set(one) for one in frontiers], 0
    while seen[0].isdisjoint(seen[1]):
        side, steps = len(frontiers[1]) < len(frontiers[0]), steps + 1
        near = (
            t for state in frontiers[side] for t in definitions.edits(dict(state), EVENTS, True)
        )
        frontiers[side] = {frozenset(one.items()) for one in near} - seen[side]
        seen[side] |= frontiers[side]
    return steps


@rootings
def test_the_bounds_alone_equal_exhaustive_search(rooted, monkeypatch):
    monkeypatch.setattr("reconbench.metrics.distances.elrf_exact.MAX_SEARCH_LEAVES", 0)
    for sizes, count in (([4, 5], 100), ([6], 30), ([7], 8 if rooted else 20)):
        for a, b in random_pairs(count, sizes, seed=3, polytomies=0.2):
            bounds = Bounds(a, b, rooted)
            assert bounds.lower == bounds.upper == fewest_edits(a, b, rooted)


@rootings
def test_scripts_are_legal_and_as_long_as_the_upper_bound(rooted):
    for a, b in random_pairs(100, [3, 4, 5, 7, 10, 16, 30], polytomies=0.15):
        check_script(a, b, rooted)
        assert rb.distance(a, b, "lrf", rooted) <= rb.distance(a, b, "elrf_lower", rooted)


def test_the_last_resort_of_small_trees_gives_a_script_too(monkeypatch):
    monkeypatch.setattr(edit_paths, "EFFORT", 0)
    for a, b in random_pairs(40, [5], polytomies=0):
        assert rb.distance(a, b, "elrf_exact") == fewest_edits(a, b, True)
        check_script(a, b, True)


def figure_3():
    """Three arms of six nodes whose labels alternate, against other arms of one label.

    Only the first arm's edge to the centre is in both trees.
    """

    def arm(leaves, labels):
        text = leaves[0]
        for leaf, label in zip(leaves[1:], labels, strict=False):
            text = f"({text},{leaf}){label}"
        return text

    x, y, z = ([f"{letter}{number}" for number in range(7)] for letter in "xyz")
    mixed = ",".join(arm(leaves, "SDSDSD") for leaves in (x, y, z))
    others = x[::-1], [z[0], *y[:0:-1]], [y[0], *z[:0:-1]]
    return tree(f"[&U]({mixed})S;"), tree(f"[&U]({','.join(arm(o, 'SSSSSS') for o in others)})S;")


def test_figure_3_where_contracting_a_shared_edge_pays():
    a, b = figure_3()
    assert [rb.distance(a, b, name) for name in ("rf", "elrf", "elrf_exact")] == [34, 43, 42]
    check_script(a, b, False)


def test_figure_6_where_an_early_extension_pays():
    """As there, contracting all before extending takes 6 edits, and 5 suffice."""
    a, b = tree("[&U](((c,e)D,b)D,d,a)S;"), tree("[&U]((e,b)D,(a,c)S,d)S;")
    assert rb.distance(a, b, "elrf") == 6
    actions = [edit.action for edit in rb.explain(a, b, "elrf_exact", False).edits]
    assert fewest_edits(a, b, False) == len(actions) == 5
    assert "delete" in actions[actions.index("insert") :]


def test_edited_trees_of_real_size_are_solved():
    (start,) = rb.random_trees(182, duplication=0.1, seed=1)
    for seed in range(10):
        edited = rb.random_edits(start, 100, model="elrf", seed=seed)
        assert rb.distance(start, edited, "elrf_exact") <= 100


@rootings
def test_an_open_interval_is_refused_and_depends_on_nothing_but_the_trees(rooted, monkeypatch):
    monkeypatch.setattr(edit_paths, "EFFORT", 20_000)
    rng = random.Random(4)
    a, b = (random_tree(rng, genes(60), polytomies=0) for _ in range(2))
    bounds = Bounds(a, b, rooted)
    with pytest.raises(rb.InputError, match=f"between {bounds.lower} and {bounds.upper}"):
        rb.distance(a, b, "elrf_exact", rooted)
    again = Bounds(shuffled(rng, b), shuffled(rng, a), rooted)
    assert (again.lower, again.upper) == (bounds.lower, bounds.upper)


def peer(function, *texts):
    taxa = dendropy.TaxonNamespace()
    spelt = (text.replace("S", "speciation").replace("D", "duplication") for text in texts)
    return function(
        *(dendropy.Tree.get(data=t, schema="newick", taxon_namespace=taxa) for t in spelt)
    )


@pytest.mark.filterwarnings("ignore:New seed_node")
def test_how_pylabeledrf_differs():
    # One flip and one contraction; it charges a second flip.
    a, b = "[&U](((a,b)D,c)S,d,e)S;", "[&U]((a,b,c)S,d,e)S;"
    assert (rb.distance(tree(a), tree(b), "elrf"), peer(computeELRF, a, b)) == (2, 3)
    # Unmarked Newick is unrooted there, so the root's event is not seen.
    a, b = "((a,b)S,(c,d)S)D;", "((a,b)S,(c,d)S)S;"
    assert (rb.distance(tree(a), tree(b), "lrf"), peer(computeLRF, a, b)) == (1, 0)
    assert rb.distance(tree(a), tree(b), "lrf", rooted=False) == 0
