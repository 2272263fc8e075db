"""From the entries of `benchmark.dataset` to folders of families. Each is one scenario."""

import difflib
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from reconbench.base.errors import InputError, some_of
from reconbench.base.files import is_file
from reconbench.datasets.cache import data_set_in, local_folder
from reconbench.datasets.layout import SHEET
from reconbench.datasets.manifest import STANDARD, read_manifest
from reconbench.datasets.standard import require_frozen_families, scenario_in, unpacked
from reconbench.datasets.table import DATA_SETS, DataSet

_KEY = "benchmark.dataset"
_LONGEST_NAME = 100


class ChosenDataSet(NamedTuple):
    """`folder` has a sheet.tsv, and may have species_tree.nwk and the results in methods/NAME/."""

    name: str  # fit to be the name of a folder
    folder: Path
    published: DataSet | None  # what it is a copy of
    is_by_name: bool  # the config names the published data set, and not a folder
    is_listed: bool = False  # the run keeps each data set's results in a folder of their own
    standard_scenario: str = ""  # the scenario of the standard that it is
    is_with_standard: bool = False  # some data set of the run is such a scenario

    @property
    def source(self) -> str:
        """The text that gives it in a config."""
        if not self.is_by_name:
            return str(self.folder)
        return f"{STANDARD}/{self.name}" if self.standard_scenario else self.name


class _Entry(NamedTuple):
    """A data set that may not be downloaded yet. One that is given by name has no `folder`."""

    place: str
    name: str
    folder: Path | None = None


def _name_of(folder: Path) -> str:
    """A link keeps its own name, so a link can give a folder another one."""
    name = Path(os.path.abspath(folder)).name  # noqa: PTH100, which follows no link
    return re.sub(r"^\W|[^\w.+-]", "_", name)[:_LONGEST_NAME] or "_"


def _unknown(text: str, place: str) -> InputError:
    cause = f"{text!r} is neither a published data set nor a folder"
    scenarios = [f"{STANDARD}/{name}" for name in read_manifest().scenarios]
    if close := difflib.get_close_matches(text.lower(), [STANDARD, *scenarios, *DATA_SETS], n=1):
        return InputError(f"{cause}; did you mean {close[0]}?", place=place)
    advice = f"Choose from {', '.join([STANDARD, *DATA_SETS])}, or check the path."
    return InputError(f"{cause}.", advice, place=place)


def _entries(text: str, place: str) -> Iterator[_Entry]:
    """A folder without a sheet stands for those of its subfolders that have one."""
    if text in DATA_SETS:
        yield _Entry(place, text)
        return
    if text.partition("/")[0] == STANDARD:
        named = [
            one for one in read_manifest().scenarios if text in (STANDARD, f"{STANDARD}/{one}")
        ]
        if named:
            yield from (_Entry(place, scenario) for scenario in named)
            return
    top = Path(text)
    if not os.path.isdir(top):  # noqa: PTH112, which never raises
        raise _unknown(text, place)
    folders = [top]
    if not is_file(top / SHEET):
        folders = sorted(sheet.parent for sheet in top.glob(f"[!.]*/{SHEET}"))
    if not folders:
        raise InputError(
            f"the folder {text} has no {SHEET}.",
            "Give a folder that `reconbench simulate families` or `reconbench datasets get` wrote.",
            place=place,
        )
    yield from (_Entry(place, _name_of(folder), folder) for folder in folders)


def _refuse_equal_names(entries: Sequence[_Entry]) -> None:
    """Each gets a folder of its name, and macOS ignores the case of such names."""
    first: dict[str, _Entry] = {}
    for entry in entries:
        other = first.setdefault(entry.name.lower(), entry)
        if other is not entry:
            raise InputError(
                f"two data sets have the name {entry.name}: {other.folder or other.name} and "
                f"{entry.folder or entry.name}.",
                "Remove one, or rename a folder.",
                place=entry.place,
            )


def _sources(given: Any, entries: Sequence[_Entry]) -> Mapping[str, str | None]:
    """The local copy of each published data set. One path serves them all."""
    names = [entry.name for entry in entries if entry.folder is None and entry.name in DATA_SETS]
    if given is not None and not names:
        raise InputError(
            f"this key is for published data sets, and {_KEY} names none.",
            "Remove it.",
            place=f"{_KEY}_source",
        )
    if not isinstance(given, Mapping):
        return dict.fromkeys(names, given)
    for name in given:
        if name not in names:
            raise InputError(
                f"{_KEY} names no such published data set.",
                f"Choose from {some_of(names)}.",
                place=f"{_KEY}_source.{name}",
            )
    return given


def _check_keys(section: Mapping[str, Any], names: Sequence[str]) -> None:
    for key in ("sheet", "reference", "species_tree", "map"):
        if section[key] is not None:
            raise InputError(
                f"the data set has its own {key}.", "Remove this key.", place=f"benchmark.{key}"
            )
    for at, method in enumerate(section["methods"]):
        if unknown := [name for name in method.get("datasets", ()) if name not in names]:
            raise InputError(
                f"the run has no data set {unknown[0]!r}.",
                f"Choose from {some_of(names, len(names))}.",
                place=f"benchmark.methods[{at}].datasets",
            )


def _refuse_keys_of_data_sets(section: Mapping[str, Any]) -> None:
    keys = [key for key in ("dataset_source", "dataset_families") if section[key] is not None]
    keys += [
        f"methods[{at}].datasets" for at, one in enumerate(section["methods"]) if "datasets" in one
    ]
    if keys:
        raise InputError(f"this key can be used only with {_KEY}.", place=f"benchmark.{keys[0]}")


def chosen_data_sets(section: Mapping[str, Any]) -> list[ChosenDataSet]:
    """The data sets of the `benchmark` section. All are checked before any is downloaded."""
    given = section["dataset"]
    if given is None:
        _refuse_keys_of_data_sets(section)
        return []
    is_list = isinstance(given, list)
    texts = {f"{_KEY}[{at}]": text for at, text in enumerate(given)} if is_list else {_KEY: given}
    entries = [entry for place, text in texts.items() for entry in _entries(text, place)]
    _refuse_equal_names(entries)
    _check_keys(section, [entry.name for entry in entries])
    sources = _sources(section["dataset_source"], entries)
    is_listed = is_list or len(entries) > 1
    chosen = [_chosen(entry, sources) for entry in entries]
    is_with_standard = any(one.standard_scenario for one in chosen)
    return [one._replace(is_listed=is_listed, is_with_standard=is_with_standard) for one in chosen]


def _chosen(entry: _Entry, sources: Mapping[str, str | None]) -> ChosenDataSet:
    if entry.folder is not None:
        if scenario := scenario_in(entry.folder):
            require_frozen_families(scenario, entry.folder)
        published = data_set_in(entry.folder)
        return ChosenDataSet(
            entry.name, entry.folder, published, is_by_name=False, standard_scenario=scenario
        )
    if entry.name not in DATA_SETS:
        folder = unpacked(entry.name)
        return ChosenDataSet(
            entry.name, folder, None, is_by_name=True, standard_scenario=entry.name
        )
    published = DATA_SETS[entry.name]
    folder = local_folder(published, sources.get(entry.name))
    return ChosenDataSet(entry.name, folder, published, is_by_name=True)
