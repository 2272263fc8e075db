import math
from collections import Counter

import definitions
import numpy as np
import pytest
from samples import species_tree, tree
from scipy.stats import chisquare

import reconbench as rb
from reconbench.simulate.uniform import all_trees


def fits(observed, probabilities):
    assert observed.keys() == probabilities.keys()
    expected = [
        observed.total() * probabilities[key] / sum(probabilities.values()) for key in observed
    ]
    return chisquare(list(observed.values()), expected).pvalue > 0.001


def shape(given):
    return frozenset(definitions.labelled(given).items())


def test_uniform_trees_are_uniform():
    every = dict.fromkeys(map(shape, all_trees(5)), 1)
    assert len(every) == 105
    assert fits(Counter(map(shape, rb.random_trees(5, 5000, seed=0))), every)


@pytest.mark.parametrize(("model", "edges"), [("lrf", 3), ("elrf", 2)])
def test_edits_follow_their_probabilities(model, edges):
    start, rng = tree("(((a,b)S,c,d)S,(e,f)D)S;"), np.random.default_rng(0)
    grown = Counter(
        len(rb.random_edits(start, 1, model=model, seed=rng).parent) - len(start.parent)
        for _ in range(1500)
    )
    assert fits(grown, {0: 0.3, -1: 0.7 * edges / (edges + 1), 1: 0.7 / (edges + 1)})


@pytest.mark.parametrize("rooted", [True, False])
@pytest.mark.parametrize(("model", "metric"), [("lrf", "lrf"), ("elrf", "elrf_exact")])
def test_the_distance_never_exceeds_the_edits(model, metric, rooted):
    for seed, start in enumerate(rb.random_trees(6, 40, duplication=0.5, seed=1)):
        edited = rb.random_edits(
            start, edits := 1 + seed % 4, model=model, rooted=rooted, seed=seed
        )
        assert (edits == 1) <= rb.distance(start, edited, metric, rooted) <= edits


def test_reconciliations_are_valid():
    species = species_tree()
    for made in rb.random_reconciliations(species, (1, 4), 20, seed=0):
        mapped = definitions.species_clusters(made, species)
        assert mapped == definitions.species_clusters(made, species, given=False)
        forced = rb.label_by_reconciliation(made, species).event == 2
        assert (made.event[forced] == 2).all()
        assert len(made.parent) == 2 * len(made.leaves) - 1


def test_reconciliations_follow_their_probabilities():
    made = rb.random_reconciliations(tree("((A,B),C);"), 1, 4000, speciation=0.8, seed=0)
    first_joins = Counter(
        ("".join(sorted(gene[0] for gene in cluster)), event)
        for one in made
        for cluster, event in definitions.labelled(one).items()
        if len(cluster) == 2
    )
    expected = {
        (pair, event): math.exp(-0.7 * edges) * chance
        for pair, edges in (("AB", 2), ("AC", 3), ("BC", 3))
        for event, chance in (("speciation", 0.8), ("duplication", 0.2))
    }
    assert fits(first_joins, expected)


def test_commands_are_seeded(cli, tmp_path):
    cli("simulate", "species-tree", 6, "--seed", 1, "-o", tmp_path / "species")
    cli("simulate", "trees", 20, "--duplication", 0.3, "--seed", 1, "-o", tmp_path / "tree")
    for arguments in (
        ("trees", 12),
        ("edits", tmp_path / "tree", "--edits", 3),
        ("reconciliations", tmp_path / "species"),
    ):
        runs = [
            cli("simulate", *arguments, "--count", 2, "--seed", seed).stdout for seed in (1, 1, 2)
        ]
        assert runs[0] == runs[1] != runs[2]
        assert len(rb.parse_trees(runs[0])) == 2
