"""What the LRF and ELRF papers say of random edits, judged from distances.tsv."""

import pandas as pd

from reconbench.reporting.claims import Claim, holds_for_all, holds_if, holds_within, judged
from reconbench.scoring.tables import mean_interval, share_interval

# The LRF paper saw ELRF exceed the edits among 10 replicates of 1 to 19 edits.
PUBLISHED_TREES = 190
TOLERANCE = 0.1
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
        _elrf_is_closer(own_model),
        *_of_the_heuristic(own_model),
    ]


def _elrf_is_closer(wide: pd.DataFrame) -> Claim:
    errors = wide[["rf", "elrf"]].sub(wide["edits"], axis=0).abs()
    gain = mean_interval((errors["rf"] - errors["elrf"]) / wide["edits"])
    return judged(
        "ELRF follows the edits more closely than RF",
        "more closely (ELRF paper, Figure 5)",
        f"{mean_interval(wide['elrf'] / wide['edits']):.2f} per edit; closer by {gain:.2f}",
        holds_within(gain, above=0),
        "Under ELRF edits, the paired 95% interval of RF's error per edit less ELRF's is above 0.",
        "RF is at least as close, as it is when few edits change a label.",
    )


def _lrf_follows(wide: pd.DataFrame) -> Claim:
    """LRF always lies between RF and the edits, so being closer than RF would prove nothing."""
    share = mean_interval(wide["lrf"] / wide["edits"])
    return judged(
        "LRF follows the edits closely",
        "close to the number of edits, unlike RF (LRF paper, Figure 7)",
        f"{share:.2f} per edit, where RF has {(wide['rf'] / wide['edits']).mean():.2f}",
        holds_within(share, above=1 - TOLERANCE),
        f"Under LRF edits, the 95% interval of LRF per edit is above {1 - TOLERANCE:g}.",
        "Many edits undo each other or have a shortcut, as they do on a small tree.",
    )


def _of_lrf(wide: pd.DataFrame, relabel: float) -> list[Claim]:
    rf_share = mean_interval(wide["rf"] / wide["edits"])
    over = int((wide["lrf"] > wide["edits"]).sum())
    limits = {"above": 1 - relabel - TOLERANCE, "below": min(1, 1 - relabel + TOLERANCE)}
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
            f"{TOLERANCE} of {1 - relabel:g}, the chance that an edit does not relabel.",
            "RF is not that share of the edits. On a small tree, edits often undo each other.",
        ),
        _lrf_follows(wide[wide["model"] == "lrf"]),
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
