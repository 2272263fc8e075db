"""The table of metrics. It imports none of them, so that reading it is quick."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from reconbench.base.errors import InputError

MAX_SEARCH_LEAVES = 7
MAX_SPLITS = 20_000  # the most that can be matched; their costs then take 3.2 GB


class Ratio(NamedTuple):
    """A score as weights on three counts: what both trees have, the first, and the second."""

    numerator: tuple[int, int, int]
    denominator: tuple[int, int, int]
    description: str


SHARES = {
    "precision": Ratio(
        numerator=(1, 0, 0),
        denominator=(0, 0, 1),
        description="This is the share of the second tree's {} that the first tree also has.",
    ),
    "recall": Ratio(
        numerator=(1, 0, 0),
        denominator=(0, 1, 0),
        description="This is the share of the first tree's {} that the second tree also has.",
    ),
    "f1": Ratio(
        numerator=(2, 0, 0),
        denominator=(0, 1, 1),
        description="This is the harmonic mean of the precision and the recall of {}.",
    ),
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
    measures: str  # its description
    cost: str  # how its time grows with the number of leaves
    normaliser: str = ""  # what it is divided by, in words; "" if it cannot be normalised
    parameter: str = ""  # "alpha", "lambda" or "match"
    needs_events: bool = False
    needs_root: bool = False
    needs_species_tree: bool = False
    needs_equal_leaves: bool = True
    max_leaves: int | None = None
    integer: bool = False
    is_distance: bool = True  # a distance is 0 at best; otherwise it is a score, and 1 at best
    triangle: bool = True  # whether it obeys the triangle inequality
    share: str = ""  # a key of SHARES
    one_way: bool = False  # a distance that is not symmetric
    ignores_root: bool = False  # it takes even rooted trees as unrooted
    needs_lengths: bool = False
    reads_trees: bool = False  # it needs more than the layout, so each `Tree` must be pruned
    takes_overlap: bool = False  # it compares trees with different leaves on request
    beyond_limit: str = ""  # what to use for trees with more than `max_leaves`

    @property
    def symmetric(self) -> bool:
        return self.is_distance and not self.one_way

    @property
    def linear(self) -> bool:
        return self.cost.startswith("linear")

    @property
    def counted(self) -> str:
        """What a score counts, such as "clade" or "transfer". It is "" for a distance."""
        return self.name.removesuffix(f"_{self.share}") if self.share else ""

    @property
    def is_event_score(self) -> bool:
        """Whether it scores duplications, transfers or losses."""
        return self.parameter == "match"

    @property
    def compares_histories(self) -> bool:
        """Whether it compares what happened in each species, and so can do without equal genes."""
        return self.needs_species_tree and not self.needs_equal_leaves

    @property
    def needs(self) -> list[str]:
        needs = {
            "events": self.needs_events,
            "root": self.needs_root,
            "species tree": self.needs_species_tree,
            "lengths if lambda > 0": self.parameter == "lambda",
            "lengths": self.needs_lengths,
            "equal leaves": self.needs_equal_leaves,
            "equal leaves to match by genes": self.is_event_score,
            f"at most {self.max_leaves} leaves": self.max_leaves is not None,
        }
        return [need for need, needed in needs.items() if needed]


def _elrf_search(name: str, measures: str, *, triangle: bool = False) -> Metric:
    return Metric(
        name=name,
        function=f"elrf_exact.{name}",
        measures=measures,
        cost="a bounded search",
        normaliser="the same number as for elrf",
        needs_events=True,
        integer=True,
        reads_trees=True,
        triangle=triangle,
    )


def _plr(name: str, measures: str, *, normaliser: str = "", one_way: bool = False) -> Metric:
    """A form of PLR, which weighs paths against labels."""
    return Metric(
        name=name,
        function=f"plr.{name}",
        measures=measures,
        cost="linear",
        normaliser=normaliser,
        parameter="alpha",
        needs_events=True,
        needs_root=True,
        needs_species_tree=True,
        triangle=False,
        one_way=one_way,
        reads_trees=True,
    )


def _split_matching(name: str, measures: str, *, normaliser: str) -> Metric:
    return Metric(
        name=name,
        function=f"matching.{name}",
        measures=measures,
        cost="cubic",
        normaliser=normaliser,
        ignores_root=True,
    )


def _by_lengths(name: str, measures: str) -> Metric:
    return Metric(
        name=name,
        function=f"lengths.{name}",
        measures=measures,
        cost="linear",
        ignores_root=True,
        needs_lengths=True,
        reads_trees=True,
    )


def _scores(counted: Metric) -> list[Metric]:
    """Make the rows for precision, recall and F1. `counted.measures` names what is counted."""
    return [
        replace(
            counted,
            name=f"{counted.name}_{share}",
            measures=ratio.description.format(counted.measures),
            share=share,
            is_distance=False,
            triangle=False,
        )
        for share, ratio in SHARES.items()
    ]


def _of_histories(name: str, function: str, measures: str) -> Metric:
    return Metric(
        name=name,
        function=function,
        measures=measures,
        cost="proportional to the number of events",
        needs_events=True,
        needs_root=True,
        needs_species_tree=True,
        needs_equal_leaves=False,
        reads_trees=True,
    )


def _event_scores(kind: str, plural: str) -> list[Metric]:
    return _scores(replace(_of_histories(kind, f"events.{kind}", plural), parameter="match"))


_SPLIT_INFORMATION = "the information in the splits of both trees"
_ROWS = (
    Metric(
        name="rf",
        function="rf.rf",
        measures="The Robinson-Foulds distance counts the clusters, or splits, that only one of "
        "the two trees has.",
        cost="linear",
        normaliser="the number of inner edges in both trees",
        integer=True,
        takes_overlap=True,
    ),
    Metric(
        name="rf_jaccard",
        function="rf.jaccard",
        measures="This is rf divided by the number of clusters that are in either tree.",
        cost="linear",
        takes_overlap=True,
    ),
    Metric(
        name="lrf",
        function="lrf.lrf",
        measures="The labelled RF distance is the fewest insertions, deletions and relabellings "
        "of nodes that turn one tree into the other.",
        cost="linear",
        normaliser="2n-5 for n leaves, where a root counts as one more leaf",
        needs_events=True,
        integer=True,
    ),
    Metric(
        name="elrf",
        function="elrf.elrf",
        measures="The edge-based labelled RF distance counts flips of a node's event, and "
        "contractions and extensions of edges between equal events. This heuristic finds at most "
        "twice the fewest such edits.",
        cost="linear",
        normaliser="3n-8 for n leaves, where a root counts as one more leaf",
        needs_events=True,
        integer=True,
        triangle=False,
    ),
    _elrf_search(
        "elrf_exact",
        "This is the fewest edits of the kinds that elrf counts. It is refused if the search "
        "cannot settle it.",
        triangle=True,
    ),
    _elrf_search("elrf_lower", "This is a lower bound on elrf_exact."),
    _elrf_search("elrf_upper", "This is an upper bound on elrf_exact. It is never above elrf."),
    _plr(
        "plr",
        "The path-label reconciliation dissimilarity matches each node to the LCA of its genes in "
        "the other tree. It is alpha * plr_path + (1 - alpha) * plr_label.",
        normaliser="its largest possible value, or an upper bound on that",
    ),
    Metric(
        name="plr_path",
        function="plr.plr_path",
        measures="This part of plr counts the edges of the species tree between the species of "
        "matched nodes.",
        cost="linear",
        normaliser="the same number as for plr with alpha = 1",
        needs_root=True,
        needs_species_tree=True,
        integer=True,
        triangle=False,
        reads_trees=True,
    ),
    Metric(
        name="plr_label",
        function="plr.plr_label",
        measures="This part of plr counts the matched nodes whose events differ.",
        cost="linear",
        normaliser="2n-2 for n leaves",
        needs_events=True,
        needs_root=True,
        integer=True,
        triangle=False,
        reads_trees=True,
    ),
    _plr("plr_one_way", "This is plr over the nodes of the first tree only.", one_way=True),
    _plr(
        "plr_weighted",
        "This is plr with each edge of the species tree weighted by its branch length.",
    ),
    Metric(
        name="grf",
        function="grf.grf",
        measures="The generalised RF distance measures how much each unshared cluster differs "
        "from the clusters of the other tree.",
        cost="linear for rooted trees, and quadratic for unrooted ones",
        needs_equal_leaves=False,
    ),
    Metric(
        name="cm",
        function="matching.cm",
        measures="The cluster matching distance pairs the clusters of the two trees as well as "
        "possible, and counts the leaves by which the pairs differ.",
        cost="cubic",
        needs_root=True,
        integer=True,
    ),
    Metric(
        name="cd",
        function="cd.cd",
        measures="The cluster dissimilarity counts the leaves by which each cluster differs from "
        "the most similar cluster of the other tree. It is the mean of both directions.",
        cost="quadratic",
        needs_root=True,
        triangle=False,
    ),
    Metric(
        name="kc",
        function="kc.kc",
        measures="The Kendall-Colijn distance compares the depth of the LCA of every two leaves.",
        cost="quadratic",
        parameter="lambda",
        needs_root=True,
        reads_trees=True,
    ),
    Metric(
        name="kc_unrooted",
        function="kc.kc_unrooted",
        measures="This is kc after both trees are rooted on the leaf whose name sorts first.",
        cost="quadratic",
        parameter="lambda",
        ignores_root=True,
        reads_trees=True,
    ),
    Metric(
        name="hp",
        function="hp.hp",
        measures="The hierarchy-preserving distance is the fewest up-moves and down-moves that "
        "turn one tree into the other.",
        cost="exponential",
        needs_root=True,
        max_leaves=MAX_SEARCH_LEAVES,
        beyond_limit="its upper bound, hp_bound",
        integer=True,
    ),
    Metric(
        name="hp_bound",
        function="hp_bound.hp_bound",
        measures="This is an upper bound on hp, which also works for large trees.",
        cost="quadratic",
        needs_root=True,
        integer=True,
        triangle=False,
        reads_trees=True,
    ),
    _split_matching(
        "cid",
        "The clustering information distance pairs the splits of the two trees, and sums the "
        "clustering information that the pairs do not share.",
        normaliser=_SPLIT_INFORMATION,
    ),
    _split_matching(
        "pid",
        "The phylogenetic information distance pairs the splits of the two trees, and sums the "
        "phylogenetic information that the pairs do not share.",
        normaliser=_SPLIT_INFORMATION,
    ),
    _split_matching(
        "msid",
        "The matching split information distance pairs the splits of the two trees, and sums the "
        "information on which the pairs do not agree.",
        normaliser=_SPLIT_INFORMATION,
    ),
    _split_matching(
        "nye",
        "The distance of Nye and others pairs the splits of the two trees, and sums how much "
        "their sides differ by the Jaccard index.",
        normaliser="the number of splits in both trees",
    ),
    Metric(
        name="ms",
        function="matching.ms",
        measures="The matching split distance pairs the splits of the two trees, and counts the "
        "leaves that must change sides to make the pairs equal.",
        cost="cubic",
        ignores_root=True,
        integer=True,
        triangle=False,
    ),
    Metric(
        name="quartet",
        function="quartets.quartet",
        measures="The quartet distance counts the sets of four leaves whose topology differs "
        "between the trees.",
        cost="quadratic",
        normaliser="the number of sets of four leaves",
        ignores_root=True,
        integer=True,
        max_leaves=20_000,  # up to here, the count is exact as a float
        beyond_limit="rf or grf",
    ),
    Metric(
        name="triplet",
        function="quartets.triplet",
        measures="The triplet distance counts the sets of three leaves whose rooted topology "
        "differs between the trees.",
        cost="quadratic",
        normaliser="the number of sets of three leaves",
        needs_root=True,
        integer=True,
        max_leaves=100_000,  # up to here, the count is exact as a float
        beyond_limit="rf or grf",
    ),
    Metric(
        name="path",
        function="path.path",
        measures="The path difference compares the number of edges between every two leaves. It "
        "is the Euclidean distance between those numbers.",
        cost="quadratic",
        ignores_root=True,
    ),
    _by_lengths(
        "wrf", "The weighted RF distance sums the differences in branch length over all splits."
    ),
    _by_lengths(
        "kf",
        "The branch score of Kuhner and Felsenstein is the Euclidean distance between the branch "
        "lengths of all splits.",
    ),
    *_scores(Metric(name="clade", function="clades.clades", measures="clades", cost="linear")),
    *_scores(
        Metric(
            name="ortholog",
            function="orthologs.orthologs",
            measures="ortholog pairs",
            cost="quadratic",
            needs_events=True,
            needs_root=True,
        )
    ),
    *_event_scores("duplication", "duplications"),
    *_event_scores("transfer", "transfers"),
    *_event_scores("loss", "losses"),
    *_scores(_of_histories("presence", "genomes.presence", "ancestors with the family")),
    replace(
        _of_histories(
            "copy_error",
            "genomes.copy_error",
            "This is the difference in the number of gene copies, summed over the ancestral "
            "species.",
        ),
        normaliser="the ancestral copies of both trees",
        integer=True,
    ),
)
METRICS = {row.name: row for row in _ROWS}


def find_metric(name: str) -> Metric:
    if name not in METRICS:
        raise InputError(f"there is no metric {name!r}.", f"Choose from {', '.join(METRICS)}.")
    return METRICS[name]
