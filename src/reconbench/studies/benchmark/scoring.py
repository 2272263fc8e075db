"""Scoring one batch: the trees that the methods built, and those that were given."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from reconbench.families.reader import FamilyReader
from reconbench.families.sources import Source
from reconbench.files import is_file
from reconbench.formats import read_trees
from reconbench.formats.rows import read_rows
from reconbench.methods.store import OK, Store, Usage
from reconbench.pipeline.families import WRONG_SPECIES_TREE
from reconbench.reconciliation.completing import TreeSettings
from reconbench.reporting.species_trees import parse_species_tree
from reconbench.scoring.measures import measures
from reconbench.scoring.rows import MISSING, OF_METHODS, Outcome, Results, UsageRow
from reconbench.scoring.scores import Candidate, FamilyScores, ScoringSettings
from reconbench.scoring.trees import Reference
from reconbench.studies.benchmark.families import GENE_TREE
from reconbench.studies.benchmark.running import included, read_progress
from reconbench.trees.tree import Tree

_parsed = cache(parse_species_tree)  # most families have the same


def scoring_settings(section: Mapping[str, Any]) -> ScoringSettings:
    """From those keys of the config's section."""
    return ScoringSettings(
        measures(section["metrics"], section), section["unrooted"], section["sample"]
    )


def species_tree_in(path: Path) -> Tree | None:
    return _parsed(path.read_text(encoding="utf-8")) if path.exists() else None


def _reference(folder: Path, rooting: str) -> Reference:
    return Reference(
        tree=read_trees(folder / "reference.nhx")[0],
        species_tree=species_tree_in(folder / "species_tree.nwk"),
        rooted=rooting == "rooted",
        gene_tree=read_trees(folder / GENE_TREE)[0] if (folder / GENE_TREE).exists() else None,
    )


def _given(candidate: Candidate, fields: Mapping[str, Any] | None) -> Candidate:
    if fields is None:
        return candidate._replace(outcome=Outcome(MISSING, "no file is given for it"))
    source = Source(**fields)
    if not is_file(Path(source.files[0])):
        return candidate._replace(outcome=Outcome(MISSING, f"there is no file {source.files[0]}"))
    return candidate._replace(source=source)


def score_batch(
    prepared: Path,
    methods: Mapping[str, Mapping[str, Any]],
    section: Mapping[str, Any],
    store: Store,
    output: Path,
) -> None:
    """Write the tables of results. Each step's folder is named after the batch."""
    folders = {name: output.parents[1] / "methods" / name / output.name for name in methods}
    built = {name: read_progress(folders[name]) for name in methods if "given" not in methods[name]}
    settings, reader = scoring_settings(section), FamilyReader(burnin=section["burnin"])
    results = Results()
    for row, folder in included(prepared):
        family, wrong = row["family"], species_tree_in(folder / WRONG_SPECIES_TREE)
        real_name = {own["shown"]: own["gene"] for own in read_rows(folder / "names.tsv")}
        candidates = []
        for name, method in methods.items():
            candidate = Candidate(
                name, settings=TreeSettings(**method["settings"]), species_tree=wrong
            )
            if name not in built:
                candidates.append(_given(candidate, method["given"].get(family)))
                continue
            progress = built[name][family]
            usage = Usage(*(round(value, 3) for value in progress.usage))
            results.usage.append(UsageRow(family, name, *usage, progress.programs))
            source = Source(family, (str(folders[name] / f"{folder.name}.tree"),), is_sample=True)
            candidates.append(
                candidate._replace(source=source, outcome=progress.outcome, real_name=real_name)
            )
        scores = FamilyScores(family, _reference(folder, row["rooting"]), settings, results)
        for candidate, outcome in zip(candidates, scores.add(candidates, reader), strict=True):
            key = built[candidate.method][family].key if candidate.method in built else ""
            if key and candidate.outcome.status == OK and outcome.status != OK:
                store.reject(key)
    output.mkdir(parents=True, exist_ok=True)
    results.write(output, OF_METHODS)
