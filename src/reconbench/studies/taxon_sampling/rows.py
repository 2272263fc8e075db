"""The tables that this study's jobs pass on."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from reconbench.files import atomic_write
from reconbench.formats.rows import read_rows, write_rows


def read_batch(path: str | Path, batch: str) -> list[str]:
    """The families of one batch."""
    return [row["family"] for row in read_rows(path) if row["batch"] == batch]


def write_samples(samples: Mapping[int, set[str]], path: str | Path) -> None:
    rows = [(size, species) for size, sample in samples.items() for species in sorted(sample)]
    write_rows(path, ("sample", "species"), rows)


def read_samples(path: str | Path) -> dict[int, set[str]]:
    """Size -> species, the smallest sample first."""
    samples: dict[int, set[str]] = {}
    for row in read_rows(path):
        samples.setdefault(int(row["sample"]), set()).add(row["species"])
    return samples


def gather(parts: Sequence[str], path: str | Path) -> None:
    """Join the batches' tables in order of family, so that the batches leave no trace."""
    lines = []
    for part in parts:
        header, *rows = Path(part).read_text(encoding="utf-8").splitlines(keepends=True)
        lines += rows
    lines.sort(key=lambda line: int(line[1 : line.index("\t")]))
    with atomic_write(path) as file:
        file.writelines([header, *lines])
