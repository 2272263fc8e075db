"""What a method sees of a simulation says nothing of the true trees."""

import random
from collections import Counter

import numpy as np
import pytest
from samples import shuffled, tree

import reconbench as rb
from reconbench.pipeline.config import load_config
from reconbench.simulate.blinding import Blinding
from reconbench.simulate.families import FamilySimulator, SimulatedFamily
from reconbench.simulate.parameters import Simulation
from reconbench.simulate.species_trees import wrong_species_tree


def test_names_and_order_are_the_same_for_every_true_tree_of_the_genes():
    """Each of the three trees of three copies is as likely as another, given what is shown."""
    true = tree("((a_1[&&NHX:S=a],a_2[&&NHX:S=a]),a_3[&&NHX:S=a]);")
    sequences = {"a_1": "K", "a_2": "K", "a_3": "M"}
    blinding, outside = Blinding(tree("(a,b)r;"), 1), Counter()
    for seed in range(300):
        shown = blinding.family(SimulatedFamily(true, sequences, lambda: sequences), seed)
        assert list(shown.sequences) == list(shown.alignment()) == sorted(shown.sequences)
        outside[list(shown.sequences.values()).index("M")] += 1
    assert len(outside) == 3 and min(outside.values()) > 75


def test_the_family_is_the_same_under_its_new_names():
    changes = {"sequence_length": 30, "transfer_rate": 0.5}
    source = FamilySimulator(
        9, Simulation(**load_config({})["taxon_sampling"]["simulation"] | changes), 1
    )
    blinding = Blinding(source.species_tree, 1)
    for seed in range(10):
        true = source.family(seed)
        shown = blinding.family(true, seed)
        assert sorted(true.sequences.values()) == sorted(shown.sequences.values())
        if true.tree:
            sides = (true.tree, source.species_tree), (shown.tree, blinding.species_tree)
            before, after = ([(e.event, len(e.genes)) for e in rb.events(*one)] for one in sides)
            assert sorted(before) == sorted(after)


def test_another_simulator_leaves_none_of_its_names():
    species_tree = tree("((n3,n4)n1,n2)n0;")
    genes = rb.label_by_reconciliation(tree("((n3_g1,n4_g2),n2_g3);"), species_tree)
    family = SimulatedFamily(genes.replace(species_tree=species_tree), {})
    blinding = Blinding(species_tree, 1)
    shown = blinding.family(family, 1).tree
    assert sorted(shown.leaf_names) == ["S001_1", "S002_1", "S003_1"]
    assert shown.species_tree is None and not rb.events(shown, blinding.species_tree)


@pytest.mark.parametrize("seed", range(5))
def test_a_wrong_species_tree_is_dated_anew_and_named_by_its_own_shape(seed):
    true = FamilySimulator(19, Simulation(**load_config({})["taxon_sampling"]["simulation"]), 1)
    wrong = wrong_species_tree(true.species_tree, 0.5, seed=seed)
    depth = np.zeros(len(wrong.parent))
    for node in range(len(depth) - 2, -1, -1):
        depth[node] = depth[wrong.parent[node]] + wrong.length[node]
    assert np.ptp(depth[wrong.leaves]) < 1e-9 and (wrong.length[:-1] > 0).all()
    inner = np.flatnonzero(~wrong.is_leaf)
    assert [wrong.names[node] for node in inner] == [f"wrong_{node}" for node in inner]
    turned = shuffled(random.Random(seed), wrong)
    assert wrong_species_tree(turned, 0).leaf_names == wrong.leaf_names
