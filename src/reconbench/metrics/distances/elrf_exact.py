"""The exact edge-based labelled Robinson-Foulds distance, by search."""

from collections.abc import Iterator

from reconbench.metrics.distances.elrf import elrf_divisor, require_two_kinds
from reconbench.metrics.forest import Forest, PairFunction, pair_by_pair
from reconbench.metrics.search import children, fewest_moves, groups
from reconbench.metrics.settings import Settings

# Each inner node's cluster, and whether it has the first of the two labels.
_Labelled = frozenset[tuple[int, bool]]

elrf_exact_divisor = elrf_divisor


def _edits(tree: _Labelled) -> Iterator[_Labelled]:
    label_of = dict(tree)
    for cluster, label in tree:
        yield tree ^ {(cluster, label), (cluster, not label)}
        below = children(cluster, label_of)
        for child in below:
            if label_of.get(child) == label:
                yield tree - {(child, label)}
        for group in groups(below, range(2, len(below))):
            yield tree | {(sum(group), label)}


def elrf_exact(forest: Forest, settings: Settings) -> PairFunction:
    require_two_kinds(forest)
    first_label = forest.layout.event == forest.layout.event[0, 0]
    # Unrooted, leaf 0 is above the top node and no child of it.
    wanted = -1 if forest.rooted else ~1

    def state(row: int) -> _Labelled:
        clusters = [cluster & wanted for cluster in forest.clusters(row)]
        return frozenset(zip(clusters, first_label[row].tolist(), strict=False))

    def distance(a: int, b: int) -> int:
        goal = state(b)
        target = {cluster for cluster, _ in goal}
        return fewest_moves(
            state(a), goal, _edits, lambda tree: len(target ^ {cluster for cluster, _ in tree})
        )

    return pair_by_pair(distance)
