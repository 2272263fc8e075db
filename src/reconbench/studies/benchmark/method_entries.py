"""From one entry of `benchmark.methods` to a `Method`, completed with the defaults."""

import shlex
import sys
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from reconbench.base.errors import InputError
from reconbench.families.sheet import column_name
from reconbench.families.stored.finding import StoredResults
from reconbench.families.stored.record import StoredRecord
from reconbench.methods.calls import FileText
from reconbench.methods.presets import PRESETS
from reconbench.methods.programs import (
    ALIGNER,
    BOOTSTRAP,
    NO_ALIGNER,
    TREE_BUILDER,
    WITHOUT_SEQUENCES,
    Program,
)
from reconbench.reconciliation.completing import TreeSettings
from reconbench.studies.benchmark.grid_entries import with_grid_words
from reconbench.studies.benchmark.method_checks import check_method
from reconbench.studies.benchmark.methods import SAMPLE, TREE, Method, Supplier
from reconbench.studies.benchmark.option_checks import check_model, check_options

# For each value of `sampler`, the tree builder that draws the sample.
_SAMPLERS = {"bootstrap": BOOTSTRAP, "iqtree": "ufboot", "mrbayes": "mrbayes"}

_BOOTSTRAP_REPLICATES = 100


def _file_text(given: str | Mapping[str, str]) -> FileText:
    return FileText(given) if isinstance(given, str) else FileText(**given)


def _words(entry: Mapping[str, Any]) -> tuple[str, ...]:
    """The words of `options`. Text is split at spaces outside quotes, and nothing is expanded."""
    given = entry.get("options", [])
    try:
        return tuple(shlex.split(given) if isinstance(given, str) else map(str, given))
    except ValueError:
        raise InputError(
            "options has a quote that is not closed, or ends with a backslash.",
            "Correct it, or give the words as a list.",
            place=f"benchmark.methods: {entry['name']}",
        ) from None


def _with_model(program: Program, entry: Mapping[str, Any]) -> Program:
    return replace(program, model=entry.get("model", "")) if program.speller else program


def _program(role: str, entry: Mapping[str, Any]) -> Program:
    program = Program(
        role, entry.get(role, "auto"), entry["timeout_seconds"], entry.get("threads", 1)
    )
    if program.is_command:
        program = replace(program, version=str(entry.get("version", "")))
    if program.is_command or program.preset:
        program = replace(program, depends_on=tuple(entry.get("depends_on", ())))
    if role == (PRESETS[entry["preset"]].role if "preset" in entry else TREE_BUILDER):
        program = replace(program, options=_words(entry))
    return _with_model(program, entry)


def _sample_size(choice: str, entry: Mapping[str, Any]) -> int:
    """The number of trees that a tree builder draws, or 0 if it is not a sampler."""
    if choice == BOOTSTRAP:
        return entry.get("sample_size", _BOOTSTRAP_REPLICATES)
    if choice in PRESETS and PRESETS[choice].sample_size:
        return entry.get("sample_size", PRESETS[choice].sample_size)
    return 0


def _builder(entry: Mapping[str, Any]) -> Program:
    program = _program(TREE_BUILDER, entry)
    usual_scope = program.preset.scope if program.preset else "family"
    return replace(
        program,
        files={name: _file_text(text) for name, text in entry.get("files", {}).items()},
        result=entry.get("result", ""),
        supports=bool(entry.get("correct")),
        takes_all=entry.get("scope", usual_scope) == "all",
        sample_size=_sample_size(program.choice, entry),
    )


def _usual_burnin(program: Program) -> float:
    """It is 0 unless the program runs a Markov chain."""
    return program.preset.burnin if program.preset else 0


def _supplier(
    placeholder: str, entry: Mapping[str, Any], aligner: Program, own: Program
) -> Supplier:
    """The built-in FastTree keeps its usual model, which lets all methods share its trees."""
    program = replace(own, sample_size=_sample_size(own.choice, entry))
    if program.preset:
        program = _with_model(program, entry)
    burnin = entry.get("burnin", _usual_burnin(program)) if _usual_burnin(program) else 0
    return Supplier(placeholder, aligner, program, burnin)


def _suppliers(entry: Mapping[str, Any], aligner: Program, builder: Program) -> list[Supplier]:
    """Find the programs that make the method's {tree} and {sample}.

    A method that reads the table {families} gets them only if it sets `starting_tree` or `sampler`.
    """
    found = []
    reads_table = "families" in builder.given
    if TREE in builder.given or (reads_table and "starting_tree" in entry):
        choice = entry.get("starting_tree", "auto")
        # A preset's supports take long to compute, so it does so only if they may be read.
        are_unread = choice in PRESETS and builder.preset and builder.preset.ignores_supports
        program = Program(TREE_BUILDER, choice, builder.timeout_seconds, supports=not are_unread)
        found.append(_supplier(TREE, entry, aligner, program))
    if SAMPLE in builder.given or (reads_table and "sampler" in entry):
        usual = builder.preset.sampler if builder.preset else "bootstrap"
        choice = _SAMPLERS[entry.get("sampler", usual)]
        program = Program(TREE_BUILDER, choice, builder.timeout_seconds)
        found.append(_supplier(SAMPLE, entry, aligner, program))
    return found


def _completed(given: Mapping[str, Any], section: Mapping[str, Any]) -> dict[str, Any]:
    """Add the default name and limits to an entry, and make its preset one of its programs."""
    if "name" not in given and "preset" not in given:
        raise InputError("each method needs a name, or a preset.", place="benchmark.methods")
    shared = {key: section[key] for key in ("timeout_seconds", "job_minutes", "sample")}
    entry = shared | {"name": given.get("preset")} | dict(given)
    place = f"benchmark.methods: {entry['name']}"
    if "preset" in given:
        role = PRESETS[given["preset"]].role
        if role in given:
            raise InputError(
                f"both preset and {role} choose the {role}.", "Give only one of them.", place=place
            )
        entry[role] = given["preset"]
    if "column" in entry and "trees" in entry:
        raise InputError("the method has both column and trees.", "Remove one.", place=place)
    if entry.keys() & {"column", "trees"} and entry.keys() & {ALIGNER, TREE_BUILDER}:
        raise InputError(
            "the method has both finished trees and programs to infer them.",
            "Give only one of them.",
            place=place,
        )
    if entry.get(TREE_BUILDER) in WITHOUT_SEQUENCES:
        entry[ALIGNER] = NO_ALIGNER
    return entry


def read_methods(section: Mapping[str, Any]) -> dict[str, Method]:
    """The methods of the `benchmark` section, by name."""
    if not section["methods"]:
        cause = "the list needs 1 or more entries, unless a data set brings stored results."
        raise InputError(cause, "Add a method.", place="benchmark.methods")
    methods: dict[str, Method] = {}
    for entry in section["methods"]:
        method = _read_method(entry, section)
        if method.name in methods:
            raise InputError("two methods have this name.", "Rename one.", place=method.place)
        # Each method has a folder of its name, and macOS ignores the case of such names.
        if sys.platform == "darwin" and method.name.lower() in map(str.lower, methods):
            cause = "another method's name differs from this one only in its case."
            raise InputError(cause, "Rename one.", place=method.place)
        methods[method.name] = method
    return methods


def _stored_record(given: Mapping[str, Any]) -> StoredRecord | None:
    """The record in the folder that `trees` names, if an earlier run wrote that."""
    results = StoredResults.at(given["trees"]) if "trees" in given else None
    if results is None:
        return None
    for key in ("burnin", "events"):
        if key in given:
            raise InputError(
                f"stored results keep the {key} of their own run.",
                f"Remove the key {key}.",
                place=f"benchmark.methods: {given.get('name', given['trees'])}",
            )
    return results.record


def _keys_of(stored: StoredRecord) -> dict[str, Any]:
    """The keys that a method keeps from the run that stored it, unless its entry gives others."""
    keys = ("note", "control", "sample", "burnin", *TreeSettings._fields)
    return {key: value for key in keys if (value := getattr(stored, key)) is not None}


def _read_method(given: Mapping[str, Any], section: Mapping[str, Any]) -> Method:
    stored = _stored_record(given)
    entry = _completed({**_keys_of(stored), **given} if stored else given, section)
    aligner = _program(ALIGNER, entry)
    builder = _builder(entry)
    suppliers = _suppliers(entry, aligner, builder)
    preset = builder.preset
    burnin = _usual_burnin(builder) or section["burnin"]
    # If the method starts from a Markov chain, its `burnin` key applies to that chain.
    if not any(_usual_burnin(supplier.program) for supplier in suppliers):
        burnin = entry.get("burnin", burnin)
    method = Method(
        name=entry["name"],
        aligner=aligner,
        builder=builder,
        suppliers=tuple(suppliers),
        tree_settings=TreeSettings(
            **{key: entry[key] for key in TreeSettings._fields if key in entry}
        ),
        sample=entry["sample"],
        burnin=burnin,
        control=entry.get("control", False),
        short_names=entry.get("short_names", bool(preset and preset.short_names)),
        column=column_name(entry.get("column", "")),
        trees=entry.get("trees", ""),
        events=entry.get("events", ""),
        mem_mb=entry.get("mem_mb", 2000),
        job_minutes=entry["job_minutes"],
        grid=entry.get("grid"),
        note=" ".join(entry.get("note", preset.note if preset else "").split()),
        stored=stored,
    )
    check_method(method, given)
    check_options(method)
    check_model(method, entry.get("model", ""))
    return with_grid_words(method, entry)
