"""A method's record in sentences. They are the same whether it ran now or in an earlier run."""

from collections.abc import Iterator, Mapping, Sequence

from reconbench.families.stored.record import StoredRecord
from reconbench.reporting.method_notes import note_line
from reconbench.reporting.run_record import MethodRecord
from reconbench.reporting.wording import listed


def _details(name: str, record: StoredRecord) -> Iterator[str]:
    if record.events_from:
        yield f'The events of {name} were read from "{record.events_from}".'
    for file, text in record.files.items():
        content = " ".join(text.split())
        yield f'The method {name} was given the file {file}, from the template "{content}".'
    if record.short_names:
        yield f"The method {name} saw the genes and species under short names."
    if record.threads > 1:
        yield f"The method {name} could use {record.threads} threads."
    if record.note:
        yield note_line(name, record.note)


def method_record(name: str, record: StoredRecord) -> MethodRecord:
    place = f'"{record.trees_from}"' if record.trees_from else ""
    if record.column:
        place = f"the files in the column {record.column} of the sample sheet"
    return MethodRecord(place, record.burnin, record.correct, list(_details(name, record)))


def time_limit_sentences(records: Mapping[str, StoredRecord]) -> Iterator[str]:
    limited: dict[float, list[str]] = {}
    for name, record in records.items():
        if record.timeout_seconds is not None:
            limited.setdefault(record.timeout_seconds, []).append(name)
    for seconds, names in limited.items():
        programs = "Each program" if len(limited) == 1 else f"Each program of {listed(names)}"
        yield f"{programs} had a time limit of {seconds:,g} seconds for a family."


def earlier_run_sentences(folders: Mapping[str, str]) -> Iterator[str]:
    """`folders` has the path of each method whose results were stored."""
    for name, folder in folders.items():
        yield f'The results and the costs of {name} are those of an earlier run, in "{folder}".'


def passing_on_sentences(methods: Sequence[str]) -> Iterator[str]:
    if methods:
        yield (
            f"The supports of {listed(methods)} were not judged, because they seem to come from "
            "the starting trees."
        )
