"""A run may have several data sets, or the scenarios of a sweep. Their families are never mixed.

Each data set has a folder of its own. A path such as `FOLDER@loss_rate_0.4` chooses a scenario.
"""

import csv
import os
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from reconbench.base.errors import InputError, remark, some_of
from reconbench.base.files import is_file, is_folder, protect
from reconbench.families.stored import data_sets
from reconbench.families.stored.files import COPY_AGAIN
from reconbench.formats.rows import read_rows

METHODS = "methods"


class Place(NamedTuple):
    folder: Path
    scenario: str | None = None  # None if the path chooses none

    def __str__(self) -> str:
        return str(self.folder) if self.scenario is None else f"{self.folder}@{self.scenario}"


def run_table(path: Path, columns: Sequence[str]) -> list[dict[str, str]]:
    """The rows of a table that a run wrote, and that has these columns."""
    protect(path)
    try:
        rows = read_rows(path)
    except (OSError, ValueError, csv.Error, AttributeError):  # the last is for a row's length
        rows = []
    if not rows or not rows[0].keys() >= set(columns):
        raise InputError("the table is cut off or damaged.", COPY_AGAIN, place=path)
    return rows


def _for_each_data_set(folder: Path) -> list[Path]:
    """What the study's folder, or methods/NAME in it, stands for after a run over a list."""
    study = folder.parent.parent if folder.parent.name == METHODS else folder
    if not is_file(study / data_sets.TABLE) or not is_folder(study / data_sets.FOLDER):
        return []
    names = [row["dataset"] for row in run_table(study / data_sets.TABLE, ["dataset"])]
    return [data_sets.folder_of_data_set(study, name) / folder.relative_to(study) for name in names]


def places_of(path: str, is_wanted: Callable[[Path], bool]) -> list[Place]:
    """The folders of the wanted kind that a path names. There is one for each data set."""
    if path == "-" or is_file(Path(path)):
        return []
    if found := list(filter(is_wanted, _for_each_data_set(Path(path)) or [Path(path)])):
        return list(map(Place, found))
    folder, _, scenario = path.rpartition("@")
    is_chosen = folder and not os.path.exists(path) and is_wanted(Path(folder))  # noqa: PTH110
    return [Place(Path(folder), scenario)] if is_chosen else []


def first_place(places: Sequence[Place]) -> Place:
    if len(places) > 1:
        remark(
            f"this is the first of {len(places):,} data sets, and only it was read.",
            f"To read another, give its folder, such as '{places[1]}'.",
            place=places[0],
        )
    return places[0]


def scenario_name(factor: str, level: str) -> str:
    return f"{factor}_{level}" if factor else ""


def name_in_scenario(family: str, scenario: str) -> str:
    return family.removeprefix(f"{scenario}-") if scenario else family


def require_scenario(place: Place, scenarios: Iterable[str]) -> None:
    known = list(dict.fromkeys(scenarios))
    if place.scenario is None or place.scenario in known:
        return
    named = list(filter(None, known))
    raise InputError(
        f"the results have no scenario {place.scenario!r}.",
        f"Choose from {some_of(named, 10)}." if named else "Leave out the @ and what follows it.",
        place=place.folder,
    )


def chosen_scenario(place: Place, scenarios: Iterable[str]) -> str:
    first, *others = known = list(dict.fromkeys(scenarios))
    require_scenario(place, known)
    if place.scenario is not None:
        return place.scenario
    if others:
        remark(
            f"only the base scenario was read. The others are {some_of(others)}.",
            f"To read another, write '{Place(place.folder, others[0])}'.",
            place=place.folder,
        )
    return first
