"""The table of metrics. It imports none of them, so that reading it is quick."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from reconbench.errors import InputError

MAX_SEARCH_LEAVES = 7

# The first tree is the reference. Each is weights of (matched, true, inferred), above and below.
SHARES = {
    "precision": ((1, 0, 0), (0, 0, 1)),
    "recall": ((1, 0, 0), (0, 1, 0)),
    "f1": ((2, 0, 0), (0, 1, 1)),
}
_SHARE_WORDS = {
    "precision": "share of the second tree's {} that the first has",
    "recall": "share of the first tree's {} that the second has",
    "f1": "twice the {} of both trees, over those of each added up",
}


@dataclass(frozen=True)
class Metric:
    """One row of the table.

    `function` names `module.function` in `distances`, which takes a `Forest` and the `Settings`
    and returns a `PairFunction`. If there is a `normaliser`, `function_divisor` beside it gives
    the divisor in the same way.

    A score's function gives three counts for each pair: what both trees have, what the first has
    and what the second has. `share` says which ratio of them the score is.
    """

    name: str
    function: str
    measures: str
    cost: str
    normaliser: str = ""
    parameter: str = ""  # "alpha" or "lambda"
    needs_events: bool = False
    needs_root: bool = False
    needs_species_tree: bool = False
    needs_equal_leaves: bool = True
    max_leaves: int | None = None
    integer: bool = False
    is_distance: bool = True  # symmetric, and 0 from a tree to itself; else a score, 1 at best
    triangle: bool = True
    share: str = ""  # a key of SHARES

    @property
    def linear(self) -> bool:
        return self.cost.startswith("linear")

    @property
    def needs(self) -> list[str]:
        needs = {
            "events": self.needs_events,
            "root": self.needs_root,
            "species tree": self.needs_species_tree,
            "lengths if lambda > 0": self.parameter == "lambda",
            "equal leaves": self.needs_equal_leaves,
            f"at most {self.max_leaves} leaves": self.max_leaves is not None,
        }
        return [need for need, needed in needs.items() if needed]


def _reconciled(name: str, measures: str, normaliser: str, parameter: str = "") -> Metric:
    return Metric(
        name,
        f"plr.{name}",
        measures,
        "linear",
        normaliser,
        parameter,
        needs_events=name != "plr_path",
        needs_root=True,
        needs_species_tree=name != "plr_label",
        integer=not parameter,
        triangle=False,
    )


def _scores(kind: str, function: str, things: str, cost: str, **facts: Any) -> Iterator[Metric]:
    facts |= {"needs_events": True, "needs_root": True, "is_distance": False, "triangle": False}
    for share, words in _SHARE_WORDS.items():
        yield Metric(f"{kind}_{share}", function, words.format(things), cost, share=share, **facts)


_ROWS = (
    Metric(
        "rf",
        "rf.rf",
        "Robinson-Foulds: clusters or splits in only one of the trees",
        "linear",
        "inner edges of both trees",
        integer=True,
    ),
    Metric("rf_jaccard", "rf.jaccard", "rf as a share of the clusters in either tree", "linear"),
    Metric(
        "lrf",
        "lrf.lrf",
        "fewest node insertions, deletions and relabellings",
        "linear",
        "2n-5 (n+1 for n if rooted)",
        needs_events=True,
        integer=True,
    ),
    Metric(
        "elrf",
        "elrf.elrf",
        "flips and same-label contractions and extensions, within twice the fewest",
        "linear",
        "3n-8 (n+1 for n if rooted)",
        needs_events=True,
        integer=True,
        triangle=False,
    ),
    Metric(
        "elrf_exact",
        "elrf_exact.elrf_exact",
        "fewest flips and same-label contractions and extensions",
        "exponential",
        "as elrf",
        needs_events=True,
        max_leaves=MAX_SEARCH_LEAVES,
        integer=True,
    ),
    _reconciled(
        "plr",
        "alpha * plr_path + (1 - alpha) * plr_label",
        "its diameter, or a bound on it",
        "alpha",
    ),
    _reconciled("plr_path", "species-tree edges between matched nodes", "as plr at alpha = 1"),
    _reconciled("plr_label", "matched nodes with different events", "2n-2"),
    Metric(
        "grf",
        "grf.grf",
        "generalised RF: how far the unshared clusters are from the other tree's",
        "linear if rooted, else quadratic",
        needs_equal_leaves=False,
    ),
    Metric(
        "cm",
        "cm.cm",
        "cheapest one-to-one matching of clusters",
        "cubic",
        needs_root=True,
        integer=True,
    ),
    Metric(
        "cd",
        "cd.cd",
        "how far each cluster is from the nearest in the other tree",
        "quadratic",
        needs_root=True,
        triangle=False,
    ),
    Metric(
        "kc",
        "kc.kc",
        "Kendall-Colijn: depths of the common ancestors of all leaf pairs",
        "quadratic",
        parameter="lambda",
        needs_root=True,
    ),
    Metric(
        "hp",
        "hp.hp",
        "fewest up- and down-moves between hierarchies",
        "exponential",
        needs_root=True,
        max_leaves=MAX_SEARCH_LEAVES,
        integer=True,
    ),
    Metric(
        "hp_bound",
        "hp_bound.hp_bound",
        "an upper bound on hp, by way of a tree below both",
        "quadratic",
        needs_root=True,
        integer=True,
        triangle=False,
    ),
    *_scores("ortholog", "orthologs.orthologs", "ortholog pairs", "quadratic"),
)
METRICS = {row.name: row for row in _ROWS}


def find_metric(name: str) -> Metric:
    if name not in METRICS:
        raise InputError(f"unknown metric {name!r}. Choose from {', '.join(METRICS)}.")
    return METRICS[name]
