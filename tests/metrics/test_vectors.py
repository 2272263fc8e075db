"""Every column of the reference vectors."""

from fractions import Fraction

import pytest
from samples import tree

import reconbench as rb


@pytest.mark.parametrize(
    "column",
    [
        *("rf", "lrf", "elrf", "grf", "cm", "cd", "kc", "hp", "elrf_exact"),
        *("rf_unrooted", "lrf_unrooted", "elrf_unrooted", "grf_unrooted"),
    ],
)
def test_pairs(vectors, column):
    metric = column.removesuffix("_unrooted")
    filled = [row for row in vectors("pairs.tsv") if row[column]]
    assert filled
    for row in filled:
        value = rb.distance(tree(row["tree_a"]), tree(row["tree_b"]), metric, metric == column)
        expected = float(Fraction(row[column]))
        assert value == (pytest.approx(expected, abs=1e-8) if metric == "kc" else expected), row


def test_overlapping(vectors):
    for row in vectors("overlapping.tsv"):
        value = rb.distance(tree(row["tree_a"]), tree(row["tree_b"]), "grf", rooted=True)
        assert value == float(Fraction(row["grf"])), row


def test_reconciled(vectors):
    for row in vectors("reconciled.tsv"):
        a, b, species = (tree(row[key]) for key in ("tree_a", "tree_b", "species_tree"))
        path, label = int(row["path"]), int(row["label"])
        assert rb.distance(a, b, "plr_path", species_tree=species) == path
        assert rb.distance(a, b, "plr_label") == label
        assert rb.distance(a, b, "plr", species_tree=species, alpha=0.25) == (path + 3 * label) / 4


@pytest.mark.parametrize("name", ["shapes.tsv", "treedist.tsv"])
def test_the_standard_distances(vectors, name):
    for row in vectors(name):
        a, b = tree(row.pop("tree_a")), tree(row.pop("tree_b"))
        for column, expected in row.items():
            metric = column.removesuffix("_normalized")
            value = rb.distance(a, b, metric, metric == "triplet", normalize=metric != column)
            assert value == pytest.approx(float(expected), abs=1e-8), (column, a.to_newick())


def test_histories(vectors):
    for row in vectors("histories.tsv"):
        a, b = tree(row["tree_a"]), tree(row["tree_b"])
        for kind in ("duplication", "transfer", "loss"):
            true, inferred = int(row[f"{kind}_a"]), int(row[f"{kind}_b"])
            assert [[e.event for e in rb.events(t)].count(kind) for t in (a, b)] == [true, inferred]
            for match in ("place", "genes", "both"):
                matched = int(row[f"{kind}_{match}"])
                shares = {"precision": inferred, "recall": true, "f1": (true + inferred) / 2}
                for share, out_of in shares.items():
                    value = rb.distance(a, b, f"{kind}_{share}", match=match)
                    assert value == matched / out_of if out_of else value != value


def test_parsimony(vectors):
    for row in vectors("parsimony.tsv"):
        costs = {kind: float(row[kind]) for kind in ("duplication", "transfer", "loss")}
        found = rb.reconcile(
            tree(row["gene_tree"]), tree(row["species_tree"]), "dtl", [*costs.values()]
        )
        assert sum(costs[event.event] for event in rb.events(found)) == float(row["cost"]), row
