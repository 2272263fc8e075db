"""What the PLR paper says of its simulated reconciliations.

The data sets are a fixed design, and a set's pairs share their trees. So a statistic is averaged
over the sets, and its interval comes from resampling the trees of each.
"""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from reconbench.reporting.claims import Claim, holds_within, judged, remarked
from reconbench.scoring.tables import CONFIDENCE, Interval

RF_FAMILY = ["elrf", "lrf", "rf"]
RESAMPLES, MIN_TREES = 200, 10
CLOSE, FAR_BELOW = 0.05, 0.5

_INTERVAL = "The 95% interval, from resampling the trees of each data set, of"

_Floats = NDArray[np.float64]
_Columns = Mapping[str, _Floats]  # a value for each pair


class _Sets:
    """Of each data set: its pairs, and then those of each resample of its trees.

    A metric's column is over its maximum in the set, as in Figure 5. `plr_share` and `elrf_share`
    are over their diameters, as in Figure 6, and `highest_share` is PLR's at the α that gives most.
    """

    def __init__(self, distances: pd.DataFrame, alpha: str) -> None:
        self._samples: dict[str, list[_Columns]] = {}
        self._trees = int(distances["tree_b"].max()) if len(distances) else 0
        rng, key = np.random.default_rng(0), ["tree_a", "tree_b"]
        for name, rows in distances[distances["form"] == "full"].groupby("dataset", sort=False):
            chosen = rows[rows["parameter"].isin(["", alpha])]
            values, shares = (
                chosen.pivot(index=key, columns="metric", values=c) for c in ("value", "normalized")
            )
            table = (
                (values / values.max()).fillna(0).join(shares[["plr", "elrf"]].add_suffix("_share"))
            )
            table["highest_share"] = rows[rows["metric"] == "plr"].groupby(key)["normalized"].max()
            a, b = (table.index.get_level_values(level) - 1 for level in key)
            columns = {column: own.to_numpy() for column, own in table.items()}
            self._samples[name] = [columns]
            for copies in rng.multinomial(self._trees, [1 / self._trees] * self._trees, RESAMPLES):
                pairs = np.repeat(np.arange(len(a)), copies[a] * copies[b])
                self._samples[name].append({c: own[pairs] for c, own in columns.items()})

    def draws(self, statistic: Callable[[_Columns], float]) -> _Floats:
        """The mean over the sets: of the data, and then of each resample."""
        resamples = slice(None if self._trees >= MIN_TREES else 1)
        found = [[statistic(one) for one in own[resamples]] for own in self._samples.values()]
        return np.mean(found, axis=0) if found else np.full(1, np.nan)

    def interval(self, statistic: Callable[[_Columns], float]) -> Interval:
        return _interval(self.draws(statistic))


def _interval(draws: _Floats) -> Interval:
    tails = (1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2
    low, high = np.quantile(draws[1:], tails) if len(draws) > 1 else (np.nan, np.nan)
    return Interval(draws[0], low, high, int(not np.isnan(draws[0])))


def _skewness(values: _Floats) -> float:
    """Without its sign."""
    centred = values - values.mean()
    return float(abs((centred**3).mean()) / max(values.std() ** 3, 1e-30))


def _apart(one: str, other: str) -> Callable[[_Columns], float]:
    return lambda pairs: float(np.abs(pairs[one] - pairs[other]).mean())


def _figure_5(sets: _Sets, alpha: str) -> list[Claim]:
    spread = sets.interval(lambda p: p["plr"].std())
    wider = sets.interval(lambda p: p["plr"].std() - max(p[m].std() for m in RF_FAMILY))
    own = sets.draws(lambda p: _skewness(p["plr"]))
    others = sets.draws(lambda p: sum(_skewness(p[m]) for m in RF_FAMILY) / len(RF_FAMILY))
    straighter = _interval(others - own)
    crowding = sets.interval(lambda p: min(float(np.median(p[m])) for m in RF_FAMILY))
    from_elrf, from_rf = (sets.draws(_apart("lrf", other)) for other in ("elrf", "rf"))
    return [
        judged(
            "PLR is more spread than RF, LRF and ELRF",
            "a broader spread (PLR paper, Figure 5)",
            f"standard deviation {spread.mean:.3f} of the maximum, wider by {wider:.3f}",
            holds_within(wider, above=0),
            f"{_INTERVAL} PLR's standard deviation less the largest of the others' is above 0; "
            f"each is divided by its maximum, and α is {alpha}.",
            "One of the others is as spread as PLR on these data sets.",
        ),
        judged(
            "PLR is more symmetric than RF, LRF and ELRF",
            "symmetric, the others skewed (PLR paper, Figure 5)",
            f"absolute skewness {own[0]:.2f} against {others[0]:.2f}, lower by {straighter:.2f}",
            holds_within(straighter, above=0),
            f"{_INTERVAL} the others' mean absolute skewness less PLR's is above 0.",
            "PLR is as skewed as the others on these data sets.",
        ),
        judged(
            "RF, LRF and ELRF crowd near their maximum",
            "clustered at high values (PLR paper, Figure 5)",
            f"median at {crowding:.3f} of the maximum",
            holds_within(crowding, above=0.8),
            f"{_INTERVAL} the lowest of their medians is above 0.8 of the maximum.",
            "These trees share many clades, as they do when they have few genes.",
        ),
        judged(
            "ELRF and LRF nearly coincide",
            "almost identical values (PLR paper, Figure 5)",
            f"each over its maximum, they are {_interval(from_elrf):.3f} apart on average",
            holds_within(_interval(from_elrf), below=CLOSE),
            f"{_INTERVAL} their mean absolute difference, each over its maximum, is below {CLOSE}.",
            "ELRF pays for several flips in an island, where LRF pays for one at most.",
        ),
        remarked(
            "How near LRF is to ELRF and to RF",
            "ELRF and LRF are almost identical, and all three nearly so (PLR paper, Figure 5)",
            f"it is {from_elrf[0]:.3f} from ELRF and {from_rf[0]:.3f} from RF",
            "The paper does not say which two are nearest. Unrelated trees form one large island, "
            "where LRF adds at most 1 to RF and ELRF adds several flips.",
        ),
    ]


def _share_of(sets: _Sets, divisor: str) -> tuple[Interval, str]:
    """The 95th percentile of normalised PLR, and the same in words."""
    top = sets.interval(lambda pairs: float(np.quantile(pairs["highest_share"], 0.95)))
    most = sets.draws(lambda pairs: pairs["highest_share"].max())[0]
    return (
        top,
        f"95% of the pairs are within {top:.2f} of {divisor}, and a set's farthest at {most:.2f}",
    )


def _of_the_diameter(sets: _Sets, with_one_gene: _Sets) -> list[Claim]:
    published = "far from the theoretical diameter (PLR paper, Figure 6)"
    top, measured = _share_of(sets, "a bound on it")
    return [
        judged(
            "PLR stays far below its diameter, with several genes a species",
            published,
            measured,
            holds_within(top, below=FAR_BELOW),
            f"{_INTERVAL} the 95th percentile of normalised PLR, at the α that gives most, is "
            f"below {FAR_BELOW}.",
            "Some pairs are more than half-way to the bound.",
        ),
        remarked(
            "How near PLR comes to its diameter, with one gene a species",
            published,
            _share_of(with_one_gene, "Theorem 8's diameter")[1],
            "These data sets are ours and not the paper's. Only here does Theorem 8 give the "
            "diameter; with several genes a species, the divisor is a bound.",
        ),
    ]


def judge(distances: pd.DataFrame, speciation_rich: pd.DataFrame, alpha: str) -> list[Claim]:
    """`speciation_rich` has a column `one_gene`, for the sets where Theorem 8 gives a diameter."""
    sets, rich = _Sets(distances, alpha), _Sets(speciation_rich, alpha)
    lead = sets.interval(lambda pairs: (pairs["elrf_share"] - pairs["plr_share"]).mean())
    with_more, with_fewer = (own.draws(lambda p: p["plr_share"].mean()) for own in (rich, sets))
    rise = _interval(with_more - with_fewer)
    return [
        *_figure_5(sets, alpha),
        *_of_the_diameter(sets, _Sets(speciation_rich[speciation_rich["one_gene"]], alpha)),
        judged(
            "Normalised ELRF is above normalised PLR",
            "consistently higher (PLR paper, Figure 6)",
            f"higher by {lead:.3f}",
            holds_within(lead, above=0),
            f"{_INTERVAL} their mean difference, each over its diameter or bound, is above 0.",
            "PLR is as near its bound as ELRF is on these data sets.",
        ),
        judged(
            "PLR rises when there are more speciations",
            "it increases with more speciations than duplications (PLR paper, Figure 6)",
            f"{with_more[0]:.3f} of its divisor in the speciation-rich sets, against "
            f"{with_fewer[0]:.3f}: higher by {rise:.3f}",
            holds_within(rise, above=0),
            f"{_INTERVAL} that difference in mean normalised PLR is above 0. Those sets also have "
            "fewer genes, and so another divisor.",
            "Our speciation-rich trees resemble the species tree, and so each other. The paper "
            "does not say how it made its own.",
        ),
    ]
