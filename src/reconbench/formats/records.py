"""Tables whose rows are named tuples: each field is a column, and its type says how to read it."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, TypeVar, get_type_hints

from reconbench.formats.rows import read_rows, write_rows

Record = TypeVar("Record", bound=tuple[Any, ...])

_READERS: dict[type, Callable[[str], object]] = {
    str: str,
    int: int,
    bool: lambda cell: cell == "True",
    float: lambda cell: float(cell or "nan"),
}


def write_records(path: Path, kind: type[Record], records: Iterable[Record]) -> None:
    write_rows(path, list(get_type_hints(kind)), records)


def read_records(path: Path, kind: type[Record]) -> list[Record]:
    return as_records(read_rows(path), kind)


def as_records(rows: Iterable[Mapping[str, str]], kind: type[Record]) -> list[Record]:
    """A column that an older table lacks takes its default."""
    readers = {name: _READERS[hint] for name, hint in get_type_hints(kind).items()}
    return [
        kind(**{name: read(row[name]) for name, read in readers.items() if name in row})
        for row in rows
    ]
