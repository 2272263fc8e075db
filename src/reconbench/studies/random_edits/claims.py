"""What the LRF and ELRF papers say of random edits, judged from distances.tsv."""

import pandas as pd

from reconbench.reporting.claims import Claim, holds_if, holds_within
from reconbench.scoring.tables import mean_interval

# The LRF paper saw ELRF exceed the edits among 10 replicates of 1 to 19 edits.
PUBLISHED_TREES = 190
RF_TOLERANCE = 0.1


def judge(distances: pd.DataFrame, relabel: float) -> list[Claim]:
    edited = distances[distances["edits"] > 0]
    wide = edited.pivot(index=["tree", "model", "replicate", "edits"], columns="metric")["value"]
    wide = wide.reindex(columns=["rf", "elrf", "lrf"]).reset_index()
    # Steps of one series depend on each other; whole series do not.
    series = wide.groupby(["tree", "model", "replicate"])[["edits", "rf", "lrf"]].sum()
    rf_share = mean_interval(series["rf"] / series["edits"])
    lrf_share = mean_interval(series["lrf"] / series["edits"])
    gain = mean_interval(
        ((series["edits"] - series["rf"]).abs() - (series["edits"] - series["lrf"]).abs())
        / series["edits"]
    )
    lrf_over = int((wide["lrf"] > wide["edits"]).sum())
    own_model = wide[(wide["model"] == "elrf") & wide["elrf"].notna()]
    elrf_over = int((own_model["elrf"] > own_model["edits"]).sum())
    return [
        Claim(
            "LRF never exceeds the number of edits made",
            "never (LRF paper, Figure 7)",
            f"above it in {lrf_over:,} of {len(wide):,} edited trees",
            holds_if(lrf_over == 0),
            "No edited tree of either model has LRF above its edits.",
        ),
        Claim(
            "RF falls below the edits made, and follows those that change the shape",
            "about 0.7 per edit (LRF paper, Figure 7)",
            f"{rf_share:.2f} per edit",
            holds_within(
                rf_share,
                above=1 - relabel - RF_TOLERANCE,
                below=min(1, 1 - relabel + RF_TOLERANCE),
            ),
            f"The 95% interval of RF per edit, over series of edits, is below 1 and within "
            f"{RF_TOLERANCE} of {1 - relabel:g}, the chance that an edit does not relabel.",
        ),
        Claim(
            "LRF follows the edits more closely than RF",
            "more closely (LRF paper, Figure 7)",
            f"{lrf_share:.2f} per edit; closer by {gain:.2f}",
            holds_within(gain, above=0),
            "The paired 95% interval of RF's error less LRF's, over series of edits, is above 0.",
        ),
        Claim(
            "The ELRF heuristic sometimes exceeds the edits made under its own model",
            "occasionally (LRF paper, Figure 7); never in the ELRF paper's own simulation",
            f"above them in {elrf_over:,} of {len(own_model):,} edited trees",
            holds_if(elrf_over > 0, enough_data=elrf_over > 0 or len(own_model) >= PUBLISHED_TREES),
            "Some tree edited under the elrf model has ELRF above its edits. To differ takes "
            f"none in {PUBLISHED_TREES} trees or more, as many as the LRF paper had.",
        ),
    ]
