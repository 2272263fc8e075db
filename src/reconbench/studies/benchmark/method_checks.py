"""Refusing a method whose keys do not go together, before any job starts."""

from collections.abc import Collection, Iterator
from pathlib import Path

from reconbench.errors import InputError
from reconbench.families.companions import is_for_each_family
from reconbench.methods.commands import (
    FOR_ONE_FAMILY,
    check_family,
    check_family_in_file,
    check_placeholders,
    check_template,
    given_values,
    placeholders,
)
from reconbench.methods.presets import PRESETS
from reconbench.methods.programs import (
    BOOTSTRAP,
    BUILT_IN,
    NEIGHBOR_JOINING,
    NO_ALIGNER,
    STAR,
    WITHOUT_SEQUENCES,
)
from reconbench.studies.benchmark.methods import SAMPLE, TREE, Method

_LEAST_ULTRAFAST = 1000


def check_method(method: Method, keys: Collection[str]) -> None:
    """`keys` are those that the user gave."""
    for text in method.builder.files.values():
        check_placeholders(text.head + text.each, f"{method.place}: files")
    check_placeholders(method.builder.result, f"{method.place}: result")
    for program in (method.aligner, method.builder):
        if program.is_command:
            check_template(program.choice, f"{method.place}: {program.role}")
    for faults in (
        _of_files(method),
        _of_programs(method),
        _of_trees(method, keys),
        _of_scope(method),
    ):
        if fault := next(faults, None):
            raise InputError(fault, place=method.place)


def check_family_name(method: Method, family: str) -> None:
    """Refuse to put a family's name where it could be run as code."""
    builder = method.builder
    check_family(method.aligner.choice, family, method.place)
    if builder.is_command and not builder.takes_all:
        check_family(builder.choice, family, method.place)
        for name, text in builder.recipe().texts.items():
            check_family_in_file(name, text, builder.choice, family, method.place)


def _of_files(method: Method) -> Iterator[str]:
    is_table = is_for_each_family(method.events) or Path(method.events).is_file()
    if method.events and not (method.is_given and is_table):
        yield "events must be a file, and is for trees that are given."
    for place in (*method.aligner.depends_on, *method.builder.depends_on):
        if not Path(place).expanduser().exists():
            yield f"depends_on names {place}, which is no file or folder."


def _of_programs(method: Method) -> Iterator[str]:
    aligner, builder = method.aligner, method.builder
    for program in (aligner, builder):
        if program.is_command and not program.given:
            yield (
                f"{program.role} must be one of {', '.join(BUILT_IN[program.role])}, or a command "
                f"with {{input}}, not {program.choice!r}"
            )
    needs_alignment = builder.choice not in WITHOUT_SEQUENCES and (
        not builder.is_command or method.suppliers
    )
    if needs_alignment and aligner.choice == NO_ALIGNER:
        yield "aligner: none suits only a command that aligns for itself."
    for name in {TREE, SAMPLE, "phylip", "nexus", "families"}.intersection(aligner.given):
        yield f"{{{name}}} is for a tree builder."
    if (builder.files or builder.result) and not builder.is_command:
        yield "files and result are for a tree builder that is a command."
    has_no_supports = builder.choice in (NEIGHBOR_JOINING, BOOTSTRAP, STAR, *PRESETS)
    if method.tree_settings.correct and has_no_supports:
        yield f"correct needs supports, which {builder.choice} does not give. Use correct: 0."


def _of_trees(method: Method, keys: Collection[str]) -> Iterator[str]:
    supplied = [supplier.placeholder for supplier in method.suppliers]
    if "starting_tree" in keys and TREE not in supplied:
        yield "starting_tree is for a tree builder that takes {tree}."
    if "sampler" in keys and SAMPLE not in supplied:
        yield "sampler is for a tree builder that takes {sample}."
    if "sample_size" in keys and not any(program.sample_size for program in method.programs):
        yield "sample_size is for a method that takes {sample}, or that is a sampler."
    if any(
        one.choice == "ufboot" and one.sample_size < _LEAST_ULTRAFAST for one in method.programs
    ):
        yield f"IQ-TREE's ultrafast bootstrap needs a sample_size of {_LEAST_ULTRAFAST} or more."


def _of_scope(method: Method) -> Iterator[str]:
    builder = method.builder
    if not builder.takes_all:
        if "families" in builder.given:
            yield "{families} needs scope: all."
    elif not builder.is_command:
        if not (builder.preset and builder.preset.can_take_all):
            able = ", ".join(name for name, preset in PRESETS.items() if preset.can_take_all)
            yield f"scope: all is for a command, or for the presets {able}."
    elif "family" not in placeholders(builder.result):
        yield "under scope: all, result must have {family} in it, as in out/{family}.nwk."
    else:
        once = " ".join((builder.choice, *(text.head for text in builder.files.values())))
        for name in set(given_values(once)).intersection(FOR_ONE_FAMILY):
            yield (
                f"under scope: all, {{{name}}} is for one family. Use it in the `each` part of a "
                "file, or read {families}."
            )
