"""Tables 1 and 2 of the GRF paper, judged from tables that have a `published` column."""

import numpy as np
import pandas as pd

from reconbench.reporting.claims import Claim, holds_if, judged

PUBLISHED_PAIRS = 10_000


def _table_1(values: pd.DataFrame) -> list[Claim]:
    known = values.dropna(subset="published")
    exact = known[known["sample"] == "all"]
    equal = int((exact["distinct_values"] == exact["published"]).sum())
    drawn = known[(known["sample"] == "random") & (known["pairs"] == PUBLISHED_PAIRS)]
    # The count varies with the values seen once or, when nearly all are, with the repeats.
    variance = np.minimum(drawn["seen_once"], drawn["pairs"] - drawn["distinct_values"]) + 1
    near = int(
        ((drawn["distinct_values"] - drawn["published"]).abs() <= 3 * np.sqrt(2 * variance)).sum()
    )
    wide = values[values["leaves"] >= 6].pivot(
        index=["sample", "leaves"], columns="metric", values="distinct_values"
    )
    finest = int((wide.idxmax(axis=1) == "grf").sum()) if len(wide) else 0
    return [
        judged(
            "The numbers of distinct values on all pairs are those of Table 1a",
            "for GRF 2, 9, 32, 142 on 3 to 6 leaves (GRF paper)",
            f"{equal} of {len(exact)} counts are equal",
            holds_if(equal == len(exact), enough_data=len(exact) > 0),
            "Every count of cm, cd and grf equals the published one.",
            "A count differs, and these involve no chance: that would be a fault in reconbench.",
        ),
        judged(
            "The numbers of distinct values on random pairs are those of Table 1b",
            "at 100 leaves 940, 1,009 and 9,903 (GRF paper)",
            f"{near} of {len(drawn)} counts on {PUBLISHED_PAIRS:,} pairs are within sampling noise",
            holds_if(near == len(drawn), enough_data=len(drawn) > 0),
            "Every count is within three standard deviations of the published one. Each sample's "
            "variance is taken as 1 plus the lesser of the values seen once and the repeats.",
            "Some counts lie further off. Among many counts, one may do so by chance.",
        ),
        judged(
            "GRF takes more values than RF, cluster matching and cluster dissimilarity",
            "far more (GRF paper, Table 1)",
            f"the most in {finest} of {len(wide)} samples",
            holds_if(finest == len(wide), enough_data=len(wide) > 0),
            "GRF has the highest count in every sample of 6 leaves or more.",
            "Another distance takes as many values in some sample, as it can with few pairs.",
        ),
    ]


def _table_2(triplets: pd.DataFrame) -> list[Claim]:
    exact = triplets[(triplets["sample"] == "all") & (triplets["leaves"] > 3)]
    large = triplets[(triplets["leaves"] >= 10) & (triplets["rf_equidistant"] >= 1000)]
    ours, theirs = (exact[[f"{way}_rf_only", f"{way}_grf_only"]] for way in ("paper", "published"))
    six = exact[exact["leaves"] == 6]

    def listed(column: pd.Series) -> str:
        return ", ".join(f"{value:.6f}" for value in column) or "no data"

    return [
        judged(
            "The shares of all RF-equidistant triplets that GRF tells apart are those of Table 2a",
            f"{listed(exact['published_rf_only'])} (GRF paper)",
            f"{listed(exact['paper_rf_only'])}, counted as there; {listed(exact['rf_only'])} over "
            f"all triplets, which depends on no order",
            holds_if(
                np.allclose(ours, theirs, rtol=0, atol=1e-6),
                enough_data=len(exact) > 0,
            ),
            "Over the triplets i < j < k with tree i as the centre, in the order in which trees "
            "are enumerated, both shares equal the published ones to six places.",
            "A share differs, and these involve no chance: that would be a fault in reconbench.",
        ),
        judged(
            "GRF tells apart nearly all triplets that are equidistant under RF",
            "0.995 or more from 10 leaves on (GRF paper, Table 2b)",
            f"at least {listed(large['rf_only'].nsmallest(1))}",
            holds_if(large["rf_only"].min() > 0.99, enough_data=len(large) > 0),
            "The share is above 0.99 in each sample from 10 leaves on with 1,000 such triplets.",
            "GRF leaves more ties than that in some sample.",
        ),
        judged(
            "GRF is nearly a refinement of RF, but not quite",
            "0.000228 per RF-equidistant triplet on 6 leaves (GRF paper, Table 2a)",
            listed(six["paper_grf_only"]),
            holds_if(0 < six["paper_grf_only"].max() < 0.01, enough_data=len(six) > 0),
            "On 6 leaves some triplets are tied under GRF alone, but under 1 per 100 RF ties.",
            "GRF has no ties of its own on 6 leaves, or many.",
        ),
    ]


def judge(values: pd.DataFrame, triplets: pd.DataFrame) -> list[Claim]:
    return [*_table_1(values), *_table_2(triplets)]
