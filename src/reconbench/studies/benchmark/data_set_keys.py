"""What one data set stands for: a sample sheet, a species tree and some stored methods."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from reconbench.base.errors import InputError, notice, remark, some_of
from reconbench.datasets.cache import data_set_in
from reconbench.datasets.layout import SHEET, SPECIES_TREE
from reconbench.datasets.manifest import read_manifest
from reconbench.datasets.standard import scenario_in
from reconbench.families.stored.run_folder import hid_its_names
from reconbench.methods.commands import fill_text
from reconbench.metrics.table import METRICS
from reconbench.pipeline.families import WRONG_SPECIES_TREE
from reconbench.pipeline.grids import Entry
from reconbench.studies.benchmark.data_set_entries import ChosenDataSet
from reconbench.studies.benchmark.stored_for_data_set import trees_for

_NAME = re.compile(r"\w[\w\u0300-\u036f.+-]{0,99}")  # as in the schema
_USUAL_SCORING = {
    "metrics": ["rf", "lrf", "plr"],
    "normalize": False,
    "unrooted": False,
    "sample": "mean",
}


def _usable_metrics(metrics: Sequence[str], chosen: ChosenDataSet) -> list[str]:
    """Leave out the metrics of events, if the data set has no true events to compare with."""
    data_set = chosen.published
    of_events = [m for m in metrics if METRICS[m].needs_events or METRICS[m].needs_species_tree]
    if data_set is None or data_set.simphy or not data_set.reference or not of_events:
        return list(metrics)
    text = f"the reference trees have no events, so {some_of(of_events)} cannot be scored."
    notice("metrics_left_out", text, place="benchmark.metrics" if chosen.is_listed else chosen.name)
    return list(dict.fromkeys([data_set.metric, *(m for m in metrics if m not in of_events)]))


def _is_blind(section: Mapping[str, Any], data_set: ChosenDataSet | None) -> bool:
    """A user's own families keep their names unless asked, since a command may depend on them."""
    if data_set:
        folder = None if data_set.is_by_name else data_set.folder
    elif section["reference"]:
        folder = Path(section["reference"])
    else:
        folder = Path(section["sheet"]).parent if section["sheet"] else None
    if folder is None and section["blind"] is False:
        raise InputError(
            "simulated families and published data sets are always blind.",
            "Remove this key.",
            place="benchmark.blind",
        )
    if section["reference"] and hid_its_names(section["reference"]):
        return True
    if section["blind"] is not None:
        return bool(section["blind"])
    return folder is None or data_set_in(folder) is not None or bool(scenario_in(folder))


def _scoring_keys(section: Mapping[str, Any], data_set: ChosenDataSet | None) -> dict[str, Any]:
    """Fill in the keys that are null. All data sets of a run get the same values."""
    usual = read_manifest().scoring if data_set and data_set.is_with_standard else _USUAL_SCORING
    return {key: usual[key] if section[key] is None else section[key] for key in _USUAL_SCORING}


def _stored_entries(data_set: ChosenDataSet) -> Iterator[Entry]:
    """The published results are columns of the sheet. Any others are folders in methods/."""
    columns = data_set.published.stored if data_set.published else {}
    yield from ({"name": name, "column": name} for name in columns)
    for folder in sorted(data_set.folder.glob("methods/[!.]*/")):
        if not _NAME.fullmatch(folder.name):
            raise InputError(
                "a method's name may have only letters, digits and . _ + -",
                "Rename this folder.",
                place=folder,
            )
        if folder.name not in columns:
            yield {"name": folder.name, "trees": str(folder)}


def _name(entry: Entry) -> str:
    return str(entry.get("name", entry.get("preset")))


def _own_entries(entries: Sequence[Entry], data_set: ChosenDataSet) -> Iterator[Entry]:
    """The config's methods that have a part in this data set, with the paths of their trees."""
    for entry in entries:
        if data_set.name not in entry.get("datasets", [data_set.name]):
            continue
        paths = {
            key: fill_text(entry[key], {"dataset": data_set.name})
            for key in ("trees", "events")
            if key in entry
        }
        if path := paths.get("trees"):
            own = trees_for(path, data_set)
            if own is None:
                remark(f"{_name(entry)} is left out, since {path} has no results on this set.")
                continue
            paths["trees"] = own
        yield {**entry, **paths}


def with_data_set(section: Mapping[str, Any], data_set: ChosenDataSet | None) -> dict[str, Any]:
    """The section with the keys that the data set fills in."""
    section = {**section, "blind": _is_blind(section, data_set), "stored": []}
    section |= _scoring_keys(section, data_set)
    if data_set is None:
        return section
    taken = set(map(_name, section["methods"]))
    stored = [
        {**entry, "name": f"{entry['name']}_stored"} if entry["name"] in taken else entry
        for entry in _stored_entries(data_set)
    ]
    species_tree = data_set.folder / SPECIES_TREE
    wrong = data_set.folder / WRONG_SPECIES_TREE
    return {
        **section,
        "stored": [entry["name"] for entry in stored],
        "methods": [*stored, *_own_entries(section["methods"], data_set)],
        "metrics": _usable_metrics(section["metrics"], data_set),
        "sheet": str(data_set.folder / SHEET),
        "species_tree": str(species_tree) if species_tree.exists() else None,
        "wrong_species_tree": str(wrong) if wrong.exists() else "",
    }
