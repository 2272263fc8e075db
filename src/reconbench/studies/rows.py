"""The tables that jobs pass on, without pandas, which would cost each job a second to import."""

import csv
from collections.abc import Iterable, Sequence
from pathlib import Path

from reconbench.files import atomic_write


def write_rows(path: str | Path, columns: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    with atomic_write(path) as file:
        writer = csv.writer(file, delimiter="\t", lineterminator="\n")
        writer.writerow(columns)
        writer.writerows(rows)


def read_rows(path: str | Path) -> list[dict[str, str]]:
    csv.field_size_limit(2**31 - 1)  # a cell may hold a large tree
    with Path(path).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))
