"""A method's `grid`: its combinations of values, and the keys of the method that they fill in."""

import json
import math
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import product
from typing import Any, NamedTuple

from reconbench.methods.commands import PLACEHOLDERS, fill_text, placeholders

MOST_COMBINATIONS = 200
# The keys of a method whose text may have a grid's placeholders.
COMMANDS = "aligner", "tree_builder"
PATHS = "trees", "events", "column", "depends_on"
_TEXTS = *COMMANDS, *PATHS, "files", "result", "options"
# These may have them too. A key of the grid may also be one of these, and then sets it.
_NUMBERS = "correct", "sample_size", "burnin", "threads", "timeout_seconds"
SETTINGS = *_NUMBERS, "model", "rooting", "labelling", "starting_tree", "sampler", "sample"

_TAKEN = *PLACEHOLDERS, "dataset"

Entry = Mapping[str, Any]  # of `benchmark.methods`
Values = dict[str, str]  # one combination, by key


class GridMistake(NamedTuple):
    key: str  # of the grid, or "" for all of it
    cause: str
    advice: str


def _as_text(value: object) -> str:
    return value if isinstance(value, str) else json.dumps(value)


def combinations(entry: Entry) -> list[Values]:
    """The last key changes fastest."""
    grid = entry["grid"]
    texts = (map(_as_text, values) for values in grid.values())
    return [dict(zip(grid, values, strict=True)) for values in product(*texts)]


def _texts_in(value: object) -> Iterator[str]:
    waiting = [value]
    for one in waiting:  # the list grows as it is read
        if isinstance(one, str):
            yield one
        elif isinstance(one, dict | list):
            waiting += one.values() if isinstance(one, dict) else one


def _placeholders_in(entry: Entry) -> set[str]:
    texts = _texts_in([entry.get(key) for key in (*_TEXTS, *SETTINGS)])
    return {name for text in texts for name in placeholders(text)}


def keys_in_setting(entry: Entry, setting: str) -> list[str]:
    """The keys of the grid that decide this setting."""
    grid, given = entry.get("grid"), entry.get(setting)
    if not isinstance(grid, dict) or setting not in SETTINGS:
        return []
    if isinstance(given, str):
        return [name for name in placeholders(given) if name in grid]
    is_set = given is None and setting in grid and setting not in _placeholders_in(entry)
    return [setting] if is_set else []


def _number(text: str) -> object:
    """Text that is no number is left for the schema to refuse."""
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    return text


def settings_of(entry: Entry, values: Values) -> dict[str, object]:
    """The settings that one combination gives the method."""
    found: dict[str, object] = {}
    for setting in SETTINGS:
        if keys_in_setting(entry, setting):
            text = fill_text(entry.get(setting, f"{{{setting}}}"), values)
            found[setting] = _number(text) if setting in _NUMBERS else text
    return found


def grid_mistakes(entry: Entry) -> Iterator[GridMistake]:
    """Check a grid that has passed the schema."""
    grid = entry["grid"]
    used = _placeholders_in(entry)
    for key, values in grid.items():
        texts = list(map(_as_text, values))
        if not re.fullmatch(r"[A-Za-z_]\w*", key, re.ASCII):
            cause = "a key may have only letters, digits and _, and cannot begin with a digit."
            yield GridMistake(key, cause, "Rename it.")
        elif key in _TAKEN:
            yield GridMistake(key, f"reconbench itself fills in {{{key}}}.", "Rename the key.")
        elif key not in used and key in SETTINGS and key in entry:
            yield GridMistake(key, f"the method also sets {key} outside its grid.", "Remove one.")
        elif key not in used and key not in SETTINGS:
            advice = f"Write {{{key}}} in the method's command or options, or remove the key."
            yield GridMistake(key, "nothing uses this key.", advice)
        elif len(set(texts)) < len(texts):
            yield GridMistake(key, "the list has the same value twice.", "Remove one.")
        elif not all(map(str.isprintable, texts)):
            cause = "a value has a line break, or another character that cannot be printed."
            yield GridMistake(key, cause, "Remove it.")
    count = math.prod(map(len, grid.values()))
    if count > MOST_COMBINATIONS:
        cause = f"the grid has {count:,} combinations, and the limit is {MOST_COMBINATIONS}."
        yield GridMistake("", cause, "Give fewer values.")
