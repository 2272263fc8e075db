"""The tables that this study's jobs pass on."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from reconbench.errors import remark
from reconbench.files import atomic_write
from reconbench.formats.rows import read_rows, write_rows
from reconbench.pipeline.families import link_into
from reconbench.studies.taxon_sampling.design import SampleBatch
from reconbench.studies.taxon_sampling.sampling import INCLUDED, describe_statuses


def included_families(path: str | Path) -> list[str]:
    return [row["family"] for row in read_rows(path) if row["status"] == INCLUDED]


def write_samples(samples: Mapping[int, set[str]], path: str | Path) -> None:
    rows = [(size, species) for size, sample in samples.items() for species in sorted(sample)]
    write_rows(path, ("sample", "species"), rows)


def read_samples(path: str | Path) -> dict[int, set[str]]:
    """Size -> species, the smallest sample first."""
    samples: dict[int, set[str]] = {}
    for row in read_rows(path):
        samples.setdefault(int(row["sample"]), set()).add(row["species"])
    return samples


def join_tables(parts: Iterable[tuple[Path, int]], path: Path) -> None:
    """Join tables, each with its replicate, which becomes the last column."""
    with atomic_write(path) as joined:
        for place, (part, replicate) in enumerate(parts):
            header, *lines = part.read_text(encoding="utf-8").splitlines()
            if not place:
                joined.write(f"{header}\treplicate\n")
            joined.writelines(f"{line}\t{replicate}\n" for line in lines)


def gather(batches: Mapping[str, SampleBatch], folder: Path) -> None:
    """The study's files, from those of its batches and replicates."""
    parts = {folder / "batches" / name: batch.replicate for name, batch in batches.items()}
    for table in ("families.tsv", "trees.tsv", "distances.tsv"):
        join_tables(((part / table, r) for part, r in parts.items()), folder / table)
    rows = [(part.name, f) for part in parts for f in included_families(part / "families.tsv")]
    write_rows(folder / "batches.tsv", ("batch", "family"), rows)
    link_into(folder / "simulated", (p for part in parts for p in (part / "simulated").iterdir()))
    replicates = {folder / "replicates" / str(r): r for r in parts.values()}
    join_tables(((p / "samples.tsv", r) for p, r in replicates.items()), folder / "samples.tsv")
    for name in ("species_tree.nwk", "focal_species_tree.nwk"):
        (folder / name).write_text("".join((part / name).read_text() for part in replicates))
    statuses = [row["status"] for row in read_rows(folder / "families.tsv")]
    if len(rows) < len(statuses):
        remark(describe_statuses(statuses), place="taxon_sampling")
