"""Finding a method's stored result for a family, by the family's content."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from reconbench.base.errors import InputError, some_of
from reconbench.base.files import is_folder
from reconbench.families.sources import StoredAs, work_of
from reconbench.families.stored.files import FILES, is_method_folder
from reconbench.families.stored.identity import Identity
from reconbench.families.stored.method_folder import MethodFolder, open_method_folder
from reconbench.families.stored.rows import FamilyEntry
from reconbench.families.stored.scenarios import METHODS, Place, places_of, require_scenario


def _refuse_raw_results(folder: Path) -> None:
    """The programs' own files lack the real names, the method's settings and its record."""
    is_in_run = is_folder(folder) and folder.resolve().parent.name == METHODS
    if is_in_run and any(folder.glob("*/outcomes.tsv")):
        raise InputError(
            "the folder has only the programs' own files, since an earlier release made it or "
            "its run did not finish.",
            "To bring it up to date, repeat its `reconbench run` with this release, in the "
            "same folder and with the same config. That takes the results from the store.",
            f"Or give the run's trees.tsv, and call the method {folder.resolve().name}. That "
            "table has one tree for each family, with the root and events that the run added.",
            place=folder,
        )


def method_places(path: str) -> list[Place]:
    """The method's folders that a path names, if it names any."""
    places = places_of(path, is_method_folder)
    if not places and path != "-":
        _refuse_raw_results(Path(path))
    return places


class Found(NamedTuple):
    folder: MethodFolder
    entry: FamilyEntry

    @property
    def identity(self) -> Identity:
        return self.folder.identity(self.entry)

    @property
    def place(self) -> Place:
        return Place(self.folder.folder, self.entry.scenario or None)


class StoredResults:
    """One method's results, on one data set or on several."""

    def __init__(self, places: Sequence[Place]) -> None:
        folders = [open_method_folder(place.folder) for place in places]
        self.places = places
        self.record = folders[0].record
        self.paths = [str(place.folder / name) for place in places for name in FILES]
        self._is_one_folder = len(folders) == 1
        self._is_scenario_chosen = places[0].scenario is not None
        self._by_name: dict[str, list[Found]] = defaultdict(list)
        self._by_sequences: dict[str, list[Found]] = defaultdict(list)
        for place, folder in zip(places, folders, strict=True):
            require_scenario(place, (entry.scenario for entry in folder.entries.values()))
            for entry in folder.entries.values():
                if place.scenario in (None, entry.scenario):
                    self._by_name[entry.name].append(Found(folder, entry))
                    if entry.sequences_hash:
                        self._by_sequences[entry.sequences_hash].append(Found(folder, entry))

    @classmethod
    def at(cls, path: str) -> "StoredResults | None":
        places = method_places(path)
        return cls(places) if places else None

    @property
    def names(self) -> list[str]:
        """Those of its families, without their scenarios."""
        return list(self._by_name)

    def has_sequences(self, sequences_hash: str) -> bool:
        return sequences_hash in self._by_sequences

    def work_of(self, name: str) -> int:
        """An estimate for the family with this name, before its content is known."""
        named = self._by_name.get(name, [])
        return sum(work_of(folder.source(entry, StoredAs.GIVEN)) for folder, entry in named[:1])

    def find(self, name: str, scenario: str, identity: Identity) -> Found | None:
        """The result for the family with this name in this scenario, or None if there is none.

        The content must agree, and the names only choose among equal families. Many families have
        the same genes, so one under another name is found only by its sequences.

        Raises `InputError` if its name is that of another family, or if several fit.
        """
        named = self._by_name.get(name, [])
        namesakes = [one for one in named if one.entry.scenario == scenario]
        if self._is_scenario_chosen:
            namesakes = named
        candidates = (*namesakes, *named, *self._by_sequences.get(identity.sequences, ()))
        distinct = {(one.folder, one.entry.family): one for one in candidates}.values()
        fitting = [one for one in distinct if not identity.difference(one.identity)]
        if not fitting:
            if namesakes:
                raise _other_family(namesakes[0], identity)
            return None
        first = fitting[0]
        is_namesake = self._is_one_folder and first.entry.scenario == scenario
        if len(fitting) == 1 or is_namesake or (identity.sequences and first.entry.sequences_hash):
            return first
        places = [str(one.place) for one in fitting]
        raise InputError(
            f"without its sequences, the family {name!r} fits the results in {some_of(places)}.",
            "Give one of those.",
        )


def _other_family(found: Found, identity: Identity) -> InputError:
    return InputError(
        f"these results were made on other families. There, {found.entry.family!r} had "
        f"{identity.difference(found.identity)}.",
        "Give the families on which the method was run, or run it again on these.",
        place=found.folder.folder,
    )
