"""What the PLR paper says of its simulated reconciliations. Each data set is one observation."""

import pandas as pd

from reconbench.reporting.claims import Claim, holds_within
from reconbench.scoring.tables import mean_interval

RF_FAMILY = ["elrf", "lrf", "rf"]
_OVER_SETS = "The 95% interval, over data sets, of"


def _change_with_alpha(plr: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """How fast normalised PLR moves with α, between the two lowest values and the two highest."""
    fixed = plr[plr["parameter"] != "1/n"].astype({"parameter": float})
    wide = fixed.pivot(
        index=["dataset", "tree_a", "tree_b"], columns="parameter", values="normalized"
    )
    if wide.shape[1] < 3:
        return pd.Series(dtype=float), pd.Series(dtype=float)
    rates = wide.diff(axis=1).abs() / wide.columns.to_series().diff()
    means = rates.groupby("dataset").mean()
    return means.iloc[:, 1], means.iloc[:, -1]


def judge(distances: pd.DataFrame, alpha: str) -> list[Claim]:
    full = distances[distances["form"] == "full"]
    plr = full[full["metric"] == "plr"]
    wide = full[full["parameter"].isin(["", alpha])].pivot(
        index=["dataset", "tree_a", "tree_b"], columns="metric", values="value"
    )
    scaled = (wide / wide.groupby("dataset").transform("max")).groupby("dataset")
    spread, skew = scaled.std(), scaled.skew().abs()
    wider = mean_interval(spread["plr"] - spread[RF_FAMILY].max(axis=1))
    straighter = mean_interval(skew[RF_FAMILY].mean(axis=1) - skew["plr"])
    crowding = mean_interval(scaled.median()[RF_FAMILY].min(axis=1))
    means = wide.groupby("dataset").mean()
    excess = mean_interval(means["elrf"] / means["lrf"] - 1)
    largest = mean_interval(plr.groupby("dataset")["normalized"].max())
    low, high = _change_with_alpha(plr)
    return [
        Claim(
            "PLR is more spread than RF, LRF and ELRF",
            "a broader spread (PLR paper, Figure 5)",
            f"standard deviation {spread['plr'].mean():.3f} of the maximum, wider by {wider:.3f}",
            holds_within(wider, above=0),
            f"{_OVER_SETS} PLR's standard deviation less the largest of the others' is above 0; "
            f"each is divided by its maximum, and α is {alpha}.",
        ),
        Claim(
            "PLR is more symmetric than RF, LRF and ELRF",
            "symmetric, the others skewed (PLR paper, Figure 5)",
            f"absolute skewness {skew['plr'].mean():.2f} against "
            f"{skew[RF_FAMILY].mean(axis=None):.2f}, lower by {straighter:.2f}",
            holds_within(straighter, above=0),
            f"{_OVER_SETS} the others' mean absolute skewness less PLR's is above 0.",
        ),
        Claim(
            "RF, LRF and ELRF crowd near their maximum",
            "clustered at high values (PLR paper, Figure 5)",
            f"median at {crowding:.2f} of the maximum",
            holds_within(crowding, above=0.8),
            f"{_OVER_SETS} the lowest of their medians is above 0.8 of the maximum.",
        ),
        Claim(
            "ELRF and LRF nearly coincide",
            "almost identical (PLR paper, Figure 5)",
            f"ELRF is higher by {excess:.1%}",
            holds_within(excess, below=0.05),
            f"{_OVER_SETS} mean ELRF's excess over mean LRF is below 5%.",
        ),
        Claim(
            "PLR stays far below its diameter",
            "far below (PLR paper, Figure 6)",
            f"at most {largest:.2f} of the bound on it",
            holds_within(largest, below=0.5),
            f"{_OVER_SETS} the largest normalised PLR, at any α, is below 0.5.",
        ),
        Claim(
            "α matters most when it is small",
            "the biggest change is at small α (PLR paper, Figure 6)",
            f"change per unit of α {mean_interval(low):.3f} at the low end, "
            f"{mean_interval(high):.3f} at the high end",
            holds_within(mean_interval(low - high), above=0),
            f"{_OVER_SETS} the change in normalised PLR per unit of α between the two lowest "
            "fixed α, less that between the two highest, is above 0.",
        ),
    ]
