"""Every column of the reference vectors."""

import csv
from fractions import Fraction

import pytest
from samples import tree

import reconbench as rb


def rows(shared, name):
    with (shared / "vectors" / name).open() as stream:
        return list(csv.DictReader(stream, delimiter="\t"))


@pytest.mark.parametrize(
    "column",
    [
        *("rf", "lrf", "elrf", "grf", "cm", "cd", "kc", "hp", "elrf_exact"),
        *("rf_unrooted", "lrf_unrooted", "elrf_unrooted", "grf_unrooted"),
    ],
)
def test_pairs(shared, column):
    metric = column.removesuffix("_unrooted")
    filled = [row for row in rows(shared, "pairs.tsv") if row[column]]
    assert filled
    for row in filled:
        value = rb.distance(tree(row["tree_a"]), tree(row["tree_b"]), metric, metric == column)
        expected = float(Fraction(row[column]))
        assert value == (pytest.approx(expected, abs=1e-8) if metric == "kc" else expected), row


def test_overlapping(shared):
    for row in rows(shared, "overlapping.tsv"):
        value = rb.distance(tree(row["tree_a"]), tree(row["tree_b"]), "grf", rooted=True)
        assert value == float(Fraction(row["grf"])), row


def test_reconciled(shared):
    for row in rows(shared, "reconciled.tsv"):
        a, b, species = (tree(row[key]) for key in ("tree_a", "tree_b", "species_tree"))
        path, label = int(row["path"]), int(row["label"])
        assert rb.distance(a, b, "plr_path", species_tree=species) == path
        assert rb.distance(a, b, "plr_label") == label
        assert rb.distance(a, b, "plr", species_tree=species, alpha=0.25) == (path + 3 * label) / 4
