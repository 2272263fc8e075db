"""Tables 1 and 2 of the GRF paper, judged from tables that have a `published` column."""

import numpy as np
import pandas as pd

from reconbench.reporting.claims import Claim, holds_if, judged

PUBLISHED_PAIRS = 10_000

_NOT_MEASURED = "This run has no sample that the claim needs."


def judge(values: pd.DataFrame, triplets: pd.DataFrame) -> list[Claim]:
    published = values.dropna(subset="published")
    enumerated = triplets[(triplets["sample"] == "all") & (triplets["leaves"] > 3)]
    return [
        _table_1a(published[published["sample"] == "all"]),
        _table_1b(published[published["sample"] == "random"]),
        _grf_has_most_values(values),
        _table_2a(enumerated),
        _table_2b(triplets),
        _grf_nearly_refines_rf(enumerated[enumerated["leaves"] == 6]),
    ]


def _table_1a(counts: pd.DataFrame) -> Claim:
    equal = int((counts["distinct_values"] == counts["published"]).sum())
    return judged(
        "The numbers of distinct values on all pairs are those of Table 1a",
        "GRF takes 2, 9, 32 and 142 values on 3 to 6 leaves (GRF paper).",
        f"{equal} of {len(counts)} counts equal the published ones.",
        holds_if(equal == len(counts), enough_data=len(counts) > 0),
        "The claim holds if every count for cm, cd and grf equals the published one.",
        "A count differs. These counts are not random, so this is a bug in reconbench.",
    )


def _table_1b(counts: pd.DataFrame) -> Claim:
    counts = counts[counts["pairs"] == PUBLISHED_PAIRS]
    # The count varies with the number of values that were seen once. When nearly all values were
    # seen once, it varies with the number of repeats.
    repeats = counts["pairs"] - counts["distinct_values"]
    variance = np.minimum(counts["seen_once"], repeats) + 1
    difference = (counts["distinct_values"] - counts["published"]).abs()
    # Both counts are random, so their difference has twice the variance.
    near = int((difference <= 3 * np.sqrt(2 * variance)).sum())
    return judged(
        "The numbers of distinct values on random pairs are those of Table 1b",
        "At 100 leaves the counts are 940, 1,009 and 9,903 (GRF paper).",
        f"{near} of {len(counts)} counts on {PUBLISHED_PAIRS:,} pairs are within sampling error of "
        "the published ones.",
        holds_if(near == len(counts), enough_data=len(counts) > 0),
        "The claim holds if every count is within three standard deviations of the published one. "
        "The variance of a count is estimated as 1 plus the smaller of two numbers: the values "
        "that were seen once, and the repeats.",
        "Some counts are further away. Among many counts, this can happen to one by chance.",
    )


def _grf_has_most_values(values: pd.DataFrame) -> Claim:
    samples = values[values["leaves"] >= 6].pivot(
        index=["sample", "leaves"], columns="metric", values="distinct_values"
    )
    most = int((samples.idxmax(axis=1) == "grf").sum()) if len(samples) else 0
    return judged(
        "GRF takes more values than RF, cluster matching and cluster dissimilarity",
        "GRF takes far more values (GRF paper, Table 1).",
        f"GRF takes the most values in {most} of {len(samples)} samples.",
        holds_if(most == len(samples), enough_data=len(samples) > 0),
        "The claim holds if GRF has the highest count in every sample of 6 leaves or more.",
        "Another distance takes as many values in some sample. This can happen with few pairs.",
    )


def _listed(shares: pd.Series) -> str:
    return ", ".join(f"{share:.6f}" for share in shares)


def _table_2a(rows: pd.DataFrame) -> Claim:
    ours = rows[["paper_rf_only", "paper_grf_only"]]
    theirs = rows[["published_rf_only", "published_grf_only"]]
    published = "The paper gives the shares for 4 to 6 leaves (GRF paper)."
    measured = _NOT_MEASURED
    if len(rows):
        published = f"The shares are {_listed(rows['published_rf_only'])} (GRF paper)."
        measured = (
            f"Counted as in the paper, the shares are {_listed(rows['paper_rf_only'])}. Counted "
            f"over all triplets, in any order, they are {_listed(rows['rf_only'])}."
        )
    return judged(
        "The shares of RF-equidistant triplets that GRF separates are those of Table 2a",
        published,
        measured,
        holds_if(np.allclose(ours, theirs, rtol=0, atol=1e-6), enough_data=len(rows) > 0),
        "The claim holds if the shares tied only under RF and only under GRF equal the published "
        "ones to six decimal places. The trees are numbered as they are enumerated, and only the "
        "triplets i < j < k are counted, with tree i as the centre.",
        "A share differs. These shares are not random, so this is a bug in reconbench.",
    )


def _table_2b(triplets: pd.DataFrame) -> Claim:
    rows = triplets[(triplets["leaves"] >= 10) & (triplets["rf_equidistant"] >= 1000)]
    lowest = rows["rf_only"].min()
    return judged(
        "GRF separates nearly all triplets that are equidistant under RF",
        "The share is at least 0.995 on 10 leaves or more (GRF paper, Table 2b).",
        f"The share is at least {lowest:.6f}." if len(rows) else _NOT_MEASURED,
        holds_if(lowest > 0.99, enough_data=len(rows) > 0),
        "The claim holds if the share is above 0.99 in every sample that has at least 10 leaves "
        "and at least 1,000 such triplets.",
        "GRF leaves more ties than that in some sample.",
    )


def _grf_nearly_refines_rf(six_leaves: pd.DataFrame) -> Claim:
    share = six_leaves["paper_grf_only"].max()
    return judged(
        "GRF is nearly a refinement of RF, but not quite",
        "On 6 leaves, there are 0.000228 triplets tied only under GRF for each one tied under RF "
        "(GRF paper, Table 2a).",
        f"There are {share:.6f} for each one." if len(six_leaves) else _NOT_MEASURED,
        holds_if(0 < share < 0.01, enough_data=len(six_leaves) > 0),
        "The claim holds if, on 6 leaves, some triplets are tied only under GRF, but fewer than 1 "
        "for every 100 that are tied under RF.",
        "On 6 leaves, either no triplet or many triplets are tied only under GRF.",
    )
