"""Our own tab-separated tables, without pandas, which would cost each job a second to import."""

import csv
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from reconbench.files import atomic_write

# Text that already has the mark gets another, so that reading gives back what was written.
_FORMULA = re.compile(r"(?!-((\d*+\.)?\d++(e[+-]?\d+)?|inf)\Z)'*[=+@-]")


def marked_as_text(cell: str) -> str:
    """A cell with a leading ' if a spreadsheet would take it for a formula. -1 is no formula."""
    return f"'{cell}" if _FORMULA.match(cell) else cell


def unmarked(cell: str) -> str:
    """The reverse of `marked_as_text`."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell[1:]) else cell


def write_rows(path: str | Path, columns: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    with atomic_write(path) as file:
        writer = csv.writer(file, delimiter="\t", lineterminator="\n")
        writer.writerow(columns)
        writer.writerows(
            [marked_as_text(cell) if isinstance(cell, str) else cell for cell in row]
            for row in rows
        )


def read_rows(path: str | Path) -> list[dict[str, str]]:
    csv.field_size_limit(2**31 - 1)  # a cell may hold a large tree
    with Path(path).open(encoding="utf-8", newline="") as file:
        rows = csv.DictReader(file, delimiter="\t")
        return [{column: unmarked(cell) for column, cell in row.items()} for row in rows]
