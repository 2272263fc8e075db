import pickle
import random
from collections import Counter

import pytest
from histories import SPECIES_NEWICK, random_history
from samples import tree

import reconbench as rb
from reconbench.formats.recphyloxml_writing import recphyloxml_lines

SPECIES = tree(SPECIES_NEWICK)


def events_of(one, species=None):
    return Counter((*event[:3], frozenset(event.genes)) for event in rb.events(one, species))


def test_events_are_those_of_the_history_and_survive_every_copy():
    rng, hops = random.Random(0), 0
    for _ in range(150):
        text, expected = random_history(rng)
        read = tree(text)
        hops += sum(len(read.hops(node)) for node in range(len(read.parent)))
        assert events_of(read) == Counter(expected)
        for copy in (
            tree(read.to_nhx()),
            tree("\n".join(recphyloxml_lines([read]))),
            pickle.loads(pickle.dumps(read)),
            rb.from_ete3(rb.to_ete3(read)),
            rb.from_dendropy(rb.to_dendropy(read)),
        ):
            assert events_of(copy, SPECIES) == Counter(expected)
    assert hops > 50


def test_writing_adds_no_transfer_to_a_node_with_no_event():
    (read,) = rb.parse_trees(
        "#ALEml using ALE v0.1\nS:\t((a:1,b:1)1:1,c:2)2;\n\nInput ale from:\tfam.ale\n"
        "reconciled G:\t((a_1:1,c_1@0|c:1)@0|a:1,b_1:1).1:0;\n"
        "# of\t Duplications\tTransfers\tLosses\tSpeciations\nTotal \t0\t1\t0\t1\n"
    )
    assert events_of(tree("\n".join(recphyloxml_lines([read])))) == events_of(read)


def test_pruning_turns_a_transfer_into_a_hop_or_into_nothing():
    whole = rb.reconcile(tree("((a_1,d_1),(b_1,c_1));"), SPECIES, "dtl")
    assert rb.events(whole) == [("transfer", "a", "d", ("d_1",))]
    assert rb.events(rb.prune(whole, ["a_1", "b_1", "c_1"])) == []
    assert [e[:3] for e in rb.events(rb.prune(whole, ["d_1", "b_1", "c_1"]))] == [
        ("transfer", "a", "d"),
        ("loss", "a", ""),
    ]


def test_scores_by_each_match_against_counting():
    rng = random.Random(1)
    for _ in range(40):
        a = tree(random_history(rng)[0])
        b = rb.reconcile(a, SPECIES, "dtl")
        for kind in ("duplication", "transfer", "loss"):
            for match, part in (
                ("place", slice(1, 3)),
                ("genes", slice(3, 4)),
                ("both", slice(1, 4)),
                ("donor", slice(1, 2)),
                ("recipient", slice(2, 3) if kind == "transfer" else slice(1, 2)),
            ):
                true, inferred = (
                    Counter(e[part] for e in events_of(one).elements() if e[0] == kind)
                    for one in (a, b)
                )
                found = rb.explain(a, b, f"{kind}_recall", match=match)
                both = true & inferred
                assert Counter(finding.status for finding in found.events) == +Counter(
                    found=both.total(),
                    missed=(true - both).total(),
                    false=(inferred - both).total(),
                )
                assert (
                    found.value == both.total() / true.total()
                    if true
                    else found.value != found.value
                )


def test_leaves_may_differ_unless_genes_are_matched():
    a, b = tree("((a_1,a_2)D,b_1)S;"), tree("((a_7,a_8)D,c_1)S;")
    for match in ("place", "donor", "recipient"):
        assert rb.distance(a, b, "duplication_f1", species_tree=SPECIES, match=match) == 1
    with pytest.raises(rb.InputError, match="differ"):
        rb.distance(a, b, "duplication_f1", species_tree=SPECIES, match="genes")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("((a_1,b_1),d_1)S;", "the ancestor of 'a_1' and 'b_1' has no event"),
        ("((b_1,c_1)[&&NHX:D=N:S=x],d_1)S;", "'b_1' and 'c_1' is a speciation in 'x', but two"),
        ("((a_1,d_1)[&&NHX:D=Y:S=x],e_1)D;", "'a_1' and 'd_1' is in species 'x', but its child"),
        ("((a_1,b_1)[&&NHX:D=Y:S=q],e_1)D;", "'q' of the ancestor of 'a_1' and 'b_1'"),
    ],
)
def test_an_invalid_reconciliation_names_the_node(text, message):
    with pytest.raises(rb.InputError, match=message):
        rb.events(tree(text), SPECIES)


def test_a_hidden_transfer_is_a_notice_and_no_event(caplog):
    hidden = tree("(b_1[&&NHX:S=b:H=N],e_1[&&NHX:S=e:H=N])[&&NHX:S=z:D=N:H=N];")
    assert rb.events(hidden, SPECIES) == []
    assert "does not show" in caplog.text
