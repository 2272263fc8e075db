"""Judging all the families at once, before any method runs."""

import shutil
from collections.abc import Sequence
from pathlib import Path

from reconbench.errors import InputError, remark, some_of
from reconbench.formats.rows import read_rows, write_rows
from reconbench.pipeline.families import link_into
from reconbench.scoring.rows import BAD_INPUT, INCLUDED, MIN_GENES, FamilyRow
from reconbench.studies.benchmark.own_families import bad_families


def check_families(batches: Sequence[Path], folder: Path, *, skip_bad: bool) -> None:
    """Write families.tsv, and link each family's folder into families/."""
    rows = [row for batch in batches for row in read_rows(batch / "families.tsv")]
    bad: dict[str, list[str]] = {}
    for row in rows:
        if row["status"] == BAD_INPUT:
            bad.setdefault(row["message"], []).append(row["family"])
    included = [row for row in rows if row["status"] == INCLUDED]
    if bad and not (skip_bad and included):
        raise InputError(bad_families([f"{some_of(names)}: {why}" for why, names in bad.items()]))
    if bad:
        names = [name for names in bad.values() for name in names]
        remark(
            f"left out {some_of(names)}, for bad input; families.tsv says why.",
            place="benchmark",
        )
    if small := [row["family"] for row in rows if row["status"] not in (INCLUDED, BAD_INPUT)]:
        remark(
            f"left out {some_of(small)}, with fewer than {MIN_GENES} genes.",
            place="benchmark",
        )
    write_rows(folder / "families.tsv", FamilyRow._fields, (row.values() for row in rows))
    link_into(folder / "families", (p for batch in batches for p in (batch / "families").iterdir()))

    paths = [folder / "families" / row["folder"] / "species_tree.nwk" for row in included]
    (folder / "species_tree.nwk").unlink(missing_ok=True)
    if paths and all(map(Path.exists, paths)) and len(set(map(Path.read_bytes, paths))) == 1:
        shutil.copyfile(paths[0], folder / "species_tree.nwk")
