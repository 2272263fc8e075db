"""Scoring one batch: the trees that the methods built, and those that the sheet gives."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from reconbench.files import is_file
from reconbench.formats import read_species_tree, read_trees
from reconbench.formats.rows import read_rows, write_rows
from reconbench.methods.store import OK, Store, Usage
from reconbench.scoring.outcomes import MISSING, Outcome
from reconbench.scoring.scores import Candidate, Scores
from reconbench.scoring.trees import Reference
from reconbench.studies.benchmark.running import included, read_progress

USAGE_COLUMNS = ("family", "method", *Usage._fields, "programs")


def score_batch(
    prepared: Path,
    methods: Mapping[str, Mapping[str, Any]],
    scores: Scores,
    store: Store,
    output: Path,
) -> None:
    """Write the tables of `scores`, and usage.tsv. Each step's folder is named for the batch."""
    folders = {name: output.parents[1] / "methods" / name / output.name for name in methods}
    built = {name: read_progress(folders[name]) for name in methods if "given" not in methods[name]}
    usage = []
    for row, folder in included(prepared):
        family, species_tree = row["family"], folder / "species_tree.nwk"
        reference = Reference(
            read_trees(folder / "reference.nhx")[0],
            read_species_tree(species_tree) if species_tree.exists() else None,
            row["rooting"] == "rooted",
        )
        real_name = {row["shown"]: row["gene"] for row in read_rows(folder / "names.tsv")}
        for name, method in methods.items():
            if name not in built:
                scores.add(family, reference, _given(name, method, family))
                continue
            before, cost, programs, key = built[name][family]
            usage.append((family, name, *(f"{value:.3f}" for value in cost), programs))
            path = str(folders[name] / f"{folder.name}.tree")
            candidate = Candidate(name, path, before, method["settings"], real_name)
            if scores.add(family, reference, candidate).status != OK and before.status == OK:
                store.reject(key)
    output.mkdir(parents=True, exist_ok=True)
    scores.write(output)
    write_rows(output / "usage.tsv", USAGE_COLUMNS, usage)


def _given(name: str, method: Mapping[str, Any], family: str) -> Candidate:
    path = method["given"].get(family)
    if path is None:
        return Candidate(name, outcome=Outcome(MISSING, "the sheet names no file"))
    if not is_file(Path(path)):
        return Candidate(name, outcome=Outcome(MISSING, f"there is no file {path}"))
    return Candidate(name, path, settings=method["settings"])
