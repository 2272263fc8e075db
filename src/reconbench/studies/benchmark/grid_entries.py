"""From a method with a `grid` to an entry of `benchmark.methods` for each combination.

A plain value is written into a command, which is then the one that the user would have typed, and
has the same results in the store. Any other value travels in a variable, as the words of `options`
do, so that no shell reads it as code.
"""

import hashlib
import re
import shlex
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from reconbench.base.errors import InputError
from reconbench.methods.commands import (
    fill,
    fill_text,
    for_second_shell,
    is_harmless,
    is_shell_script,
    placeholders,
)
from reconbench.methods.options import variables
from reconbench.methods.programs import ALIGNER, TREE_BUILDER
from reconbench.pipeline.grids import PATHS, Entry, Values, combinations, settings_of
from reconbench.reporting.run_record import GridPoint
from reconbench.studies.benchmark.methods import Method

_LONGEST_NAME = 100
_NOT_IN_A_NAME = re.compile(r"[^A-Za-z0-9._+-]+")
_WORDS = "grid_words"  # of an entry: for each role, the values that travel in variables


def _checksum(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:6]


def _in_a_name(value: str) -> str:
    """A checksum keeps apart the values that differ only in what a name cannot have."""
    if value and not _NOT_IN_A_NAME.search(value):
        return value
    return "-".join(filter(None, (_NOT_IN_A_NAME.sub("_", value).strip("_"), _checksum(value))))


def _name(point: GridPoint) -> str:
    parts = (f"{key}_{_in_a_name(value)}" for key, value in point.values.items())
    name = "_".join((point.method, *parts))
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 7]}-{_checksum(name)}"


class _Filling:
    """Puts the values of one combination into the texts of one program."""

    def __init__(self, values: Values, place: str) -> None:
        self._values = values
        self._place = place
        self.words: list[str] = []

    def _own(self, text: str) -> Values:
        return {key: self._values[key] for key in placeholders(text) if key in self._values}

    def command(self, text: str) -> str:
        renamed, words = {}, {}
        for key, value in self._own(text).items():
            if not variables([value]):
                renamed[key] = value
                continue
            if f"{{{key}}}" in for_second_shell(text):
                raise InputError(
                    f"a second shell would run the value {value!r} as code.",
                    "Give it to that shell as an argument, or use only letters and digits.",
                    place=f"{self._place}.{key}",
                )
            self.words.append(value)
            word = f"word_{len(self.words)}"
            renamed[key], words[word] = f"{{{word}}}", ""  # "" is never pasted in
        return fill(fill_text(text, renamed), words)

    def text(self, text: str, name: str) -> str:
        """Text that no shell reads may be a script of another language."""
        for key, value in self._own(text).items():
            if value and not is_harmless(value):
                raise InputError(
                    f"the value {value!r} could be run as code if it were written into {name}.",
                    "Give it to the program in the command.",
                    place=f"{self._place}.{key}",
                )
        return fill_text(text, self._values)

    def file(self, name: str, given: str | Mapping[str, str], command: str) -> Mapping[str, str]:
        parts = {"head": given} if isinstance(given, str) else given
        is_script = is_shell_script(name, parts.get("head", "") + parts.get("each", ""), command)
        return {
            part: self.command(text) if is_script else self.text(text, name)
            for part, text in parts.items()
        }


def _options(given: str | Sequence[object], values: Values) -> object:
    """The words are split first, so that a value with a space stays one word."""
    with suppress(ValueError):  # an open quote is refused when the method is read
        words = shlex.split(given) if isinstance(given, str) else map(str, given)
        return [fill_text(word, values) for word in words]
    return given


def _paths(given: str | Sequence[str], values: Values) -> object:
    if isinstance(given, str):
        return fill_text(given, values)
    return [fill_text(path, values) for path in given]


def _combination(entry: Entry, point: GridPoint, place: str) -> dict[str, Any]:
    values = dict(point.values)
    own = {**entry, **settings_of(entry, values), "name": _name(point), "grid": point}
    own |= {key: _paths(entry[key], values) for key in PATHS if key in entry}
    fillings = {role: _Filling(values, place) for role in (ALIGNER, TREE_BUILDER)}
    own |= {role: fillings[role].command(entry[role]) for role in fillings if role in entry}
    builder = fillings[TREE_BUILDER]
    if "files" in entry:
        command = entry.get(TREE_BUILDER, "")
        own["files"] = {
            name: builder.file(name, given, command) for name, given in entry["files"].items()
        }
    if "result" in entry:
        own["result"] = builder.text(entry["result"], "result")
    if "options" in entry:
        own["options"] = _options(entry["options"], values)
    return own | {_WORDS: {role: tuple(filling.words) for role, filling in fillings.items()}}


def without_grids(entries: Sequence[Entry]) -> Iterator[Entry]:
    """In an entry that comes from a grid, `grid` is its `GridPoint`."""
    for at, entry in enumerate(entries):
        method = entry.get("name", entry.get("preset"))
        if "grid" not in entry or method is None:  # one without a name is refused when it is read
            yield entry
            continue
        for values in combinations(entry):
            yield _combination(entry, GridPoint(method, values), f"benchmark.methods[{at}].grid")


def with_grid_words(method: Method, entry: Entry) -> Method:
    """Give a method's commands the values that they take from variables."""
    if _WORDS not in entry:
        return method
    aligner, builder = (
        replace(program, options=entry[_WORDS][program.role]) if program.is_command else program
        for program in (method.aligner, method.builder)
    )
    suppliers = tuple(replace(supplier, aligner=aligner) for supplier in method.suppliers)
    return replace(method, aligner=aligner, builder=builder, suppliers=suppliers)
