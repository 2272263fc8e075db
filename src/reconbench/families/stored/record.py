"""What made a method's results, and how they are to be scored: the file method.json."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any

from reconbench.base.errors import InputError
from reconbench.base.files import atomic_write
from reconbench.families.stored.files import COPY_AGAIN, RECORD, require_all_files, verify_checksums
from reconbench.formats.text import read_text
from reconbench.reconciliation.completing import LABELLINGS, TreeSettings

FORMAT = "reconbench method results"
# A new key or column needs no new version, unless a reader that ignores it would score wrongly.
FORMAT_VERSION = 1


@dataclass(frozen=True)
class Executable:
    name: str
    version: str
    sha256: str


@dataclass(frozen=True)
class Command:
    """A call, with placeholders for what differs between families."""

    line: str
    files: Mapping[str, str]  # the text of those that reconbench wrote for it


@dataclass(frozen=True)
class Step:
    """One program of a method."""

    role: str
    program: str  # a built-in name, or the user's command
    commands: Mapping[str, Command]  # for "dna" and for "protein", or for "any"
    executables: Sequence[Executable]
    scripts: Mapping[str, str]  # the SHA-256 of each file that its command or its options name
    version: str
    options: Sequence[str]
    model: str
    sample_size: int
    burnin: float
    threads: int


@dataclass(frozen=True)
class StoredRecord:
    name: str
    note: str = ""
    control: bool = False
    true_topology: bool = False  # it was given the true tree, so no method need beat it
    rooting: str = "auto"
    labelling: str = "auto"
    correct: float | None = None
    sample: str | None = None  # None leaves the choice to whoever scores it
    burnin: float = 0  # it was removed before the trees were stored
    trees_from: str = ""  # where the trees were read, if reconbench ran no program
    column: str = ""  # or the column of the sample sheet that named their files
    events_from: str = ""
    files: Mapping[str, str] = field(default_factory=dict)  # the templates that a command got
    short_names: bool = False  # a command asked for them
    threads: int = 1
    timeout_seconds: float | None = None
    dataset: str = ""  # its name in the run, if the families were a data set
    seed: int = 1
    reconbench: str = ""  # its version
    steps: Sequence[Step] = ()  # These are for people, and are not read again.

    @property
    def tree_settings(self) -> TreeSettings:
        return TreeSettings(self.rooting, self.labelling, self.correct)


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and value >= 0


_IS_VALID: Mapping[str, Callable[[Any], bool]] = {
    "rooting": lambda value: value in ("auto", "midpoint", "duplications"),
    "labelling": lambda value: value in ("auto", *LABELLINGS),
    "sample": lambda value: value in (None, "mean", "mcc", "consensus"),
    "correct": lambda value: value is None or _is_number(value),
    "timeout_seconds": lambda value: value is None or _is_number(value),
    "burnin": _is_number,
    "files": lambda value: isinstance(value, dict),
}


def write_record(record: StoredRecord, folder: Path) -> None:
    content = {"format": FORMAT, "format_version": FORMAT_VERSION, **asdict(record)}
    with atomic_write(folder / RECORD) as file:
        file.write(json.dumps(content, indent=2, ensure_ascii=False) + "\n")


def _content(path: Path) -> dict[str, Any]:
    text = read_text(path)
    try:
        content = json.loads(text)
    except (ValueError, RecursionError) as error:
        cause = f"the file is cut off or damaged ({error})."
        raise InputError(cause, COPY_AGAIN, place=path) from None
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise InputError("this is not the record of a method's results.", COPY_AGAIN, place=path)
    version = content.get("format_version")
    if not isinstance(version, int):
        raise InputError(f"format_version cannot be {version!r}.", COPY_AGAIN, place=path)
    if version != FORMAT_VERSION:
        raise InputError(
            f"the results have the format version {version}, and this release reads version "
            f"{FORMAT_VERSION}.",
            "Upgrade reconbench.",
            place=path,
        )
    return content


def checked_record(folder: Path) -> StoredRecord:
    """Read the record of a method's folder, and refuse the folder if any file is damaged."""
    # A later format may have other files, so its version is looked at first.
    content = _content(folder / RECORD) if (folder / RECORD).exists() else {}
    require_all_files(folder)
    verify_checksums(folder)
    usual = StoredRecord(folder.name)
    values = {}
    for key in (one.name for one in fields(usual) if one.name != "steps"):
        value = values[key] = content.get(key, getattr(usual, key))
        has_usual_type = isinstance(value, type(getattr(usual, key)))
        if not (_IS_VALID[key](value) if key in _IS_VALID else has_usual_type):
            cause = f"{key} cannot be {value!r}."
            raise InputError(cause, "Correct it, or upgrade reconbench.", place=folder / RECORD)
    return StoredRecord(**values)
