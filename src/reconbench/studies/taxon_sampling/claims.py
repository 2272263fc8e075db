"""The LRF paper's four claims, each judged by a paired interval over families."""

import pandas as pd

from reconbench.reporting.claims import Claim, Verdict, holds_for_all, holds_within
from reconbench.scoring.tables import mean_interval
from reconbench.studies.taxon_sampling.design import LABEL_FIRST, PRUNE_FIRST

# Distances are small whole numbers, so a few families can agree by chance: an interval of no width.
MIN_FAMILIES = 10


def judge(distances: pd.DataFrame, fewest: int, most: int) -> list[Claim]:
    """Compare the sample of `most` species with that of the `fewest`, the focal species alone."""

    def error(
        metric: str, species: int, order: str, labelling: str = "reconciliation"
    ) -> pd.Series:
        wanted = {"metric": metric, "species": species, "order": order, "labelling": labelling}
        rows = distances[(distances[list(wanted)] == pd.Series(wanted)).all(axis="columns")]
        return rows.set_index("family")["value"] if most > fewest else pd.Series(dtype=float)

    def fall(metric: str, order: str, labelling: str = "reconciliation") -> pd.Series:
        return error(metric, fewest, order, labelling) - error(metric, most, order, labelling)

    def gap(labelling: str) -> pd.Series:
        labelled_first = error("lrf", most, LABEL_FIRST, labelling)
        return labelled_first - error("lrf", most, PRUNE_FIRST, labelling)

    any_labelling = next(iter(distances["labelling"]), "")  # RF does not see labels
    span = f"from {fewest} to {most} species"
    label_first, prune_first = fall("lrf", LABEL_FIRST), fall("lrf", PRUNE_FIRST)
    return [
        _claim(
            "RF falls as more species are sampled",
            "topological error decreases with the number of auxiliary species (Figure 8, left)",
            {f"RF falls {span} by": fall("rf", PRUNE_FIRST, any_labelling)},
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
            "the same effect, to a much lesser extent (Figure S1)",
            {
                f"at {most} species the gap in LRF between the orders is narrower than under "
                "reconciliation by": gap("reconciliation") - gap("overlap")
            },
            context={"under overlap it is": gap("overlap")},
        ),
    ]


def _claim(
    claim: str,
    published: str,
    positive: dict[str, pd.Series],
    context: dict[str, pd.Series] | None = None,
) -> Claim:
    """A claim that each of the per-family differences in `positive` has a mean above zero."""
    intervals = {
        text: mean_interval(values) for text, values in (positive | (context or {})).items()
    }
    families = min(intervals[text].n for text in positive)
    verdict = holds_for_all(holds_within(intervals[text], above=0) for text in positive)
    measured = "; ".join(f"{text} {interval:.2f}" for text, interval in intervals.items())
    judged = "both differences" if len(positive) > 1 else "the first difference"
    return Claim(
        claim,
        published,
        f"{measured} ({families} families)" if families else "no family has the distances needed",
        verdict if families >= MIN_FAMILIES else Verdict.TOO_LITTLE_DATA,
        f"holds if the paired 95% interval of {judged} is above 0, differs if at or "
        f"below 0; needs {MIN_FAMILIES} families",
    )
