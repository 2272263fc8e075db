"""Scoring one batch: the trees that the methods built, and those that the sheet gives."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from reconbench.families.sources import Source
from reconbench.files import is_file
from reconbench.formats import read_trees
from reconbench.formats.detect import read_any
from reconbench.formats.rows import read_rows, write_rows
from reconbench.methods.store import OK, Store, Usage
from reconbench.pipeline.families import WRONG_SPECIES_TREE
from reconbench.scoring.outcomes import MISSING, Outcome
from reconbench.scoring.scores import Candidate, Scores
from reconbench.scoring.trees import Reference
from reconbench.studies.benchmark.families import GENE_TREE
from reconbench.studies.benchmark.running import included, read_progress
from reconbench.trees.tree import Tree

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
        family = row["family"]
        true, wrong = (
            _species_tree(folder / name) for name in ("species_tree.nwk", WRONG_SPECIES_TREE)
        )
        (tree,) = read_trees(folder / "reference.nhx")
        gene_tree = read_trees(folder / GENE_TREE)[0] if (folder / GENE_TREE).exists() else None
        reference = Reference(tree, true, row["rooting"] == "rooted", wrong, gene_tree)
        real_name = {row["shown"]: row["gene"] for row in read_rows(folder / "names.tsv")}
        for name, method in methods.items():
            if name not in built:
                scores.add(family, reference, _given(name, method, family))
                continue
            before, cost, programs, key = built[name][family]
            usage.append((family, name, *(f"{value:.3f}" for value in cost), programs))
            source = Source(family, (str(folders[name] / f"{folder.name}.tree"),), is_sample=True)
            candidate = Candidate(name, source, before, method["settings"], real_name)
            if (
                scores.add(family, reference, candidate).status != OK
                and before.status == OK
                and key
            ):
                store.reject(key)
    output.mkdir(parents=True, exist_ok=True)
    scores.write(output)
    write_rows(output / "usage.tsv", USAGE_COLUMNS, usage)


def _species_tree(path: Path) -> Tree | None:
    return _parsed(path.read_text(encoding="utf-8")) if path.exists() else None


@cache
def _parsed(text: str) -> Tree:
    """Once, as most families have the same."""
    return read_any(text.encode(), "the species tree", events=False)[0].replace(
        declared_rooted=True
    )


def _given(name: str, method: Mapping[str, Any], family: str) -> Candidate:
    if family not in method["given"]:
        return Candidate(name, outcome=Outcome(MISSING, "no file is given for it"))
    source = Source(**method["given"][family])
    if not is_file(Path(source.files[0])):
        return Candidate(name, outcome=Outcome(MISSING, f"there is no file {source.files[0]}"))
    return Candidate(name, source, settings=method["settings"])
