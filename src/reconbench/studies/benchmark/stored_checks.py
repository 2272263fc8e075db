"""Checking that the stored results of methods were made on this run's families."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from reconbench.base.errors import InputError, counted, remark, some_of
from reconbench.families.sources import Source
from reconbench.families.stored.finding import StoredResults, method_places
from reconbench.families.stored.run_folder import known_sequences_hash
from reconbench.formats.records import write_records
from reconbench.studies.benchmark.folders import Folders


class _StoredRow(NamedTuple):
    """A row of stored.tsv."""

    method: str
    folder: str
    families: int  # those of this run that it has
    missing: int


def check_stored(
    folders: Folders,
    batches: Sequence[str],
    paths: Mapping[str, str],
    references: Mapping[str, Source],
    table: Path,
) -> None:
    """`paths` has the folder of each such method. Raises `InputError` for other families.

    The `references` may lie beside their sequences, even if this run does not use those.
    """
    stored = {name: StoredResults(method_places(path)) for name, path in paths.items()}
    missing: dict[str, list[str]] = {name: [] for name in stored}
    total = 0
    for family in (one for batch in batches for one in folders.included(batch)):
        total += 1
        identity = family.identity(family.reference())
        if not identity.sequences and family.name in references:
            identity = identity._replace(sequences=known_sequences_hash(references[family.name]))
        for name, results in stored.items():
            if family.found_in(results, identity) is None:
                missing[name].append(family.name)
    rows = []
    for name, lacking in missing.items():
        if lacking and len(lacking) == total:
            raise InputError(
                f"these results have none of this run's families, such as {some_of(lacking, 3)}. "
                f"They have {some_of(stored[name].names, 3)}.",
                "Give the families on which the method was run, or run it again on these.",
                place=paths[name],
            )
        if lacking:
            count = counted(len(lacking), "family", "families")
            remark(f"these results lack {count}: {some_of(lacking, 3)}.", place=paths[name])
        rows.append(_StoredRow(name, paths[name], total - len(lacking), len(lacking)))
    write_records(table, _StoredRow, rows)
