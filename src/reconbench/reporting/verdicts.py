"""The numbers, names and counts of a leaderboard, as its sentences and tables write them."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from reconbench.base.errors import counted
from reconbench.metrics.table import METRICS
from reconbench.ranking.accounts import discordance, failures, undefined_values
from reconbench.ranking.calibration import MIN_FAMILIES, Calibration
from reconbench.ranking.standings import Standing
from reconbench.ranking.untested import BY_CONSTRUCTION, NO_TRUE_EVENT
from reconbench.reporting.titles import metric_title
from reconbench.reporting.wording import listed
from reconbench.scoring.rows import INCLUDED, Results
from reconbench.scoring.samples import CONSENSUS, MCC, MEAN
from reconbench.scoring.settings import ScoringSettings
from reconbench.scoring.support import BINS

_SUMMARY_WORDS = {
    MEAN: "the mean over its trees",
    MCC: "its maximum clade credibility (MCC) tree",
    CONSENSUS: "its majority-rule consensus tree",
}


def summary_words(scoring: ScoringSettings) -> str:
    """Complete the sentence "A sample of trees is scored by ..."."""
    others = [
        f"{method} by {_SUMMARY_WORDS[own]}"
        for method, own in scoring.sample_of.items()
        if own != scoring.sample
    ]
    return _SUMMARY_WORDS[scoring.sample] + (f" (but {listed(others)})" if others else "")


def families(count: int) -> str:
    return counted(count, "family", "families")


def family_count(results: Results, origin: str) -> str:
    verb = "is" if len(results.families) == 1 else "are"
    return f"There {verb} {families(len(results.families))} {origin}."


def title_of(row: Standing) -> str:
    return metric_title(row.metric, row.parameter, row.normalized)


def number(value: float, row: Standing) -> str:
    """Format a value with as many digits as suit the row's metric."""
    digits = 3 if row.normalized or not METRICS[row.metric].is_distance else 2
    return "not defined" if math.isnan(value) else f"{value:.{digits}f}"


def share_text(value: float) -> str:
    return "not defined" if math.isnan(value) else f"{value:.3f}"


def interval(mean: float, low: float, high: float, row: Standing) -> str:
    limits = "" if math.isnan(low) else f" [{number(low, row)}, {number(high, row)}]"
    return number(mean, row) + limits


def by_metric(standings: Sequence[Standing]) -> Iterator[list[Standing]]:
    return (list(rows) for _, rows in groupby(standings, lambda row: (row.metric, row.parameter)))


def counted_thing(row: Standing) -> str:
    """What a score counts, in the singular."""
    thing = METRICS[row.metric].counted
    return {"ortholog": "ortholog pair", "presence": "presence in an ancestor"}.get(thing, thing)


def mean_text(row: Standing) -> str:
    """A method's result without its interval. A score that is not tested says why."""
    if row.untested == NO_TRUE_EVENT:
        return f"no true {counted_thing(row)}"
    if not row.untested:
        return number(row.mean, row) if row.n else "no value"
    if math.isnan(row.mean):
        return "none inferred"
    return "0 by construction" if row.untested == BY_CONSTRUCTION else "0, none inferred"


class Half(NamedTuple):
    name: str
    value: str


def other_half(row: Standing) -> Half:
    """The recall that goes with a precision, or the reverse."""
    if METRICS[row.metric].share == "precision":
        return Half("recall", number(row.recall, row))
    return Half("precision", number(row.precision, row))


def two_truths(results: Results) -> list[str]:
    """If there is lineage sorting, say how much, and which true tree each metric used."""
    level = discordance(results)
    if math.isnan(level):
        return []
    said = f"The true gene trees and locus trees differ by a mean normalised RF of {level:.2f}."
    has_both = {row.family for row in results.families if not math.isnan(row.discordance)}
    for truth in ("gene_tree", "locus_tree"):
        rows = (r for r in results.distances if r.reference == truth and r.family in has_both)
        metrics = dict.fromkeys((r.metric, r.parameter, r.normalized) for r in rows)
        if metrics:
            titles = "; ".join(metric_title(*metric) for metric in metrics)
            said += f" The {truth.replace('_', ' ')} is the reference for: {titles}."
    return [said]


def left_out(results: Results) -> list[str]:
    causes = [f"{gap.families:,} for {gap.method} ({gap.cause})" for gap in failures(results)]
    others = Counter(row.status for row in results.families if row.status != INCLUDED)
    causes += [f"{count:,} for the reference ({status})" for status, count in others.items()]
    lines = [f"Families with no result: {', '.join(causes)}."] if causes else []
    by_cause: dict[str, list[str]] = {}
    for gap in undefined_values(results):
        by_cause.setdefault(gap.cause, []).append(f"{gap.families:,} for {gap.method}")
    for cause, counts in by_cause.items():
        lines.append(f"Families on which {cause}, which is not a failure: {', '.join(counts)}.")
    return lines


def calibration_verdict(found: Calibration) -> str:
    if found.families < MIN_FAMILIES:
        return "too few families to test"
    kinds = {"overconfident": found.overconfident, "underconfident": found.underconfident}
    parts = [
        f"{kind} at {listed([f'{start:.1f}–{start + 1 / BINS:.1f}' for start in bins])}"
        for kind, bins in kinds.items()
        if bins
    ]
    return "; ".join(parts) or "not significantly miscalibrated"
