"""A method may have a note, which stands beside every table that shows the method."""

from collections.abc import Iterable, Mapping
from typing import Protocol

import pandas as pd

from reconbench.reporting.section import Table


class _Noted(Protocol):
    @property
    def method(self) -> str: ...
    @property
    def note(self) -> str: ...


def note_line(method: str, note: str) -> str:
    return f"Note on {method}: {note}" + ("" if note.endswith((".", "!", "?")) else ".")


def note_lines(rows: Iterable[_Noted]) -> list[str]:
    return list(dict.fromkeys(note_line(row.method, row.note) for row in rows if row.note))


def with_notes(
    tables: Mapping[str, Table | pd.DataFrame], rows: Iterable[_Noted]
) -> dict[str, Table]:
    """Give each table the notes of the methods that are in its cells or its header."""
    noted = [row for row in rows if row.note]
    found = {}
    for caption, given in tables.items():
        table = given if isinstance(given, Table) else Table(given)
        shown = {*table.frame.columns, *table.frame.to_numpy().ravel()} if noted else ()
        lines = note_lines(row for row in noted if row.method in shown)
        found[caption] = table._replace(notes=list(dict.fromkeys((*table.notes, *lines))))
    return found
