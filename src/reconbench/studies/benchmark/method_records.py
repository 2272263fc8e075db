"""The record of a method: what the report says of it, and what is stored with its results."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from reconbench.base.files import file_hash
from reconbench.base.packages import version_of
from reconbench.families.stored.record import Command, Executable, Step, StoredRecord
from reconbench.methods.dependencies import listed_files, named_files
from reconbench.methods.options import files_in
from reconbench.methods.programs import NO_ALIGNER, Program
from reconbench.scoring.samples import MEAN
from reconbench.studies.benchmark.config import BenchmarkConfig
from reconbench.studies.benchmark.methods import Method
from reconbench.studies.benchmark.portable_text import portable


def record_of(method: Method, config: BenchmarkConfig) -> StoredRecord:
    """All but the `steps`, for which the programs would have to be looked up."""
    is_usual_sample = method.sample == config.comparison.sample == MEAN
    record = replace(
        method.stored or _of_making(method, config),
        name=method.name,
        note=method.note,
        control=method.control,
        true_topology=method.is_true_topology,
        sample=None if is_usual_sample else method.sample,
    )
    return replace(record, **method.tree_settings._asdict())


def _of_making(method: Method, config: BenchmarkConfig) -> StoredRecord:
    record = StoredRecord(
        method.name,
        burnin=method.burnin,
        dataset=config.data_set.name if config.data_set else "",
        seed=config.seed,
        reconbench=version_of("reconbench"),
    )
    if method.is_given:
        return replace(
            record, trees_from=method.trees, column=method.column, events_from=method.events
        )
    builder = method.builder
    return replace(
        record,
        files={name: " ".join(text).strip() for name, text in builder.files.items()},
        short_names=method.short_names and builder.is_command,
        threads=builder.threads,
        timeout_seconds=builder.timeout_seconds,
    )


def _scripts(program: Program) -> dict[str, Path]:
    files = dict(files_in(program.options))
    if program.is_command:
        files |= named_files(program.choice, "", program.recipe().texts)
    return files | {str(path): path for path in listed_files(program.depends_on)}


def _script_hashes(program: Program) -> dict[str, str]:
    hashes: dict[str, str] = {}
    for word, path in _scripts(program).items():
        name = portable(word)
        while name in hashes:  # Files of different folders may have one name.
            name += "'"
        hashes[name] = file_hash(path)
    return hashes


def _commands(program: Program) -> dict[str, Command]:
    commands = {}
    for kind in ("dna", "protein"):
        if recipe := program.recipe_by_names(dna=kind == "dna"):
            files = {name: portable(text) for name, text in recipe.texts.items()}
            commands[kind] = Command(portable(recipe.command), files)
    if commands and commands["dna"] == commands["protein"]:
        return {"any": commands["dna"]}
    return commands


def _step(role: str, program: Program, burnin: float = 0) -> Step:
    return Step(
        role=role,
        program=portable(program.choice),
        commands=_commands(program),
        executables=[Executable(t.name, t.version, file_hash(t.path)) for t in program.tools],
        scripts=_script_hashes(program),
        version=program.version,
        options=list(map(portable, program.options)),
        model=program.model,
        sample_size=program.sample_size,
        burnin=burnin,
        threads=program.threads,
    )


def _steps(method: Method, *, are_aligned: bool) -> Iterator[Step]:
    keeps_alignments = are_aligned and method.aligner.choice == "auto"
    if method.aligner.choice != NO_ALIGNER and not keeps_alignments:
        yield _step(method.aligner.noun, method.aligner)
    for supplier in method.suppliers:
        yield _step(supplier.noun, supplier.program, supplier.burnin)
    yield _step(method.builder.noun, method.builder)


def record_to_store(method: Method, config: BenchmarkConfig, *, are_aligned: bool) -> StoredRecord:
    """The whole record, with no path of this machine. It refuses a missing program.

    `are_aligned` says that every family came with its alignment.
    """
    record = record_of(method, config)
    return replace(
        record,
        trees_from=portable(record.trees_from),
        events_from=portable(record.events_from),
        files={name: portable(text) for name, text in record.files.items()},
        steps=() if method.is_given else list(_steps(method, are_aligned=are_aligned)),
    )
