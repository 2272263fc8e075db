"""Each scenario of a sweep, ranked by itself."""

from collections.abc import Mapping
from typing import NamedTuple

from reconbench.scoring.accounts import discordance
from reconbench.scoring.ranking import RankingSettings, Standing, rank
from reconbench.scoring.rows import Results


class SweepRow(NamedTuple):
    factor: str
    level: str
    metric: str
    parameter: str
    method: str
    mean: float
    low: float
    high: float
    n: int
    normalized: bool
    ranked: bool
    discordance: float  # between the gene trees and the locus trees


def _row(factor: str, level: str, standing: Standing, discordance: float) -> SweepRow:
    shared = {
        name: getattr(standing, name) for name in SweepRow._fields if name in Standing._fields
    }
    return SweepRow(factor, level, **shared, discordance=discordance)


def sweep_rows(
    results: Results, base: Mapping[str, str], settings: RankingSettings
) -> list[SweepRow]:
    """`base` has the base scenario's level of each factor, in the order in which to give them."""
    scenarios: dict[tuple[str, str], list[str]] = {}
    for row in results.families:
        scenarios.setdefault((row.factor, row.level), []).append(row.family)
    rows = []
    for (factor, level), families in scenarios.items():
        own = results.of_families(families)
        standings = rank(own, settings).standings
        metrics = list(dict.fromkeys(one[:2] for one in standings))
        standings.sort(key=lambda one: (metrics.index(one[:2]), settings.methods.index(one.method)))
        for place in [(factor, level)] if factor else base.items():
            rows += [_row(*place, standing, discordance(own)) for standing in standings]
    return sorted(rows, key=lambda row: list(base).index(row.factor))
