"""The library's way to rank methods whose trees are already there."""

from __future__ import annotations

import json
import os
import platform
from collections.abc import Collection, Mapping, Sequence
from contextlib import ExitStack
from importlib import metadata
from pathlib import Path
from typing import TYPE_CHECKING, Any

from reconbench.advice import OptionAdvice
from reconbench.errors import InputError, collected_notices, distinct_notices, remark
from reconbench.families.reader import FamilyReader
from reconbench.families.sources import TreesAre
from reconbench.families.tables_of_sides import with_tables
from reconbench.files import atomic_write, protecting_inputs
from reconbench.files import force as force_writing
from reconbench.formats.rows import write_rows
from reconbench.formats.text import StrPath, source_name
from reconbench.output_folder import output_folder
from reconbench.scoring.folders import Rows, Sides, score_sides
from reconbench.scoring.measures import Measure, measures
from reconbench.scoring.outcomes import BAD_INPUT, INCLUDED, MIN_GENES, FamilyRow
from reconbench.scoring.scores import TABLES
from reconbench.scoring.trees import load_species_tree, with_inner_names
from reconbench.threads import usable_cores
from reconbench.trees.tree import Tree

if TYPE_CHECKING:
    import pandas as pd

    from reconbench.reporting.ranking import Ranking

_COLUMNS = {table: ("family", "method", *own) for table, own in TABLES.items()}
_COLUMNS["families"] = FamilyRow._fields
_FILES = (
    *(f"{table}.tsv" for table in (*_COLUMNS, "summary", "differences", "claims")),
    *("leaderboard.md", "leaderboard.tex", "provenance.json", "section.json", "report.html"),
    *(
        f"figures/{name}.{end}"
        for name in ("leaderboard", "worst_families")
        for end in ("png", "pdf")
    ),
)
_WORST_FAMILIES, _FAULTS_SHOWN = 3, 5


def _listed(value: Any) -> list[Any]:
    return [value] if isinstance(value, str | float | int) else list(value)


def score(
    reference: StrPath,
    methods: Mapping[str, StrPath],
    metrics: Sequence[str] | None = None,
    *,
    species_tree: Tree | StrPath | None = None,
    species_map: StrPath | None = None,
    species_regex: str | None = None,
    events: StrPath | Mapping[str, StrPath] | None = None,
    trees: TreesAre = None,
    alpha: float | str | Sequence[float | str] = "1/n",
    lam: float | str | Sequence[float | str] = 0,
    match: str | Sequence[str] = "place",
    normalize: bool = False,
    unrooted: bool = False,
    burnin: float = 0,
    seed: int = 1,
    threads: int | None = None,
    output: StrPath | None = None,
    force: bool = False,
) -> pd.DataFrame:
    """Rank methods by how close their trees come to the reference's. Returns the leaderboard.

    Each side is a folder, a pattern with `{family}`, a file or a sample sheet. Families pair up
    by name, and a file that cannot be used costs its family and no other. Notices say what was
    paired, guessed and left out, and which method is best.

    Args:
        metrics: by default `rf`, with `lrf` and `plr` where there are events and a species tree.
        events: a table of events for the one side that can take it; or a table for each side, by
            the method's name or "reference".
        trees: "families" or "samples", to say what the trees of one file are.
        unrooted: ignore the roots, where a metric allows it.
        burnin: the share, or from 1 up the number, of each sample's first trees to leave out.
        output: a folder for all the tables, the figures and report.html.
        force: replace the user's own files there too. An input is never replaced.

    Raises:
        InputError: if it is not clear which files pair up, or a method fails on every family.
    """
    given = {k: v for k, v in locals().items() if k not in ("threads", "output", "force")}
    if not methods:
        raise InputError("there is no method to score.", "Give one or more.")
    parameters = {"alpha": _listed(alpha), "lambda": _listed(lam), "match": _listed(match)}
    with protecting_inputs(), distinct_notices(), ExitStack() as stack:
        if force:
            force_writing()
        reader = FamilyReader(trees, burnin)
        sides = _sides(reader, reference, methods, species_tree, species_map, species_regex, events)
        given["metrics"] = _listed(metrics) if metrics else sides.default_metrics()
        chosen = measures(given["metrics"], parameters | {"normalize": normalize})
        if output is not None:
            staging = stack.enter_context(output_folder(Path(output), _FILES))
        options = {"unrooted": unrooted, "brief": output is None}
        rows = score_sides(sides, chosen, threads or usable_cores(), **options)
        ranking = _ranking(rows, list(methods), seed)
        _tell(rows, ranking)
        if output is not None:
            _write(staging, rows, ranking, sides, chosen, given)
    return ranking.board


def _sides(
    reader: FamilyReader,
    reference: StrPath,
    methods: Mapping[str, StrPath],
    species_tree: Tree | StrPath | None,
    species_map: StrPath | None,
    species_regex: str | None,
    events: StrPath | Mapping[str, StrPath] | None,
) -> Sides:
    by_side = events if isinstance(events, Mapping) else {"": events} if events else {}
    tables = {side: os.fspath(table) for side, table in by_side.items()}
    files = (species_tree, species_map, *tables.values())
    besides = [os.fspath(file) for file in files if file and not isinstance(file, Tree)]
    if isinstance(species_tree, Tree):
        species_tree = with_inner_names(species_tree)
    elif species_tree is not None:
        species_tree = load_species_tree(os.fspath(species_tree))
    truth = reference_name(methods)
    listings = {
        name: reader.expanded(reader.listing([os.fspath(side)], besides))
        for name, side in {truth: reference, **methods}.items()
    }
    listings = with_tables(reader, listings, tables)
    # The methods' genes take the references' species.
    map_path = None if species_map is None else os.fspath(species_map)
    references = reader.with_species(listings.pop(truth), map_path, species_regex)
    paired = {
        name: reader.paired(references, reader.with_one_scale(listing))
        for name, listing in listings.items()
    }
    return Sides({one.name: one for one in references.sources}, paired, species_tree, reader)


def reference_name(methods: Collection[str]) -> str:
    """What a table of events calls the reference."""
    return "the reference" if "reference" in methods else "reference"


def _ranking(rows: Rows, methods: list[str], seed: int) -> Ranking:
    import pandas as pd

    from reconbench.reporting.ranking import Ranking

    if not any(row.status == INCLUDED for row in rows["families"]):
        first = rows["families"][0]
        why = first.message or f"it has fewer than {MIN_GENES} genes."
        raise InputError(f"no reference can be used. For {first.family}: {why}")
    tables = {name: pd.DataFrame(rows[name], columns=columns) for name, columns in _COLUMNS.items()}
    for column in ("value", "matched", "out_of"):
        tables["distances"][column] = pd.to_numeric(tables["distances"][column])
    tables["distances"]["parameter"] = tables["distances"]["parameter"].astype(str)
    return Ranking(tables, methods, seed)


def _tell(rows: Rows, ranking: Ranking) -> None:
    faults = [f"{row.family}: {row.message}" for row in rows["families"] if row.status == BAD_INPUT]
    faults += [
        f"{family}, {method}: {message}"
        for family, method, status, message, *_ in rows["outcomes"]
        if status not in ("ok", "missing")
    ]
    guesses = [
        f"{method}, in {count:,} of the families: {guess}"
        for method, guess, count, _ in ranking.guesses().values
    ]
    for lines in (faults, guesses):
        for line in lines[:_FAULTS_SHOWN]:
            remark(line)
        if lines[_FAULTS_SHOWN:]:
            remark(
                f"There are {len(lines) - _FAULTS_SHOWN:,} more of these.",
                OptionAdvice(
                    "{} lists them all.", ("--output",), in_python="output= lists them all."
                ),
            )
    for line in ranking.summary_lines():
        remark(line)


def _write(
    folder: Path,
    rows: Rows,
    ranking: Ranking,
    sides: Sides,
    chosen: Sequence[Measure],
    given: Mapping[str, Any],
) -> None:
    from reconbench.reporting.report import write_lone_report
    from reconbench.reporting.style import own_style

    (folder / "figures").mkdir()
    for table, columns in _COLUMNS.items():
        write_rows(folder / f"{table}.tsv", columns, rows[table])
    with own_style(), collected_notices():  # the trees' guesses are in the tables already
        figures = ranking.figures(chosen, sides.species_tree_of, _WORST_FAMILIES)
    ranking.write(folder, f"from {source_name(given['reference'])}", figures)
    provenance = {
        "seed": given["seed"],
        "config": given,
        "platform": {"system": platform.platform()},
        "tools": {},
        "packages": {name: metadata.version(name) for name in ("reconbench", "numpy", "numba")},
    }
    with atomic_write(folder / "provenance.json") as file:
        json.dump(provenance, file, indent=1, default=str)
    write_lone_report(folder)
