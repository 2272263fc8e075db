"""One entry of `benchmark.methods`: checked, and completed with the defaults."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from reconbench.errors import InputError
from reconbench.families.companions import is_for_each_family
from reconbench.families.sheet import column_name
from reconbench.methods.commands import check_placeholders, check_template
from reconbench.methods.presets import PRESETS
from reconbench.methods.programs import (
    ALIGNER,
    BUILT_IN,
    NEIGHBOR_JOINING,
    NO_ALIGNER,
    STAR,
    TREE_BUILDER,
    WITHOUT_SEQUENCES,
    Program,
)

_DEFAULTS: dict[str, Any] = {
    **dict.fromkeys((ALIGNER, TREE_BUILDER, "starting_tree", "rooting", "labelling"), "auto"),
    **dict.fromkeys(("version", "result", "events"), ""),
    "correct": None,
    "control": False,
    "files": {},
    "threads": 1,
    "mem_mb": 2000,
}


def completed(given: Mapping[str, Any], section: Mapping[str, Any]) -> dict[str, Any]:
    if "name" not in given and "preset" not in given:
        raise InputError("each method needs a name, or a preset.", place="benchmark.methods")
    method = _DEFAULTS | {"timeout_seconds": section["timeout_seconds"]} | dict(given)
    key = f"benchmark.methods: {method.setdefault('name', given.get('preset'))}"
    if "preset" in given:
        if (role := PRESETS[given["preset"]].role) in given:
            raise InputError(f"its preset is its {role}.", "Give only one of them.", place=key)
        method[role] = given["preset"]
    ways = [way for way in ("column", "trees") if way in given]
    if ways and (ways[1:] or given.keys() & {*BUILT_IN, "preset"}):
        raise InputError(
            "give a column or a folder of trees, or the tools to infer them, not both.", place=key
        )
    if method["events"] and not (
        ways and (is_for_each_family(method["events"]) or Path(method["events"]).is_file())
    ):
        raise InputError("events must be a file, and is for trees that are given.", place=key)
    if "column" in given:
        method["column"] = column_name(given["column"])
    if method[TREE_BUILDER] in WITHOUT_SEQUENCES:
        method[ALIGNER] = NO_ALIGNER
    _check_programs(method, key)
    return method


def _check_programs(method: Mapping[str, Any], key: str) -> None:
    aligner, builder = (Program(**program_fields(method, role)) for role in BUILT_IN)
    for text in (*method["files"].values(), method["result"]):
        check_placeholders(text, f"{key}: files and result")
    for program in (program for program in (aligner, builder) if program.is_command):
        check_template(program.choice, f"{key}: {program.role}")
        if not program.given:
            raise InputError(
                f"{program.role} must be one of {', '.join(BUILT_IN[program.role])}, or a command "
                f"with {{input}}, not {program.choice!r}",
                place=key,
            )
    aligned = builder.choice not in WITHOUT_SEQUENCES and (
        not builder.is_command or "tree" in builder.given
    )
    faults = {
        "aligner: none suits only a command that aligns for itself": aligned
        and aligner.choice == NO_ALIGNER,
        "{tree} and {phylip} are for a tree builder": {"tree", "phylip"} & {*aligner.given},
        "files and result are for a tree builder that is a command": (
            (method["files"] or method["result"]) and not builder.is_command
        ),
        "starting_tree is for a tree builder that takes {tree}": (
            method["starting_tree"] != "auto" and "tree" not in builder.given
        ),
        f"correct needs supports, which {builder.choice} does not give; use correct: 0": (
            method["correct"] and builder.choice in (NEIGHBOR_JOINING, STAR, *PRESETS)
        ),
    }
    for fault in filter(faults.get, faults):
        raise InputError(f"{fault}", place=key)


def program_fields(method: Mapping[str, Any], role: str) -> dict[str, Any]:
    """Those of a `Program`, which can be a rule's params."""
    fields = {"role": role, "choice": method[role]}
    fields |= {key: method[key] for key in ("timeout_seconds", "threads")}
    if method[role] not in BUILT_IN[role]:
        fields["version"] = str(method["version"])
    if role == TREE_BUILDER:
        fields |= {key: method[key] for key in ("files", "result")}
        fields["supports"] = bool(method["correct"])
    return fields


def starter_of(method: Mapping[str, Any]) -> dict[str, Any] | None:
    """The fields of the program that makes the method's {tree}, if it takes one."""
    if "tree" not in Program(**program_fields(method, TREE_BUILDER)).given:
        return None
    limit = {"timeout_seconds": method["timeout_seconds"]}
    return {"role": TREE_BUILDER, "choice": method["starting_tree"], "supports": True} | limit
