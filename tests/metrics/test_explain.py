import random

import definitions
import pytest
from matplotlib.image import imread
from samples import genes, random_pairs, random_tree, species_tree, tree

import reconbench as rb
from reconbench.reporting.explanation import save_explanation

SIZES = [1, 2, 3, 4, 6, 9, 20, 40]


def replay(start, edits):
    """Apply edits to a tree given as cluster -> label, checking that each is one legal edit."""
    current = dict(start)
    for edit in edits:
        node = definitions.lowest_over(set(edit.leaves), current)
        if edit.action == "relabel":
            assert current[node] != edit.event
            current[node] = edit.event
        elif edit.action == "delete":
            label = current.pop(node)
            above = definitions.lowest_over(node, current)
            assert edit.event in (label, current[above])
            current[above] = edit.event
        else:
            parts = definitions.maximal_parts(node, current)
            gathered = [part for part in parts if not part.isdisjoint(edit.leaves)]
            assert 2 <= len(gathered) < len(parts)
            current[frozenset().union(*gathered)] = edit.event
            if edit.event_above:
                assert edit.event == current[node]
                current[node] = edit.event_above
    return current


@pytest.mark.parametrize("rooted", [True, False])
@pytest.mark.parametrize("kinds", ["xy", "wxyz"])
def test_the_script_turns_a_into_b_in_lrf_steps(kinds, rooted):
    actions = set()
    for a, b in random_pairs(120, SIZES[2:], kinds=kinds):
        found = rb.explain(a, b, "lrf", rooted)
        assert len(found.edits) == found.value == definitions.lrf(a, b, rooted)
        for shown, given in ((found.a, a), (found.b, b)):
            assert definitions.labelled(shown, rooted) == definitions.labelled(given, rooted)
        assert replay(definitions.labelled(found.a), found.edits) == definitions.labelled(found.b)
        actions |= {(edit.action, bool(edit.event_above)) for edit in found.edits}
    assert len(actions) == 4


@pytest.mark.parametrize("rooted", [True, False])
@pytest.mark.parametrize("metric", ["lrf", "elrf"])
def test_islands_add_up(metric, rooted):
    for a, b in random_pairs(80, SIZES):
        found = rb.explain(a, b, metric, rooted)
        assert sum(island.cost for island in found.islands) == rb.distance(a, b, metric, rooted)


def test_shares_add_up_and_name_the_match():
    options = {"species_tree": species_tree(), "alpha": 0.25}
    for a, b in random_pairs(60, SIZES):
        shares = rb.explain(a, b, "plr", **options).shares
        assert sum(share.cost for share in shares) == rb.distance(a, b, "plr", **options)
        for share in shares:
            own, other = map(definitions.node_clusters, (a, b) if share.tree == "A" else (b, a))
            assert other[share.match] == definitions.lowest_over(own[share.node], other)


def test_the_figure_grows_with_the_tree_and_takes_any_name(tmp_path):
    rng, heights = random.Random(0), []
    for count in (4, 40):
        names = ["'$x^{'", *genes(count)]
        a, b = (random_tree(rng, names, kinds=("$a^{", "S")) for _ in range(2))
        save_explanation(rb.explain(a, b), tmp_path / "pair.png", ("$_$", "B"))
        heights.append(len(imread(tmp_path / "pair.png")))
    assert heights[1] > 2 * heights[0]


def test_command(cli, tmp_path):
    (tmp_path / "a").write_text("(((a,b)S,c)D,d)S;")
    (tmp_path / "b").write_text("(((a,b)S,c)D,d)S; ((a,(b,c)S)S,d)D;")
    files = tmp_path / "a", tmp_path / "b"
    assert "--trees" in cli("explain", *files).stderr
    result = cli("explain", *files, "--trees", 1, 2, "--figure", tmp_path / "pair.svg")
    assert "lrf = 3 (4 leaves, rooted)" in result.stdout
    assert "3. relabel (a, d) as duplication" in result.stdout
    assert "<svg" in (tmp_path / "pair.svg").read_text()
    refused = cli("explain", *files, "--trees", 1, 2, "--figure", tmp_path / "pair.doc")
    assert (refused.exit_code, refused.stdout) == (1, "")


def test_other_metrics_are_refused():
    with pytest.raises(rb.InputError, match="Choose from lrf, elrf"):
        rb.explain(tree("(a,b);"), tree("(a,b);"), "grf")
