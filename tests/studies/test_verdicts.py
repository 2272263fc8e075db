"""Verdicts follow from the tables: each can hold, and each can differ."""

from functools import partial
from itertools import product

import numpy as np
import pandas as pd
import pytest

from reconbench.studies.random_edits import claims as edits_claims
from reconbench.studies.reconciliations import claims as reconciliation_claims
from reconbench.studies.resolution import claims as resolution_claims
from reconbench.studies.resolution.counting import count
from reconbench.studies.resolution.design import Sample
from reconbench.studies.resolution.summary import with_published
from reconbench.studies.runtime import summary as runtime_summary

both_ways = pytest.mark.parametrize("holds", [True, False])


def all_are(claims, holds):
    assert all(bool(claim.note) == (claim.verdict != "holds") for claim in claims)
    return {claim.verdict for claim in claims} - {"remark"} == {"holds" if holds else "differs"}


@both_ways
def test_random_edits(holds):
    def values(model, edits):
        if holds:
            return {"rf": 0.7 * edits, "lrf": edits - (edits > 13), "elrf": edits}
        return {"rf": edits, "lrf": 2 * edits if model == "elrf" else edits // 2, "elrf": 2 * edits}

    rows = [
        ("t", model, edits, replicate, metric, value)
        for model, replicate, edits in product(("lrf", "elrf"), range(20), range(20))
        for metric, value in values(model, edits).items()
    ]
    table = pd.DataFrame(rows, columns=["tree", "model", "edits", "replicate", "metric", "value"])
    *claims, opposite = edits_claims.judge(table, 0.3, "t")
    assert all_are(claims, holds)
    assert all_are([opposite], not holds)  # the two papers disagree on it


def reconciliations(columns, normalized, trees=30):
    a, b = np.triu_indices(trees, 1)
    pairs = {"dataset": "d", "form": "full", "tree_a": a + 1, "tree_b": b + 1, "one_gene": True}
    return pd.concat(
        pd.DataFrame(
            pairs | {"metric": metric, "value": values(len(a)), "normalized": share}
        ).assign(parameter="1/n" if metric == "plr" else "")
        for (metric, values), share in zip(columns.items(), normalized, strict=True)
    )


@both_ways
def test_reconciliations(holds):
    def wide(count):
        return np.random.default_rng(0).uniform(1, 10, count)

    def crowded(count, seed=0):
        return 10 - np.random.default_rng(seed).exponential(0.3, count)

    if holds:
        columns = {"plr": wide, "elrf": crowded, "lrf": crowded, "rf": partial(crowded, seed=1)}
    else:
        columns = {"plr": crowded, "elrf": lambda count: 11 - wide(count), "lrf": wide, "rf": wide}
    shares = ((0.2, 0.5, 0, 0), (0.3, 0, 0, 0)) if holds else ((0.8, 0.5, 0, 0), (0.7, 0, 0, 0))
    tables = (reconciliations(columns, own) for own in shares)
    claims = reconciliation_claims.judge(*tables, "1/n")
    assert all_are(claims, holds)
    assert [claim.verdict for claim in claims].count("remark") == 2


@pytest.fixture(scope="module")
def counted():
    samples = [Sample("all", leaves) for leaves in (3, 4, 5, 6)] + [Sample("random", 20)]
    return with_published(*count(samples, pairs=10_000, seed=0))


def test_tables_1a_and_2a_come_out_exactly(counted):
    values, triplets = (table[table["sample"] == "all"] for table in counted)
    assert values.groupby("metric")["distinct_values"].agg(list).to_dict() == {
        "rf": [2, 3, 4, 5],
        "cm": [2, 5, 9, 15],
        "cd": [2, 3, 7, 11],
        "grf": [2, 9, 32, 142],
    }
    assert triplets["rf_only"].round(6).tolist() == [0, 0.705882, 0.805513, 0.958836]
    assert triplets["grf_only"].round(6).tolist() == [0, 0, 0, 0.000218]
    assert triplets["paper_rf_equidistant"].tolist()[1:] == [271, 108_675, 84_322_987]
    assert triplets["paper_rf_only"].round(6).tolist()[1:] == [0.697417, 0.801518, 0.957795]
    assert triplets["paper_grf_only"].round(6).tolist()[1:] == [0, 0, 0.000228]


def test_resolution(counted):
    values, triplets = counted
    assert all_are(resolution_claims.judge(values, triplets), True)
    shares = dict.fromkeys(("rf_only", "paper_rf_only", "paper_grf_only"), 0.5)
    assert all_are(
        resolution_claims.judge(values.assign(distinct_values=1), triplets.assign(**shares)), False
    )


@pytest.mark.parametrize(
    ("seconds", "holds"),
    [(lambda n: n + 3000, True), (lambda n: n**1.5, False), (lambda n: np.log(n), False)],
)
def test_runtime(seconds, holds):
    leaves = np.array([100, 500, 2000, 5000, 10_000])
    times = pd.DataFrame({"leaves": leaves, "metric": "rf", "seconds": seconds(leaves)})
    assert all_are(runtime_summary.judge(times), holds)
