"""Gene families from AsymmeTree, against what the model implies."""

import random

import numpy as np
import pytest

import reconbench as rb
from reconbench.pipeline.config import load_config
from reconbench.simulate.families import FamilySimulator, Model
from reconbench.trees.events import DUPLICATION

DEFAULTS = load_config({})["taxon_sampling"]["simulation"] | {"sequence_length": 5}


def simulator(species=8, **changes):
    return FamilySimulator(species, Model(**DEFAULTS | changes), seed=1)


def test_without_duplication_or_loss_the_gene_tree_is_the_species_tree():
    source = simulator(duplication_rate=0, loss_rate=0)
    tree = source.family(1).tree
    assert tree.leaf_names == tuple(f"{name}_1" for name in source.species_tree.leaf_names)
    assert tree.parent.tolist() == source.species_tree.parent.tolist()
    assert tree.length[:-1] == pytest.approx(source.species_tree.length[:-1])


def test_without_loss_reconciliation_recovers_the_true_events():
    source = simulator(duplication_rate=0.8, loss_rate=0)
    trees = [source.family(seed).tree for seed in range(10)]
    assert any(DUPLICATION in tree.event for tree in trees)
    for tree in trees:
        reconciled = rb.label_by_reconciliation(tree, source.species_tree)
        assert reconciled.event.tolist() == tree.event.tolist()


def test_losses_go_unhindered():
    """Each species keeps the gene with probability exp(-rate * height), so some families die."""
    source = simulator(duplication_rate=0, loss_rate=1.5)
    families = [source.family(seed) for seed in range(300)]
    kept = [len(family.sequences) / 8 for family in families]
    assert np.mean(kept) == pytest.approx(np.exp(-1.5), abs=3 * np.std(kept) / np.sqrt(300))
    assert {0, 1 / 8} <= set(kept)
    for tree, sequences in families:
        assert (tree.leaf_names if tree else ()) == tuple(sequences)


def test_a_family_depends_on_its_seed_alone():
    first, second = (simulator(sequence_length=30, loss_rate=0) for _ in range(2))
    second.family(7)
    random.seed(3)
    before = random.getstate()
    a, b = first.family(2**62), second.family(2**62)
    assert (a.tree.to_nhx(), a.sequences) == (b.tree.to_nhx(), b.sequences)
    assert a.sequences != first.family(7).sequences
    assert random.getstate() == before


@pytest.mark.parametrize("rate", ["insertion_rate", "deletion_rate"])
def test_indels_change_the_length_and_leave_no_gene_empty(rate):
    source = simulator(**{"insertion_rate": 0, "deletion_rate": 0, rate: 0.5})
    lengths = [len(row) for seed in range(10) for row in source.family(seed).sequences.values()]
    if rate == "insertion_rate":
        assert min(lengths) >= 5 < max(lengths)
    else:
        assert min(lengths) == 1 and max(lengths) <= 5
