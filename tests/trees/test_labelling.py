import random
from itertools import combinations

import definitions
import ete3
import pytest
from samples import genes, random_tree, species_tree, tree

import reconbench as rb


def by_reconciliation(given):
    return rb.label_by_reconciliation(given, tree("((a,b),c);"))


@pytest.mark.parametrize(
    ("text", "reconciled", "overlap"),
    [
        ("((a,b),c);", "SS", "SS"),
        ("((a,c),b);", "SD", "SS"),  # only the species tree shows this duplication
        ("((a1,b1),(a2,b2));", "SSD", "SSD"),
        ("((a1,a2),b);", "DS", "DS"),
        ("[&R](a1,a2,b);", "D", "D"),
        ("[&R](a,b,c);", "D", "S"),  # no speciation of this species tree has three daughters
    ],
)
def test_worked_cases(text, reconciled, overlap):
    given = rb.assign_species(tree(text), pattern="^.")
    for label, expected in ((by_reconciliation, reconciled), (rb.label_by_overlap, overlap)):
        assert "".join("-SD"[event] for event in label(given).event if event) == expected


def test_overlap_by_definition():
    rng = random.Random(0)
    for _ in range(40):
        labelled = definitions.labelled(rb.label_by_overlap(random_tree(rng, genes(12), kinds=())))
        for cluster, event in labelled.items():
            parts = definitions.maximal_parts(cluster, labelled)
            species = [{gene[:2] for gene in part} for part in parts]
            assert (event == "duplication") == any(x & y for x, y in combinations(species, 2))


def ete3_events(found):
    kinds = {"S": "speciation", "D": "duplication"}
    return {frozenset(event.in_seqs + event.out_seqs): kinds[event.etype] for event in found}


def test_both_labellings_agree_with_ete3():
    rng = random.Random(1)
    species = ete3.PhyloTree(species_tree().to_newick(), format=1, sp_naming_function=str)
    for _ in range(30):
        given = random_tree(rng, genes(rng.randint(2, 12)), kinds=(), polytomies=0)
        theirs = ete3.PhyloTree(given.to_newick(), sp_naming_function=lambda name: name[:2])
        reconciled = rb.label_by_reconciliation(given, species_tree())
        assert definitions.labelled(reconciled) == ete3_events(theirs.reconcile(species)[1])
        theirs.get_descendant_evol_events()
        assert rb.distance(rb.label_by_overlap(given), rb.from_ete3(theirs), "lrf") == 0


def test_reconciliation_records_the_lca_species():
    given = random_tree(random.Random(2), genes(15))
    recorded = definitions.species_clusters(
        rb.label_by_reconciliation(given, species_tree()), species_tree()
    )
    assert recorded == definitions.species_clusters(given, species_tree(), given=False)


@pytest.mark.parametrize(
    ("species", "gene", "expected"),
    [
        ("(mus,mus_caroli);", "mus_caroli_7", "mus_caroli"),
        ("(mus,rat);", "p53_rat", "rat"),
        ("(HUMAN*-9606,PIG-*9823.pig);", "g[&&NHX:S=PIG]", "PIG"),
        ("(HUMAN*-9606,PIG-*9823.pig);", "g[&&NHX:T=9606]", "HUMAN"),
        ("((1,2)1,3)1;", "g[&&NHX:S=1]", "1"),
    ],
)
def test_finding_a_gene_in_the_species_tree(species, gene, expected):
    assert rb.label_by_reconciliation(tree(f"{gene};"), tree(species)).species[0] == expected


def test_a_map_wins_over_a_pattern_which_wins_over_the_file():
    given = tree("(x_a[&&NHX:S=old],y_b[&&NHX:S=old],z[&&NHX:S=old]);")
    assigned = rb.assign_species(given, {"x_a": "mapped"}, "_(.)")
    assert list(assigned.species) == ["mapped", "b", "old", ""]
