"""A method's stored results, against the program's own files."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import program_outputs as outputs
from measuring import Result, Usage, column_of, command, in_turns, require_close

from reconbench.families.reader import FamilyReader
from reconbench.families.stored.identity import Identity
from reconbench.families.stored.record import StoredRecord
from reconbench.families.stored.rows import FamilyEntry
from reconbench.families.stored.writing import method_writer


def _store(raw: Path, folder: Path) -> None:
    reader = FamilyReader()
    with method_writer(folder, StoredRecord("ale")) as writer:
        for family in reader.families(reader.listing(raw)):
            first = family.trees[0]
            entry = FamilyEntry(family.name, name=family.name, genes=len(first.leaves))
            writer.add(entry, Identity.of(first, None, ""), family.trees)


def _events(folder: Path) -> Usage:
    return command("events", folder, "--by", "family", "--threads", 1)


def stored(families: int = 400) -> Iterator[Result]:
    with TemporaryDirectory() as name:
        raw, many, few = (Path(name, part) for part in ("raw", "many", "few"))
        outputs.write_ale(raw, families // 4)
        _store(raw, few)
        outputs.write_ale(raw, families)
        _store(raw, many)
        ours, theirs = _events(many), _events(raw)
        against = "ALE's own files"
        require_close(*(column_of(one.output, "losses") for one in (ours, theirs)), against)
        times = in_turns(3, lambda: _events(many).cpu, lambda: _events(raw).cpu)
        yield Result(f"`events` on {families} stored samples of ALE", against, *times, 2, False)
        memory = ours.megabytes, _events(few).megabytes
        yield Result("Memory for those", "a quarter of them", *memory, 1.2, False, "MB")
