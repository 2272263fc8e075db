"""The sample sheet: a row for each family, as a spreadsheet saves it."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from reconbench.errors import InputError, notice
from reconbench.files import is_file, protect
from reconbench.formats.rows import unmarked
from reconbench.formats.text import read_text

FILE_COLUMNS = (
    "reference_tree",
    "sequences",
    "alignment",
    "map",
    "species_tree",
    "events",
    "true_gene_tree",
)

_HEAD = 2**13
_SHEET = re.compile(rb"(?i)reference[ _-]tree")
_NEWICK_CELL = re.compile(rb'[\t,;"](\[&[RU]\] ?)?\([^\r\n]*[,)]')
_NO_FILE = {"na", "n/a", "#n/a", "nan", "none", "null", "-"}
_HEADER_WITHIN = 10  # lines; a title may stand above it


class Sheet(NamedTuple):
    """`families` maps each name to its files, by column. An empty cell, or NA, is left out.

    `absent` says which files of the standard columns do not exist.
    """

    columns: list[str]
    families: dict[str, dict[str, str]]
    absent: list[str]


_Rows = list[tuple[int, list[str]]]


def column_name(title: str) -> str:
    return re.sub(r"[\s_-]+", "_", title.strip().lower())


def is_sheet(path: str) -> bool:
    """A quick look, where a file of trees may be given as well."""
    if not is_file(Path(path)):
        return False
    if path.lower().endswith(".xlsx"):
        return True
    with Path(path).open("rb") as file:
        head = file.read(_HEAD).replace(b"\0", b"")
    return bool(_SHEET.search(head)) and not _NEWICK_CELL.search(head)


def read_sheet(
    path: str,
    tree_columns: list[str],
    optional: Sequence[str] = (),
    *,
    needs_reference: bool = True,
) -> Sheet:
    """Read the standard columns and the named ones. Paths start from the sheet's folder."""
    header, rows = _table(path)
    required = ["reference_tree"] if needs_reference or "reference_tree" in header else []
    for column in (*required, *tree_columns):
        if column not in header:
            raise InputError(
                f"has no column {column}, only {', '.join(filter(None, header))}", place=path
            )
    if twice := [column for column in header if column and header.count(column) > 1]:
        raise InputError(f"the column {twice[0]} is there twice.", "Rename one.", place=path)
    families: dict[str, dict[str, str]] = {}
    absent = []
    for line, cells in rows:
        place = f"{path}, line {line}"
        if _is_comment(cells, header, Path(path).parent):
            continue
        if any(cells[len(header) :]):
            raise InputError(
                "more cells than the header has.", "Quote a cell with separators.", place=place
            )
        row = {column: cell for column, cell in zip(header, cells, strict=False) if cell}
        for column in ("family", *required):
            if column not in row:
                raise InputError(
                    f"{column} is empty.", "Fill it in, or remove the row.", place=place
                )
        if row["family"] in families:
            raise InputError(
                f"the family {row['family']!r} is there twice.", "Rename one.", place=place
            )
        files = families[row["family"]] = {}
        for column in (
            column for column in (*FILE_COLUMNS, *tree_columns, *optional) if column in row
        ):
            file = _located(Path(path).parent, row[column])
            if is_file(file) or column == "reference_tree" or row[column].lower() not in _NO_FILE:
                files[column] = str(file)
                if column in FILE_COLUMNS and not is_file(file):
                    absent.append(
                        f"{place}, column {column}: no file {file}; paths start from the sheet's "
                        "folder"
                    )
    if not families:
        raise InputError("has a header but no family.", "Add a row for each.", place=path)
    return Sheet(list(filter(None, header)), families, absent)


def _is_comment(cells: list[str], header: list[str], folder: Path) -> bool:
    """A row that begins with # is a family, such as `#3 kinase`, if its reference tree exists."""
    if not cells[0].startswith("#"):
        return False
    reference = dict(zip(header, cells, strict=False)).get("reference_tree", "")
    is_family = header[0] == "family" and not cells[0].startswith("# ")
    if is_family and is_file(_located(folder, reference)):
        notice(
            "hash_family",
            "a row of the sheet that begins with # was read as a family.",
            "To leave a row out, begin it with # and a space.",
            place=cells[0],
        )
        return False
    if is_family and reference:
        text = "a row of the sheet that begins with # was skipped, as its tree does not exist."
        notice("hash_comment", text, place=cells[0])
    return True


def _table(path: str) -> tuple[list[str], _Rows]:
    """The header, and each row below it with its line, of the first reading that has `family`."""
    protect(path)
    is_workbook = is_file(Path(path)) and zipfile.is_zipfile(path)
    for rows in _worksheets(path) if is_workbook else _separated(path):
        rows = [(line, [unmarked(cell.strip()) for cell in cells]) for line, cells in rows]
        rows = [(line, cells) for line, cells in rows if any(cells)]
        for place, (_, cells) in enumerate(rows[:_HEADER_WITHIN]):
            header = [column_name(cell) for cell in cells]
            if "family" in header and len(header) > 1:
                return header, rows[place + 1 :]
    advice = "" if is_workbook else "; separate the columns with tabs, commas or semicolons"
    raise InputError(f"no header with the column family and at least one more{advice}", place=path)


def _separated(path: str) -> Iterator[_Rows]:
    text = read_text(path)
    for separator in "\t;,":
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        try:
            yield [(reader.line_num, cells) for cells in reader]
        except csv.Error as error:
            raise InputError(
                f"{error}.", "Check the quotes.", place=f"{path}, line {reader.line_num}"
            ) from None


def _worksheets(path: str) -> list[_Rows]:
    import openpyxl

    try:
        with warnings.catch_warnings(action="ignore"):  # of styles that it does not know
            book = openpyxl.load_workbook(io.BytesIO(Path(path).read_bytes()), data_only=True)
    except Exception as error:  # whatever its zip and XML readers raise
        raise InputError(
            f"cannot be read as an Excel workbook ({error}).",
            "Save it as .xlsx or as CSV.",
            place=path,
        ) from None
    return [
        [
            (line, ["" if cell is None else str(cell) for cell in cells])
            for line, cells in enumerate(sheet.values, 1)
        ]
        for sheet in book.worksheets
    ]


def _located(folder: Path, cell: str) -> Path:
    from_windows = folder / cell.replace("\\", "/")
    return from_windows if is_file(from_windows) and not is_file(folder / cell) else folder / cell
