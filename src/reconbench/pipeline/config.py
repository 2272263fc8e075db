"""The workflow's config: the user's keys over the defaults, checked before any job starts."""

import difflib
import json
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import reduce
from operator import getitem
from pathlib import Path
from typing import Any

import yaml
from jsonschema import Draft202012Validator, ValidationError, validators
from jsonschema.exceptions import best_match
from referencing import Registry
from referencing.jsonschema import DRAFT202012

from reconbench.bundle import workflow_root
from reconbench.datasets.table import DATA_SETS
from reconbench.errors import InputError
from reconbench.formats.text import read_text
from reconbench.methods.presets import PRESETS
from reconbench.metrics.table import METRICS
from reconbench.pipeline import ALL_STUDIES

Config = dict[str, Any]

_TYPE_NAMES = {
    "array": "a list, such as [a, b]",
    "boolean": "true or false",
    "integer": "a whole number",
    "null": "null",
    "number": "a number",
    "object": "a section of keys",
    "string": "text",
}
_BOUNDS = {
    "minimum": "at least",
    "maximum": "at most",
    "exclusiveMinimum": "above",
    "exclusiveMaximum": "below",
}
_NOT_CONVERTIBLE = object()
_TEXT_KEYS = ("name", "version", "column")  # YAML would read 1.10 as 1.1, and 010 as 8
# Text copied from a web page has no-break spaces where YAML wants plain ones.
_PASTED_SPACES = re.compile(r"(?:^|[:,-])[ \xa0]+", re.MULTILINE)

# JSON Schema's own types let 3.0 pass as an integer, and .nan pass every bound.
_Validator = validators.extend(
    Draft202012Validator,
    type_checker=Draft202012Validator.TYPE_CHECKER.redefine_many(
        {
            "integer": lambda _, value: type(value) is int,
            "number": lambda _, value: type(value) in (int, float) and math.isfinite(value),
        }
    ),
)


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
    validator = _validator(root / "workflow" / "schemas")
    _convert_scalars(config, validator)
    if error := next(validator.iter_errors(config), None):
        keys, problem = _describe(error)
        sources = [file.name for file, layer in layers.items() if _is_source(layer, config, keys)]
        raise InputError(f"{_dotted(keys)}: {problem}", place=sources[-1] if sources else "config")
    return config


def read_config(path: str | Path) -> Config:
    """Read a YAML or JSON config file, in any encoding that `read_text` knows."""
    text = _PASTED_SPACES.sub(lambda found: found[0].replace("\xa0", " "), read_text(path))
    try:
        config = yaml.load(text, _UniqueKeyLoader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        hint = "; indent with spaces, not tabs" if r"'\t'" in str(error.problem) else ""
        raise InputError(f"not valid YAML: {error.problem}{hint}", place=f"{path}{line}") from None
    except (yaml.YAMLError, ValueError) as error:
        raise InputError(f"not valid YAML: {str(error).splitlines()[0]}", place=path) from None
    if not isinstance(config, dict | None):
        raise InputError(
            "a config holds `key: value` lines; `reconbench init` writes one.", place=path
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

    This one refuses them. It also keeps names and versions as they were typed.
    """

    def compose_mapping_node(self, anchor: Any) -> yaml.MappingNode:
        node = super().compose_mapping_node(anchor)
        seen = set()
        for key, value in node.value:
            is_scalar = isinstance(value, yaml.ScalarNode) and not value.tag.endswith(":null")
            if key.value in _TEXT_KEYS and is_scalar:
                value.tag = self.DEFAULT_SCALAR_TAG
            if str(key.value) in seen:
                problem = f"{key.value} is given twice; join the two"
                raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
            seen.add(str(key.value))
        return node


def _restore_text(config: object, layer: object) -> None:
    """Where Snakemake has read a file's name or version as a number, put back what was typed."""
    waiting = [(config, layer)]
    for own, typed in waiting:  # the list grows as it is read
        if isinstance(own, list) and isinstance(typed, list) and len(own) == len(typed):
            waiting += zip(own, typed, strict=True)
        elif isinstance(own, dict) and isinstance(typed, dict):
            for key in own.keys() & typed.keys():
                waiting.append((own[key], typed[key]))
                if key in _TEXT_KEYS and isinstance(own[key], int | float):
                    with suppress(yaml.YAMLError):
                        if yaml.safe_load(str(typed[key])) == own[key]:
                            own[key] = typed[key]


def _validator(folder: Path) -> Any:
    """config.schema.yaml, completed with what the code knows: its studies, metrics and presets."""
    schemas = {
        path.name: yaml.safe_load(path.read_text(encoding="utf-8"))
        for path in folder.glob("*.schema.yaml")
    }
    main = schemas["config.schema.yaml"]
    main["$defs"]["metric"]["enum"] = list(METRICS)
    main["$defs"]["study"]["enum"] = list(ALL_STUDIES)
    main["properties"] |= {study: {"$ref": f"{study}.schema.yaml"} for study in ALL_STUDIES}
    benchmark = schemas["benchmark.schema.yaml"]["properties"]
    benchmark["methods"]["items"]["properties"]["preset"]["enum"] = list(PRESETS)
    benchmark["dataset"]["enum"] = [*DATA_SETS, None]
    factors = {
        f: f"config.schema.yaml#/$defs/simulation/properties/{f}"
        for f in main["$defs"]["simulation"]["properties"]
    }
    factors |= {f: f"#/properties/{f}" for f in ("species", "species_tree_error")}
    levels = {"type": "array", "minItems": 1, "uniqueItems": True}
    benchmark["sweep"]["properties"] = {
        f: levels | {"items": {"$ref": to}} for f, to in factors.items()
    }
    # Where a schema names its dialect, jsonschema goes back to the stock validator.
    resources = [
        (name, DRAFT202012.create_resource({k: v for k, v in schema.items() if k != "$schema"}))
        for name, schema in schemas.items()
    ]
    return _Validator({"$ref": "config.schema.yaml"}, registry=Registry().with_resources(resources))


def _convert_scalars(config: Config, validator: Any) -> None:
    """Give scalars the type that the schema wants, where nothing is lost.

    Nested values of `--config` all arrive as text, as does YAML's 1e-3; `name: 2024` is a number.
    """
    for error in list(_with_alternatives(validator.iter_errors(config))):
        if error.validator == "type" and error.absolute_path:
            value = _converted(error.instance, _as_list(error.validator_value))
            if value is not _NOT_CONVERTIBLE:
                *parents, key = error.absolute_path
                reduce(getitem, parents, config)[key] = value


def _with_alternatives(errors: Iterable[ValidationError]) -> Iterator[ValidationError]:
    for error in errors:
        yield error
        yield from _with_alternatives(error.context or ())


def _converted(value: object, types: list[str]) -> object:
    if type(value) is int and "string" in types:
        return str(value)
    if isinstance(value, str):
        try:
            value = json.loads(value.lower())
        except ValueError:
            return _NOT_CONVERTIBLE
    if isinstance(value, float) and value.is_integer() and "integer" in types:
        return int(value)
    fits = any(_Validator.TYPE_CHECKER.is_type(value, name) for name in types)
    return value if fits else _NOT_CONVERTIBLE


def _describe(error: ValidationError) -> tuple[list[str | int], str]:
    """The keys that lead to a fault, and the fault in words. A schema's `expected` overrides."""
    schema: Any = error.schema
    value: Any = error.instance
    rule: Any = error.validator_value
    keys, shown = list(error.absolute_path), json.dumps(value, ensure_ascii=False)
    if error.validator == "additionalProperties":
        known = list(schema.get("properties", ()))
        unknown = next(key for key in value if key not in known)
        return [*keys, unknown], f"unknown key; {_suggest(unknown, known)}"
    if error.validator == "required":
        return [*keys, next(key for key in rule if key not in value)], "this key is required"
    if "expected" in schema:
        return keys, f"must be {schema['expected']}, not {shown}"
    if error.context:
        return _describe(best_match(error.context))
    if error.validator == "enum":
        return keys, f"{shown} is not a choice; {_suggest(str(value), [*map(str, rule)])}"
    if error.validator == "type":
        return (
            keys,
            f"must be {' or '.join(map(_TYPE_NAMES.__getitem__, _as_list(rule)))}, not {shown}",
        )
    if error.validator in _BOUNDS:
        return keys, f"must be {_BOUNDS[error.validator]} {rule}, not {shown}"
    if error.validator == "uniqueItems":
        return keys, f"{shown} has the same entry twice"
    if error.validator == "minItems":
        return keys, f"needs {rule} or more entries, not {shown}"
    return keys, error.message


def _suggest(word: str, choices: list[str]) -> str:
    close = difflib.get_close_matches(word.lower(), choices, n=1)
    return f"did you mean {close[0]}?" if close else f"choose from {', '.join(choices)}"


def _is_source(layer: Config, config: Config, keys: Sequence[str | int]) -> bool:
    try:
        return reduce(getitem, keys, layer) == reduce(getitem, keys, config)  # type: ignore[arg-type]
    except (LookupError, TypeError):
        return False


def _dotted(keys: Sequence[str | int]) -> str:
    return "".join(f"[{key}]" if isinstance(key, int) else f".{key}" for key in keys)[1:]


def _as_list(types: Any) -> list[str]:
    return [types] if isinstance(types, str) else types
