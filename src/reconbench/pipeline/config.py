"""The workflow's config: the user's keys over the defaults, checked before any job starts."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import reduce
from operator import getitem
from pathlib import Path
from typing import Any

import yaml

from reconbench.base.bundle import workflow_root
from reconbench.base.errors import InputError
from reconbench.formats.text import read_text
from reconbench.pipeline.schemas import first_mistake

Config = dict[str, Any]

_TEXT_KEYS = ("name", "version", "column")  # YAML would read 1.10 as 1.1, and 010 as 8
# Text copied from a web page has no-break spaces where YAML wants plain ones.
_PASTED_SPACES = re.compile(r"(?:^|[:,-])[ \xa0]+", re.MULTILINE)


def load_config(
    overrides: Mapping[str, Any], files: Iterable[str | Path] = (), root: Path | None = None
) -> Config:
    """config/config.yaml with `overrides` on top: sections are merged, lists are replaced.

    `files` are those that the overrides came from, for an error to name. Raises `InputError`
    with one line that names the first unknown key or impossible value.
    """
    root = root or workflow_root()
    layers = {Path(file): read_config(file) for file in (root / "config" / "config.yaml", *files)}
    config = merge(next(iter(layers.values())), overrides)
    for layer in reversed(layers.values()):
        _restore_text(config, layer)
    mistake = first_mistake(config, root / "workflow" / "schemas")
    if mistake is None:
        return config
    source = "config"
    for file, layer in layers.items():
        if _is_source(layer, config, mistake.keys):
            source = file.name
    raise InputError(mistake.cause, mistake.advice, place=f"{source}: {_dotted(mistake.keys)}")


def read_config(path: str | Path) -> Config:
    """Read a YAML or JSON config file, in any encoding that `read_text` knows."""
    text = _PASTED_SPACES.sub(lambda found: found[0].replace("\xa0", " "), read_text(path))
    try:
        config = yaml.load(text, _UniqueKeyLoader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        advice = "Indent with spaces, not tabs." if r"'\t'" in str(error.problem) else ""
        cause = f"this is not valid YAML: {error.problem}."
        raise InputError(cause, advice, place=f"{path}{line}") from None
    except (yaml.YAMLError, ValueError) as error:
        cause = f"this is not valid YAML: {str(error).splitlines()[0]}."
        raise InputError(cause, place=path) from None
    if not isinstance(config, dict | None):
        raise InputError(
            "a config holds `key: value` lines, but this file does not.",
            "Run `reconbench init` to get an example.",
            place=path,
        )
    return config or {}


def merge(base: Mapping[str, Any], changes: Mapping[str, Any]) -> Config:
    """A deep copy of `base` with `changes` made. A section left empty changes nothing."""
    merged = json.loads(json.dumps(base, default=str))
    for key, value in json.loads(json.dumps(changes, default=str)).items():
        if isinstance(merged.get(key), dict) and isinstance(value, dict | None):
            value = merge(merged[key], value or {})
        merged[key] = value
    return merged


class _UniqueKeyLoader(yaml.SafeLoader):
    """YAML parsers keep the last of two equal keys, so a pasted section would hide the first.

    This one refuses them. It also keeps names, versions and the values of grids as they were typed.
    """

    def compose_mapping_node(self, anchor: Any) -> yaml.MappingNode:
        node = super().compose_mapping_node(anchor)
        seen = set()
        for key, value in node.value:
            is_scalar = isinstance(value, yaml.ScalarNode) and not value.tag.endswith(":null")
            if key.value in _TEXT_KEYS and is_scalar:
                value.tag = self.DEFAULT_SCALAR_TAG
            if key.value == "grid" and isinstance(value, yaml.MappingNode):
                self._keep_as_text(value)
            if str(key.value) in seen:
                problem = f"{key.value} is given twice"
                raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
            seen.add(str(key.value))
        return node

    def _keep_as_text(self, grid: yaml.MappingNode) -> None:
        for key, values in grid.value:
            if isinstance(values, yaml.SequenceNode):
                for scalar in (key, *values.value):
                    if isinstance(scalar, yaml.ScalarNode):
                        scalar.tag = self.DEFAULT_SCALAR_TAG


def _restore_text(config: object, layer: object) -> None:
    """Where Snakemake has read a name, version or grid as numbers, put back what was typed."""
    waiting = [(config, layer)]
    for own, typed in waiting:  # the list grows as it is read
        if isinstance(own, list) and isinstance(typed, list) and len(own) == len(typed):
            waiting += zip(own, typed, strict=True)
        elif isinstance(own, dict) and isinstance(typed, dict):
            for key in own.keys() & typed.keys():
                waiting.append((own[key], typed[key]))
                if key in _TEXT_KEYS:
                    own[key] = _as_typed(own[key], typed[key])
                elif key == "grid" and isinstance(own[key], dict) and isinstance(typed[key], dict):
                    _restore_grid(own[key], typed[key])


def _restore_grid(grid: Config, typed: Config) -> None:
    for key in grid.keys() & typed.keys():
        values, texts = grid[key], typed[key]
        if isinstance(values, list) and isinstance(texts, list) and len(values) == len(texts):
            grid[key] = list(map(_as_typed, values, texts))


def _as_typed(value: object, typed: object) -> object:
    with suppress(yaml.YAMLError):
        if isinstance(value, int | float) and yaml.safe_load(str(typed)) == value:
            return typed
    return value


def _is_source(layer: Config, config: Config, keys: Sequence[str | int]) -> bool:
    """Whether this file gave the value that the config has under these keys."""
    try:
        return reduce(getitem, keys, layer) == reduce(getitem, keys, config)  # type: ignore[arg-type]
    except (LookupError, TypeError):
        return False


def _dotted(keys: Sequence[str | int]) -> str:
    return "".join(f"[{key}]" if isinstance(key, int) else f".{key}" for key in keys)[1:]
