"""Verdicts follow from the tables: each can hold, and each can differ."""

import numpy as np
import pandas as pd
import pytest

from reconbench.studies.random_edits import claims as edits_claims
from reconbench.studies.reconciliations import claims as reconciliation_claims
from reconbench.studies.resolution import claims as resolution_claims
from reconbench.studies.resolution.counting import count
from reconbench.studies.resolution.summary import with_published
from reconbench.studies.runtime import summary as runtime_summary

both_ways = pytest.mark.parametrize("holds", [True, False])


def all_are(claims, holds):
    return {claim.verdict for claim in claims} == {"holds" if holds else "differs"}


@both_ways
def test_random_edits(holds):
    slopes = {"rf": 0.7, "lrf": 1, "elrf": 1.1} if holds else {"rf": 1, "lrf": 2, "elrf": 1}
    rows = [
        ("t", "elrf", edits, replicate, metric, slope * edits)
        for replicate in range(20)
        for edits in range(11)
        for metric, slope in slopes.items()
    ]
    table = pd.DataFrame(rows, columns=["tree", "model", "edits", "replicate", "metric", "value"])
    assert all_are(edits_claims.judge(table, 0.3), holds)


@both_ways
def test_reconciliations(holds):
    wide, crowded = np.linspace(1, 10, 20), np.array([9, *[10] * 19])
    plr, family = (wide, crowded) if holds else (crowded, wide)
    normalized = (0.1, 0.3, 0.31, 0.2) if holds else (0.6, 0.61, 0.9, 0.7)
    series = [
        ("plr", alpha, plr, at)
        for alpha, at in zip(("0", "0.5", "1", "1/n"), normalized, strict=True)
    ]
    series += [("rf", "", family, 0), ("lrf", "", family, 0), ("elrf", "", family * (2 - holds), 0)]
    rows = [
        (name, "full", 0, pair, metric, alpha, value, at)
        for name in "abc"
        for metric, alpha, values, at in series
        for pair, value in enumerate(values)
    ]
    columns = ["dataset", "form", "tree_a", "tree_b", "metric", "parameter", "value", "normalized"]
    assert all_are(reconciliation_claims.judge(pd.DataFrame(rows, columns=columns), "1/n"), holds)


@pytest.fixture(scope="module")
def counted():
    return with_published(*count([*(("all", n) for n in (3, 4, 5, 6)), ("random", 20)], 10_000, 0))


def test_table_1a_comes_out_exactly(counted):
    values, triplets = (table[table["sample"] == "all"] for table in counted)
    assert values.groupby("metric")["distinct_values"].agg(list).to_dict() == {
        "rf": [2, 3, 4, 5],
        "cm": [2, 5, 9, 15],
        "cd": [2, 3, 7, 11],
        "grf": [2, 9, 32, 142],
    }
    assert triplets["rf_only"].round(6).tolist() == [0, 0.705882, 0.805513, 0.958836]
    assert triplets["grf_only"].round(6).tolist() == [0, 0, 0, 0.000218]


def test_resolution(counted):
    values, triplets = counted
    as_published = triplets.assign(rf_only=triplets["published_rf_only"])
    assert all_are(resolution_claims.judge(values, as_published), True)
    coarse = values.assign(distinct_values=1), triplets.assign(rf_only=0.5, grf_only=0.5)
    assert all_are(resolution_claims.judge(*coarse), False)


@both_ways
def test_runtime(holds):
    leaves = np.array([2000, 5000, 10_000])
    times = pd.DataFrame({"leaves": leaves, "metric": "rf", "seconds": leaves ** (2 - holds)})
    assert all_are(runtime_summary.judge(times), holds)
