"""Tables 1 and 2 of the GRF paper, judged from tables that have a `published` column."""

import numpy as np
import pandas as pd

from reconbench.reporting.claims import Claim, holds_if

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
        Claim(
            "The numbers of distinct values on all pairs are those of Table 1a",
            "for GRF 2, 9, 32, 142 on 3 to 6 leaves (GRF paper)",
            f"{equal} of {len(exact)} counts are equal",
            holds_if(equal == len(exact), enough_data=len(exact) > 0),
            "Every count of cm, cd and grf equals the published one.",
        ),
        Claim(
            "The numbers of distinct values on random pairs are those of Table 1b",
            "at 100 leaves 940, 1,009 and 9,903 (GRF paper)",
            f"{near} of {len(drawn)} counts on {PUBLISHED_PAIRS:,} pairs are within sampling noise",
            holds_if(near == len(drawn), enough_data=len(drawn) > 0),
            "Every count is within three standard deviations of the published one. Each sample's "
            "variance is taken as 1 plus the lesser of the values seen once and the repeats.",
        ),
        Claim(
            "GRF takes more values than RF, cluster matching and cluster dissimilarity",
            "far more (GRF paper, Table 1)",
            f"the most in {finest} of {len(wide)} samples",
            holds_if(finest == len(wide), enough_data=len(wide) > 0),
            "GRF has the highest count in every sample of 6 leaves or more.",
        ),
    ]


def _table_2(triplets: pd.DataFrame) -> list[Claim]:
    exact = triplets[(triplets["sample"] == "all") & (triplets["leaves"] > 3)]
    large = triplets[(triplets["leaves"] >= 10) & (triplets["rf_equidistant"] >= 1000)]
    six = exact[exact["leaves"] == 6]

    def listed(column: pd.Series) -> str:
        return ", ".join(f"{value:.6f}" for value in column) or "no data"

    return [
        Claim(
            "The shares of all RF-equidistant triplets that GRF tells apart are those of Table 2a",
            f"{listed(exact['published_rf_only'])} (GRF paper)",
            listed(exact["rf_only"]),
            holds_if(
                np.allclose(exact["rf_only"], exact["published_rf_only"], rtol=0, atol=1e-6),
                enough_data=len(exact) > 0,
            ),
            "Over triplets of distinct trees, every share equals the published one to six places.",
        ),
        Claim(
            "GRF tells apart nearly all triplets that are equidistant under RF",
            "0.995 or more from 10 leaves on (GRF paper, Table 2b)",
            f"at least {listed(large['rf_only'].nsmallest(1))}",
            holds_if(large["rf_only"].min() > 0.99, enough_data=len(large) > 0),
            "The share is above 0.99 in each sample from 10 leaves on with 1,000 such triplets.",
        ),
        Claim(
            "GRF is nearly a refinement of RF, but not quite",
            "0.000228 per RF-equidistant triplet on 6 leaves (GRF paper, Table 2a)",
            listed(six["grf_only"]),
            holds_if(0 < six["grf_only"].max() < 0.01, enough_data=len(six) > 0),
            "On 6 leaves some triplets are tied under GRF alone, but under 1 per 100 RF ties.",
        ),
    ]


def judge(values: pd.DataFrame, triplets: pd.DataFrame) -> list[Claim]:
    return [*_table_1(values), *_table_2(triplets)]
