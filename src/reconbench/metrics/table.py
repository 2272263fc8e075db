"""The table of metrics. It imports none of them, so that reading it is quick."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from reconbench.errors import InputError

MAX_SEARCH_LEAVES = 7
MAX_SPLITS = 20_000  # to be matched; their costs then take 3.2 GB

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
    parameter: str = ""  # "alpha", "lambda" or "match"
    needs_events: bool = False
    needs_root: bool = False
    needs_species_tree: bool = False
    needs_equal_leaves: bool = True
    max_leaves: int | None = None
    integer: bool = False
    is_distance: bool = True  # 0 from a tree to itself; else a score, 1 at best
    triangle: bool = True
    share: str = ""  # a key of SHARES
    one_way: bool = False  # a distance, but not symmetric
    ignores_root: bool = False  # even of rooted trees
    needs_lengths: bool = False
    reads_trees: bool = False  # more of them than the layout has, so they are pruned one by one
    takes_overlap: bool = False  # differing leaves, if asked to
    beyond_limit: str = ""  # what to use past `max_leaves`

    @property
    def symmetric(self) -> bool:
        return self.is_distance and not self.one_way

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
            "lengths": self.needs_lengths,
            "equal leaves": self.needs_equal_leaves,
            "equal leaves to match by genes": self.parameter == "match",
            f"at most {self.max_leaves} leaves": self.max_leaves is not None,
        }
        return [need for need, needed in needs.items() if needed]


def _reconciled(
    name: str, measures: str, normaliser: str, parameter: str = "", **facts: Any
) -> Metric:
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
        reads_trees=True,
        **facts,
    )


def _elrf(name: str, measures: str, *, triangle: bool = False) -> Metric:
    return Metric(
        name,
        f"elrf_exact.{name}",
        measures,
        "a bounded search",
        "as elrf",
        needs_events=True,
        integer=True,
        reads_trees=True,
        triangle=triangle,
    )


def _matching(name: str, measures: str, normaliser: str = "", **facts: Any) -> Metric:
    function = f"matching.{name}"
    return Metric(name, function, measures, "cubic", normaliser, ignores_root=True, **facts)


def _subsets(name: str, measures: str, most: int, **facts: Any) -> Metric:
    facts |= {"integer": True, "max_leaves": most, "beyond_limit": "rf or grf"}
    return Metric(name, f"quartets.{name}", measures, "quadratic", f"all {name}s", **facts)


def _by_lengths(name: str, measures: str) -> Metric:
    facts: dict[str, Any] = dict.fromkeys(("ignores_root", "needs_lengths", "reads_trees"), True)
    return Metric(name, f"lengths.{name}", measures, "linear", **facts)


def _event_scores(kind: str, things: str) -> Iterator[Metric]:
    facts = {"needs_species_tree": True, "needs_equal_leaves": False, "reads_trees": True}
    return _scores(kind, f"events.{kind}", things, "as the events", parameter="match", **facts)


def _scores(kind: str, function: str, things: str, cost: str, **facts: Any) -> Iterator[Metric]:
    facts = {"needs_events": True, "needs_root": True} | facts
    facts |= {"is_distance": False, "triangle": False}
    for share, words in _SHARE_WORDS.items():
        yield Metric(f"{kind}_{share}", function, words.format(things), cost, share=share, **facts)


_OF_SPLITS = "information in the splits of both trees"
_ROWS = (
    Metric(
        "rf",
        "rf.rf",
        "Robinson-Foulds: clusters or splits in only one of the trees",
        "linear",
        "inner edges of both trees",
        integer=True,
        takes_overlap=True,
    ),
    Metric(
        "rf_jaccard",
        "rf.jaccard",
        "rf as a share of the clusters in either tree",
        "linear",
        takes_overlap=True,
    ),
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
    _elrf("elrf_exact", "fewest flips and same-label contractions and extensions", triangle=True),
    _elrf("elrf_lower", "a lower bound on elrf_exact"),
    _elrf("elrf_upper", "an upper bound on elrf_exact, never above elrf"),
    _reconciled(
        "plr",
        "alpha * plr_path + (1 - alpha) * plr_label",
        "its diameter, or a bound on it",
        "alpha",
    ),
    _reconciled("plr_path", "species-tree edges between matched nodes", "as plr at alpha = 1"),
    _reconciled("plr_label", "matched nodes with different events", "2n-2"),
    _reconciled("plr_one_way", "plr over the first tree's nodes alone", "", "alpha", one_way=True),
    _reconciled("plr_weighted", "plr with the species tree's lengths for its edges", "", "alpha"),
    Metric(
        "grf",
        "grf.grf",
        "generalised RF: how far the unshared clusters are from the other tree's",
        "linear if rooted, else quadratic",
        needs_equal_leaves=False,
    ),
    Metric(
        "cm",
        "matching.cm",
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
        reads_trees=True,
    ),
    Metric(
        "kc_unrooted",
        "kc.kc_unrooted",
        "kc once both trees are rooted on the leaf whose name comes first",
        "quadratic",
        parameter="lambda",
        ignores_root=True,
        reads_trees=True,
    ),
    Metric(
        "hp",
        "hp.hp",
        "fewest up- and down-moves between hierarchies",
        "exponential",
        needs_root=True,
        max_leaves=MAX_SEARCH_LEAVES,
        beyond_limit="its upper bound, hp_bound",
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
        reads_trees=True,
    ),
    _matching("cid", "clustering information that matched splits do not share", _OF_SPLITS),
    _matching("pid", "phylogenetic information that matched splits do not share", _OF_SPLITS),
    _matching("msid", "information that is not in what matched splits agree on", _OF_SPLITS),
    _matching("nye", "how little the sides of matched splits overlap", "splits of both trees"),
    _matching(
        "ms", "leaves that must change sides in matched splits", integer=True, triangle=False
    ),
    # Their counts are exact as floats up to these sizes.
    _subsets("quartet", "sets of four leaves whose shapes differ", 20_000, ignores_root=True),
    _subsets("triplet", "sets of three leaves whose shapes differ", 100_000, needs_root=True),
    Metric(
        "path",
        "path.path",
        "Euclidean distance between the numbers of edges from leaf to leaf",
        "quadratic",
        ignores_root=True,
    ),
    _by_lengths("wrf", "weighted RF: summed differences in the lengths of all splits"),
    _by_lengths("kf", "Kuhner-Felsenstein: Euclidean distance between the lengths of all splits"),
    *_scores("clade", "clades.clades", "clades", "linear", needs_events=False, needs_root=False),
    *_scores("ortholog", "orthologs.orthologs", "ortholog pairs", "quadratic"),
    *_event_scores("duplication", "duplications"),
    *_event_scores("transfer", "transfers"),
    *_event_scores("loss", "losses"),
)
METRICS = {row.name: row for row in _ROWS}


def find_metric(name: str) -> Metric:
    if name not in METRICS:
        raise InputError(f"unknown metric {name!r}.", f"Choose from {', '.join(METRICS)}.")
    return METRICS[name]
