"""Checking a config against the schemas in workflow/schemas/, and putting a mistake into words."""

import difflib
import json
import math
from collections.abc import Iterable, Iterator
from functools import reduce
from itertools import chain
from operator import getitem
from pathlib import Path
from typing import Any, NamedTuple

import yaml
from jsonschema import Draft202012Validator, ValidationError, validators
from jsonschema.exceptions import best_match
from referencing import Registry
from referencing.jsonschema import DRAFT202012

from reconbench.methods.presets import PRESETS
from reconbench.metrics.table import METRICS
from reconbench.pipeline import ALL_STUDIES, grids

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
_FAST_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)  # Some builds have no LibYAML.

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


class Mistake(NamedTuple):
    keys: list[str | int]  # the path to the value, from the top of the config
    cause: str
    advice: str = ""


def first_mistake(config: dict[str, Any], folder: Path) -> Mistake | None:
    """Check a config against the schemas in `folder`. Its scalars are first converted in place."""
    validator = _validator(folder)
    _convert_scalars(config, validator)
    errors = (error for error in validator.iter_errors(config) if not _awaits_grid(error, config))
    return next(chain(map(_describe, errors), _mistakes_in_grids(config, validator)), None)


def _awaits_grid(error: ValidationError, config: dict[str, Any]) -> bool:
    """Whether the value is a method's setting that is valid only once its grid fills it in."""
    match list(error.absolute_path):
        case ["benchmark", "methods", int(at), str(setting)]:
            return bool(grids.keys_in_setting(config["benchmark"]["methods"][at], setting))
    return False


def _mistakes_in_grids(config: dict[str, Any], validator: Any) -> Iterator[Mistake]:
    for at, entry in enumerate(config["benchmark"]["methods"]):
        if "grid" not in entry:
            continue
        keys: list[str | int] = ["benchmark", "methods", at, "grid"]
        for key, cause, advice in grids.grid_mistakes(entry):
            yield Mistake([*keys, key] if key else keys, cause, advice)
        settings = [grids.settings_of(entry, values) for values in grids.combinations(entry)]
        for error in validator.iter_errors({"benchmark": {"methods": settings}}):
            key = grids.keys_in_setting(entry, str(error.absolute_path[-1]))[0]
            yield _describe(error)._replace(keys=[*keys, key])


def _validator(folder: Path) -> Any:
    """Load the schemas, and add the names of the studies, metrics and presets."""
    schemas = {
        path.name: yaml.load(path.read_text(encoding="utf-8"), _FAST_LOADER)
        for path in folder.glob("*.schema.yaml")
    }
    main = schemas["config.schema.yaml"]
    main["$defs"]["metric"]["enum"] = list(METRICS)
    main["$defs"]["study"]["enum"] = list(ALL_STUDIES)
    main["properties"] |= {study: {"$ref": f"{study}.schema.yaml"} for study in ALL_STUDIES}
    benchmark = schemas["benchmark.schema.yaml"]["properties"]
    method = benchmark["methods"]["items"]["properties"]
    method["preset"]["enum"] = list(PRESETS)
    method["starting_tree"]["enum"] += PRESETS
    benchmark["sweep"]["properties"] = _sweep_schemas(main["$defs"]["simulation"]["properties"])
    # `$schema` is removed, since it would make jsonschema use its own validator in place of ours.
    resources = [
        (name, DRAFT202012.create_resource({k: v for k, v in schema.items() if k != "$schema"}))
        for name, schema in schemas.items()
    ]
    return _Validator({"$ref": "config.schema.yaml"}, registry=Registry().with_resources(resources))


def _sweep_schemas(simulation_keys: Iterable[str]) -> dict[str, Any]:
    """A sweep has a list of levels for a key. Each level must be a valid value of that key."""
    simulation = "config.schema.yaml#/$defs/simulation/properties"
    references = {key: f"{simulation}/{key}" for key in simulation_keys}
    references |= {key: f"#/properties/{key}" for key in ("species", "species_tree_error")}
    return {
        key: {"type": "array", "minItems": 1, "uniqueItems": True, "items": {"$ref": reference}}
        for key, reference in references.items()
    }


def _convert_scalars(config: dict[str, Any], validator: Any) -> None:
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


def _describe(error: ValidationError) -> Mistake:
    """Put an error into words. If the schema has our keyword `expected`, that text is used."""
    schema: Any = error.schema
    value: Any = error.instance
    rule: Any = error.validator_value
    keys = list(error.absolute_path)
    shown = json.dumps(value, ensure_ascii=False)
    if error.validator == "additionalProperties":
        known = list(schema.get("properties", ()))
        unknown = next(key for key in value if key not in known)
        return _wrong_word([*keys, unknown], "this is an unknown key", unknown, known)
    if error.validator == "required":
        missing = next(key for key in rule if key not in value)
        return Mistake([*keys, missing], "this key is required.")
    if "expected" in schema:
        return Mistake(keys, f"the value must be {schema['expected']}, not {shown}.")
    if error.context:
        return _describe(best_match(error.context))
    if error.validator == "enum":
        choices = [str(choice) for choice in rule]
        return _wrong_word(keys, f"{shown} is not a choice", str(value), choices)
    if error.validator == "type":
        types = " or ".join(_TYPE_NAMES[name] for name in _as_list(rule))
        return Mistake(keys, f"the value must be {types}, not {shown}.")
    if error.validator in _BOUNDS:
        return Mistake(keys, f"the value must be {_BOUNDS[error.validator]} {rule}, not {shown}.")
    if error.validator == "uniqueItems":
        return Mistake(keys, f"{shown} has the same entry twice.")
    if error.validator == "minItems":
        return Mistake(keys, f"the list needs {rule} or more entries, but it is {shown}.")
    return Mistake(keys, error.message)


def _wrong_word(keys: list[str | int], cause: str, word: str, choices: list[str]) -> Mistake:
    """Suggest the choice that is closest to the word, or list them all if none is close."""
    close = difflib.get_close_matches(word.lower(), choices, n=1)
    if close:
        return Mistake(keys, f"{cause}; did you mean {close[0]}?")
    return Mistake(keys, f"{cause}.", f"Choose from {', '.join(choices)}.")


def _as_list(types: Any) -> list[str]:
    return [types] if isinstance(types, str) else types
