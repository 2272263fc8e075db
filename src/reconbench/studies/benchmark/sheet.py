"""The sample sheet: a row for each family, as a spreadsheet saves it."""

import csv
import io
import re
from pathlib import Path
from typing import NamedTuple

from reconbench.errors import InputError
from reconbench.formats.text import read_text

FILE_COLUMNS = ("reference_tree", "sequences", "alignment", "map")

_HEADER_WITHIN = 10  # lines; a title may stand above it


class Sheet(NamedTuple):
    """`families` maps each name to its files, by column. An empty cell is left out."""

    columns: list[str]
    families: dict[str, dict[str, str]]


def column_name(title: str) -> str:
    return re.sub(r"[\s_-]+", "_", title.strip().lower())


def read_sheet(path: str, tree_columns: list[str]) -> Sheet:
    """Read the standard columns and `tree_columns`. Paths start from the sheet's folder."""
    header, rows = _table(read_text(path), path)
    for column in ("reference_tree", *tree_columns):
        if column not in header:
            raise InputError(
                f"{path}: has no column {column}, only {', '.join(filter(None, header))}"
            )
    if twice := [column for column in header if column and header.count(column) > 1]:
        raise InputError(f"{path}: the column {twice[0]} is there twice; rename one")
    families: dict[str, dict[str, str]] = {}
    for line, cells in rows:
        place = f"{path}, line {line}"
        if any(cells[len(header) :]):
            raise InputError(
                f"{place}: more cells than the header has; quote a cell with separators"
            )
        row = {column: cell for column, cell in zip(header, cells, strict=False) if cell}
        for column in ("family", "reference_tree"):
            if column not in row:
                raise InputError(f"{place}: {column} is empty; fill it in, or remove the row")
        if row["family"] in families:
            raise InputError(f"{place}: the family {row['family']!r} is there twice; rename one")
        families[row["family"]] = {
            column: _existing(Path(path).parent, row[column], f"{place}, column {column}")
            for column in (*FILE_COLUMNS, *tree_columns)
            if column in row
        }
    if not families:
        raise InputError(f"{path}: has a header but no family; add a row for each")
    return Sheet(list(filter(None, header)), families)


def _table(text: str, path: str) -> tuple[list[str], list[tuple[int, list[str]]]]:
    """The header, and each row below it with its line, under the separator that finds `family`."""
    for separator in "\t;,":
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        try:
            rows = [(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
        except csv.Error as error:
            raise InputError(f"{path}, line {reader.line_num}: {error}; check the quotes") from None
        rows = [(line, cells) for line, cells in rows if any(cells)]
        for place, (_, cells) in enumerate(rows[:_HEADER_WITHIN]):
            header = [column_name(cell) for cell in cells]
            if "family" in header and len(header) > 1:
                return header, [row for row in rows[place + 1 :] if not row[1][0].startswith("#")]
    raise InputError(
        f"{path}: no header with the columns family and reference_tree; separate the columns "
        "with tabs, commas or semicolons"
    )


def _existing(folder: Path, cell: str, place: str) -> str:
    for spelling in (cell, cell.replace("\\", "/")):
        file = folder / spelling
        if len(file.name) < 256 and file.is_file():
            return str(file)
    raise InputError(f"{place}: no file {folder / cell}; paths start from the sheet's folder")
