"""What a run must say about the standard: how to cite it, and whether the run departs from it."""

from collections.abc import Iterator, Sequence

from reconbench.datasets.manifest import STANDARD, read_manifest
from reconbench.datasets.standard import stored_methods
from reconbench.formats.rows import read_rows
from reconbench.reporting.titles import metric_label
from reconbench.reporting.wording import listed
from reconbench.studies.benchmark.config import BenchmarkConfig


def _as_in_a_config(value: object) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(str, value))}]"
    return str(value).lower()


def _missing_parts(configs: Sequence[BenchmarkConfig]) -> Iterator[str]:
    manifest = read_manifest()
    whole = manifest.families_in_a_scenario
    used = {config.standard_scenario for config in configs}
    if absent := [name for name in manifest.scenarios if name not in used]:
        yield f"it left out {listed(absent)}"
    scenarios_with: dict[int, list[str]] = {}
    lacking: dict[str, None] = {}
    for config in configs:
        families = config.dataset_families or len(read_rows(str(config.sheet)))
        if families < whole:
            scenarios_with.setdefault(families, []).append(config.standard_scenario)
        for name in stored_methods(config.standard_scenario):
            if {name, f"{name}_stored"}.isdisjoint(config.stored):
                lacking[name] = None
    for families, names in scenarios_with.items():
        yield f"it had {families} of the {whole} families of {listed(names)}"
    if lacking:
        yield f"it lacked stored results of {listed(list(lacking))}"


def _changed_keys(config: BenchmarkConfig) -> Iterator[str]:
    for key, frozen in read_manifest().scoring.items():
        own = getattr(config.comparison, key)
        if own != frozen:
            yield f"{key} was {_as_in_a_config(own)} instead of {_as_in_a_config(frozen)}"


def _gaps(configs: Sequence[BenchmarkConfig]) -> Iterator[str]:
    """A scenario's leader says less where some stored methods have no results."""
    stored = [name for scenario in read_manifest().scenarios for name in stored_methods(scenario)]
    scenarios_without: dict[str, list[str]] = {}
    for scenario in (config.standard_scenario for config in configs):
        if absent := sorted(set(stored).difference(stored_methods(scenario))):
            scenarios_without.setdefault(listed(absent), []).append(scenario)
    for methods, scenarios in scenarios_without.items():
        yield f"This release has no stored results of {methods} on {listed(scenarios)}."


def standard_sentences(configs: Sequence[BenchmarkConfig]) -> list[str]:
    """`configs` are those of all the run's data sets. Without the standard, nothing is said."""
    configs = [config for config in configs if config.standard_scenario]
    if not configs:
        return []
    warnings = []
    if parts := list(_missing_parts(configs)):
        warnings.append(f"Warning: this run used only part of {STANDARD}: {'; '.join(parts)}.")
    if keys := list(_changed_keys(configs[0])):
        warnings.append(f"Warning: this run changed the metrics of {STANDARD}: {'; '.join(keys)}.")
    if warnings:
        verdict = f"Do not report these figures as the leaderboard of {STANDARD}."
    else:
        primary = metric_label(read_manifest().primary_metric)
        verdict = (
            f"This run used all of {STANDARD}, with its metrics. The primary one is {primary}."
        )
    return [*warnings, verdict, *_gaps(configs)]


def standard_credit(scenario: str) -> str:
    manifest = read_manifest()
    return (
        f"The families are the scenario {scenario} of {STANDARD}, which has "
        f"{manifest.scenarios[scenario].about}. Its citation is: {manifest.citation}"
    )
