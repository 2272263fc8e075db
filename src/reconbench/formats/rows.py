"""Our own tab-separated tables, without pandas, which would cost each job a second to import."""

import csv
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import chain
from pathlib import Path

from reconbench.base.files import atomic_write

# Text that already has the mark gets another, so that reading gives back what was written.
_FORMULA = re.compile(r"(?!-((\d*+\.)?\d++(e[+-]?\d+)?|inf)\Z)'*[=+@-]")
_NEEDS_QUOTES = re.compile('[\t\r\n"]')
_KEPT_CELLS = 1 << 12


def marked_as_text(cell: str) -> str:
    """A cell with a leading ' if a spreadsheet would take it for a formula. -1 is left alone."""
    return f"'{cell}" if _FORMULA.match(cell) else cell


def unmarked(cell: str) -> str:
    """The reverse of `marked_as_text`."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell[1:]) else cell


def text_cell(text: str) -> str:
    """Text as a cell, in quotes if it would break the row."""
    text = marked_as_text(text)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def cell_of(value: object) -> str:
    """Ten digits hide the rounding noise that differs between machines. NaN is an empty cell."""
    if isinstance(value, str):
        return text_cell(value)
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.10g}"
    return "" if value is None else str(value)


def table_lines(columns: Sequence[str], rows: Iterable[Iterable[object]]) -> Iterator[str]:
    """The header and the rows, each with its line break."""
    cell = lru_cache(_KEPT_CELLS, typed=True)(cell_of)  # Most columns repeat a few values.
    for row in chain([columns], rows):
        yield ("\t".join(map(cell, row)) or '""') + "\n"  # Readers would skip an empty line.


def write_rows(path: str | Path, columns: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    with atomic_write(path) as file:
        file.writelines(table_lines(columns, rows))


def rows_in(lines: Iterable[str]) -> list[dict[str, str]]:
    """The reverse of `table_lines`."""
    csv.field_size_limit(2**31 - 1)  # a cell may hold a large tree
    rows = csv.DictReader(lines, delimiter="\t")
    return [{column: unmarked(cell) for column, cell in row.items()} for row in rows]


def read_rows(path: str | Path) -> list[dict[str, str]]:
    with Path(path).open(encoding="utf-8", newline="") as file:
        return rows_in(file)
