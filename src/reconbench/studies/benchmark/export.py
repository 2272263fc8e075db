"""Writing each method's results in the form that other runs and the commands can read."""

import math
from collections.abc import Mapping, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import NamedTuple

from reconbench.base.errors import InputError, collected_notices
from reconbench.base.files import atomic_write, file_hash, is_file
from reconbench.base.fingerprint import fingerprint
from reconbench.families.reader import FamilyReader
from reconbench.families.stored.files import FILES
from reconbench.families.stored.record import StoredRecord
from reconbench.families.stored.rows import FamilyEntry
from reconbench.families.stored.scenarios import name_in_scenario
from reconbench.families.stored.writing import method_writer
from reconbench.methods.sequences import failure_status
from reconbench.methods.store import OK
from reconbench.parallel.shell import last_lines
from reconbench.scoring.answers import (
    Candidate,
    Submission,
    readied_sample,
    submission_of,
    with_true_species,
)
from reconbench.scoring.attempts import attempt
from reconbench.scoring.chosen_metrics import Needs
from reconbench.scoring.own_support import kind_of_support
from reconbench.scoring.references import Reference
from reconbench.scoring.rows import Effort, Outcome, as_guesses
from reconbench.studies.benchmark.folders import Folders, PreparedFamily
from reconbench.studies.benchmark.portable_text import portable
from reconbench.studies.benchmark.scoring import Entrant, MethodFiles
from reconbench.trees.stack import Stack
from reconbench.trees.tree import Tree

_STAMP = ".exported"
_NO_EFFORT = Effort(math.nan, math.nan, math.nan, "")


class Export(NamedTuple):
    record: StoredRecord
    entrants: Mapping[str, Entrant]  # by batch


class _Read(NamedTuple):
    outcome: Outcome
    sample: Sequence[Tree] = ()
    kind_of_support: str = ""


def _kind_of_support(submission: Submission) -> str:
    """This is all that scoring asks of a starting tree, and it takes less room than the tree."""
    start = submission.candidate.starting_tree
    if start is not None and len(submission.trees) == 1:
        with suppress(InputError), collected_notices():  # Scoring says what is wrong.
            return kind_of_support(readied_sample(submission, Needs()).trees[0], start)
    return ""


def _read(candidate: Candidate, reference: Reference, reader: FamilyReader) -> _Read:
    """The first steps of scoring, which fail in the same way. Nothing is added to the trees."""

    def checked(one: Candidate) -> Submission:
        submission = submission_of(one, reference, reader)
        stack = with_true_species(Stack(submission.trees), Stack([reference.tree]))
        return submission._replace(trees=list(stack.trees))

    outcome = candidate.outcome
    if outcome.status != OK:
        return _Read(outcome)
    done = attempt(checked, candidate)
    outcome = outcome._replace(guesses=as_guesses(done.notices, outcome.guesses))
    if done.result is None:
        assert done.error is not None
        return _Read(outcome._replace(status=failure_status(done.error), message=str(done.error)))
    return _Read(outcome, done.result.trees, _kind_of_support(done.result))


def _end_of_log(outcome: Outcome) -> str:
    if outcome.status == OK or not is_file(Path(outcome.log)):
        return ""
    _command, _, said = Path(outcome.log).read_text(encoding="utf-8").partition("\n")
    return "\n".join(line.strip() for line in last_lines(portable(said)).strip().splitlines())


def _entry(family: PreparedFamily, candidate: Candidate, read: _Read) -> FamilyEntry:
    outcome, effort = read.outcome, candidate.effort or _NO_EFFORT
    message = outcome.message
    if outcome.log:  # The name of the run and of the batch say nothing of the result.
        message = message.replace(f"{Path(outcome.log).parent}/", "")
    return FamilyEntry(
        family=family.name,
        scenario=family.scenario,
        name=name_in_scenario(family.name, family.scenario),
        salt=family.salt,
        status=outcome.status,
        message=portable(message),
        log=_end_of_log(outcome),
        guesses=portable(outcome.guesses),
        supports=read.kind_of_support,
        read_as=candidate.source.conventions.program,
        seconds=effort.seconds,
        cpu_seconds=effort.cpu_seconds,
        peak_mb=effort.peak_mb,
        programs=portable(effort.programs),
        genes=family.row.genes,
    )


def _stamp(export: Export, folders: Folders) -> str:
    """It changes if a job that leads to the method's folder ran again, or if the folder changed."""
    states = [entrant.state(folders, batch) for batch, entrant in export.entrants.items()]
    files = [file_hash(folders.method(export.record.name) / file) for file in FILES]
    return fingerprint(export, states, files)


def _is_current(export: Export, folders: Folders) -> bool:
    path = folders.method(export.record.name) / _STAMP
    return is_file(path) and path.read_bytes() == _stamp(export, folders).encode()


def export_methods(folders: Folders, exports: Sequence[Export]) -> list[str]:
    """Write the folders that are out of date, and return their methods' names.

    One job does this for all methods, since starting a job costs more than a method's export.
    """
    exports = [one for one in exports if not _is_current(one, folders)]
    reader = FamilyReader()
    with ExitStack() as stack:
        writers = [
            stack.enter_context(method_writer(folders.method(one.record.name), one.record))
            for one in exports
        ]
        for batch in exports[0].entrants if exports else ():
            methods = [MethodFiles(one.entrants[batch], folders, batch) for one in exports]
            for family in folders.included(batch):
                reference = family.reference()
                identity = family.identity(reference)
                for method, writer in zip(methods, writers, strict=True):
                    candidate = method.candidate(family, reference)
                    read = _read(candidate, reference, reader)
                    writer.add(_entry(family, candidate, read), identity, read.sample)
    for one in exports:
        with atomic_write(folders.method(one.record.name) / _STAMP) as file:
            file.write(_stamp(one, folders))
    return [one.record.name for one in exports]
