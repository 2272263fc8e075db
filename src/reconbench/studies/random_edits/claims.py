"""What the LRF and ELRF papers say of random edits, judged from distances.tsv."""

import pandas as pd

from reconbench.reporting.claims import Claim, holds_for_all, holds_if, holds_within, judged
from reconbench.scoring.tables import mean_interval, share_interval

# The LRF paper saw ELRF exceed the edits among 10 replicates of 1 to 19 edits.
PUBLISHED_TREES = 190
RF_TOLERANCE = 0.1
# It says that from here on the shortest path is often shorter; we take that for 1 tree in 5.
TURNING_POINT, OFTEN = 13, 0.2


def judge(distances: pd.DataFrame, relabel: float, smallest_tree: str) -> list[Claim]:
    edited = distances[distances["edits"] > 0]
    wide = edited.pivot(index=["tree", "model", "replicate", "edits"], columns="metric")["value"]
    wide = wide.reindex(columns=["rf", "elrf", "lrf"]).reset_index()
    own_model = wide[(wide["model"] == "elrf") & wide["elrf"].notna()]
    return [
        *_of_lrf(wide, relabel),
        _falling_behind(wide[(wide["tree"] == smallest_tree) & (wide["model"] == "lrf")]),
        _closer("elrf", own_model, "ELRF paper, Figure 5"),
        *_of_the_heuristic(own_model),
    ]


def _closer(metric: str, wide: pd.DataFrame, source: str) -> Claim:
    errors = wide[["rf", metric]].sub(wide["edits"], axis=0).abs()
    gain, name = mean_interval((errors["rf"] - errors[metric]) / wide["edits"]), metric.upper()
    return judged(
        f"{name} follows the edits more closely than RF",
        f"more closely ({source})",
        f"{mean_interval(wide[metric] / wide['edits']):.2f} per edit; closer by {gain:.2f}",
        holds_within(gain, above=0),
        f"The paired 95% interval of RF's error per edit less {name}'s, over edited trees, is "
        f"above 0.",
        "RF is at least as close, as it is when few edits change a label.",
    )


def _of_lrf(wide: pd.DataFrame, relabel: float) -> list[Claim]:
    rf_share = mean_interval(wide["rf"] / wide["edits"])
    over = int((wide["lrf"] > wide["edits"]).sum())
    limits = {"above": 1 - relabel - RF_TOLERANCE, "below": min(1, 1 - relabel + RF_TOLERANCE)}
    return [
        judged(
            "LRF never exceeds the number of edits made",
            "never (LRF paper, Figure 7)",
            f"above it in {over:,} of {len(wide):,} edited trees",
            holds_if(over == 0),
            "No edited tree of either model has LRF above its edits.",
            "LRF is the fewest such edits, so this would be a fault in reconbench.",
        ),
        judged(
            "RF falls below the edits made, and follows those that change the shape",
            "about 0.7 per edit (LRF paper, Figure 7)",
            f"{rf_share:.2f} per edit",
            holds_within(rf_share, **limits),
            f"The 95% interval of RF per edit, over edited trees, is below 1 and within "
            f"{RF_TOLERANCE} of {1 - relabel:g}, the chance that an edit does not relabel.",
            "RF is not that share of the edits. On a small tree, edits often undo each other.",
        ),
        _closer("lrf", wide, "LRF paper, Figure 7"),
    ]


def _falling_behind(wide: pd.DataFrame) -> Claim:
    is_late, is_short = wide["edits"] > TURNING_POINT, wide["lrf"] < wide["edits"]
    early, late = share_interval(is_short[~is_late]), share_interval(is_short[is_late])
    return judged(
        f"The distance starts to fall behind the edits after about {TURNING_POINT}",
        f"from around {TURNING_POINT} edits the shortest path is often shorter (LRF paper, Figure "
        f"7)",
        f"LRF is below the edits in {early:.0%} of the trees up to {TURNING_POINT}, and in "
        f"{late:.0%} after",
        holds_for_all([holds_within(early, below=OFTEN), holds_within(late, above=OFTEN)]),
        f"On the smallest tree under LRF edits, the 95% interval of that share is below "
        f"{OFTEN:.0%} up to {TURNING_POINT} edits, and above it after.",
        "The chance that two edits meet rises smoothly with their number and falls with the tree's "
        f"size; on this tree it does not pass {OFTEN:.0%} near {TURNING_POINT} edits.",
    )


def _of_the_heuristic(wide: pd.DataFrame) -> list[Claim]:
    """The two papers disagree."""
    over = int((wide["elrf"] > wide["edits"]).sum())
    measured = f"above them in {over:,} of {len(wide):,} trees edited under its own model"
    enough = over > 0 or len(wide) >= PUBLISHED_TREES
    unless = f"To say that none has takes {PUBLISHED_TREES} trees, as many as the LRF paper had."
    return [
        judged(
            "The ELRF heuristic does not exceed the edits made",
            "never higher (ELRF paper, Figure 5)",
            measured,
            holds_if(over == 0, enough_data=enough),
            f"No tree has ELRF above its edits. {unless}",
            "The heuristic can overshoot where several edits fall on one island. That is rare, and "
            "the more so the larger the tree.",
        ),
        judged(
            "The ELRF heuristic occasionally exceeds the edits made",
            "occasionally (LRF paper, Figure 7)",
            measured,
            holds_if(over > 0, enough_data=enough),
            f"Some tree has ELRF above its edits. {unless}",
            "That figure was made with pylabeledrf's computeELRF, which is not the published "
            "Methodology 2: where an island can shrink to either label, it charges a last flip "
            "all the same. Methodology 2 itself hardly ever overshoots on trees this large.",
        ),
    ]
