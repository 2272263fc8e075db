"""The LRF paper's claims, each judged by paired intervals."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import pandas as pd

from reconbench.reporting.claims import Claim, Verdict, holds_for_all, holds_within
from reconbench.scoring.tables import Interval, mean_interval
from reconbench.studies.taxon_sampling.design import LABEL_FIRST, PRUNE_FIRST

# Distances are small whole numbers, so a few families can agree by chance: an interval of no width.
MIN_FAMILIES = 10

_RULE = (
    "holds if the paired 95% interval of {} is above 0, differs if at or below 0; needs "
    f"{MIN_FAMILIES} families"
)


def replicated_interval(values: pd.Series) -> Interval:
    """For values indexed by `replicate`: over the replicates' means if there are several.

    Families of one species tree are not independent. `n` counts the families either way.
    """
    values = values.dropna()
    means = values.groupby(level="replicate").mean()
    return mean_interval(means if len(means) > 1 else values)._replace(n=len(values))


def judge(distances: pd.DataFrame, sizes: Sequence[int]) -> list[Claim]:
    """`sizes` are those of the samples, from that of the focal species upwards."""
    fewest, most = sizes[0], sizes[-1]

    def error(
        metric: str, species: int, order: str, labelling: str = "reconciliation"
    ) -> pd.Series:
        wanted = {"metric": metric, "species": species, "order": order, "labelling": labelling}
        chosen = (distances[list(wanted)] == pd.Series(wanted)).all(axis="columns")
        return distances[chosen & (most > fewest)].set_index(["replicate", "family"])["value"]

    def lrf_fall(order: str) -> pd.Series:
        return error("lrf", fewest, order) - error("lrf", most, order)

    def gap(labelling: str) -> pd.Series:
        labelled_first = error("lrf", most, LABEL_FIRST, labelling)
        return labelled_first - error("lrf", most, PRUNE_FIRST, labelling)

    any_labelling = next(iter(distances["labelling"]), "")  # RF does not see labels
    rf = {size: error("rf", size, PRUNE_FIRST, any_labelling) for size in sizes}
    span = f"from {fewest} to {most} species"
    label_first, prune_first = lrf_fall(LABEL_FIRST), lrf_fall(PRUNE_FIRST)
    return [
        _claim(
            "RF falls as more species are sampled",
            "topological error decreases with the number of auxiliary species (Figure 8, left)",
            {f"RF falls {span} by": rf[fewest] - rf[most]},
        ),
        _claim(
            "LRF falls less when labelling comes before pruning",
            "no substantial decrease when reconciling before pruning (Figure 8, upper right)",
            {f"{span} LRF falls further with pruning first, by": prune_first - label_first},
            context={"with labelling first it falls by": label_first},
        ),
        _claim(
            "Inferring with all species, then pruning, then labelling is best",
            "the lowest error, in topology and labels together (Figure 8, lower right)",
            {
                f"at {most} species its LRF is below that of labelling first by": gap(
                    "reconciliation"
                ),
                "below that of the focal species alone by": prune_first,
            },
        ),
        _claim(
            "The order matters less under species overlap",
            "the effect of the order is there to a much lesser extent (Figure S1)",
            {
                f"at {most} species the gap in LRF between the orders is narrower than under "
                "reconciliation by": gap("reconciliation") - gap("overlap")
            },
        ),
        _claim(
            "Pruning first is better under species overlap too",
            "the same effect as under reconciliation (Figure S1)",
            {f"at {most} species its LRF is below that of labelling first by": gap("overlap")},
        ),
        _first_step(rf),
    ]


def _claim(
    claim: str,
    published: str,
    positive: Mapping[str, pd.Series],
    context: Mapping[str, pd.Series] | None = None,
) -> Claim:
    """A claim that each of the per-family differences in `positive` has a mean above zero."""
    differences = {**positive, **(context or {})}
    intervals = {text: replicated_interval(values) for text, values in differences.items()}
    judged = [intervals[text] for text in positive]
    rule = _RULE.format("both differences" if len(positive) > 1 else "the first difference")
    families = min(interval.n for interval in judged)
    if not families:
        note = "This run lacks a metric, a labelling or a sample size that the claim needs."
        return Claim(claim, published, "not measured", Verdict.TOO_LITTLE_DATA, rule, note)
    over = f"{families} families" if families > 1 else "1 family"
    if (replicates := next(iter(positive.values())).dropna().index.unique("replicate").size) > 1:
        over += f" in {replicates} species trees"
    measured = "; ".join(f"{text} {interval:.2f}" for text, interval in intervals.items())
    verdict = holds_for_all(holds_within(interval, above=0) for interval in judged)
    if families < MIN_FAMILIES:
        verdict, note = Verdict.TOO_LITTLE_DATA, f"A verdict needs {MIN_FAMILIES} families."
    elif verdict == Verdict.HOLDS:
        note = ""
    elif any(interval.low == interval.high == 0 for interval in judged):
        note = "The difference is exactly 0: these simulated families show no such effect."
    elif verdict == Verdict.DIFFERS:
        note = "In these simulated families the difference goes the other way."
    else:
        note = "The interval includes 0: any such effect is too small to show in these families."
    return Claim(claim, published, f"{measured} ({over})", verdict, rule, note)


def _first_step(rf: Mapping[int, pd.Series]) -> Claim:
    """The fall in RF for each species added: in the first step, against all the later ones."""
    sizes = list(rf)
    steps = {(a, b): 10 * (rf[a] - rf[b]) / (b - a) for a, b in pairwise(sizes)}
    claim = "The first species added help most"
    published = "the largest gain in topology comes with the first 10 accessory species"
    if len(steps) < 2:
        return _claim(claim, published, {"": rf[sizes[0]][:0]})
    (_, first), *later = steps.items()
    rest = 10 * (rf[sizes[1]] - rf[sizes[-1]]) / (sizes[-1] - sizes[1])
    (start, end), best = max(later, key=lambda step: step[1].mean())
    lead = f"per 10 species added, RF falls more from {sizes[0]} to {sizes[1]} than after that, by"
    context = {"it falls there by": first, f"and at best later, from {start} to {end}, by": best}
    judged = _claim(claim, published, {lead: first - rest}, context)
    judged = judged._replace(rule=f"{judged.rule}; and no later step may have a larger mean fall")
    if judged.verdict == Verdict.HOLDS and best.mean() > first.mean():
        verdict = holds_within(replicated_interval(first - best), above=0)
        note = (
            f"The first step beats the later ones on average, but not that from {start} to {end}."
        )
        return judged._replace(verdict=verdict, note=note)
    return judged
