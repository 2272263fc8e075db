"""The library's way to rank methods whose trees are already there."""

from __future__ import annotations

import json
import os
import platform
from collections.abc import Mapping, Sequence
from importlib import metadata
from pathlib import Path
from typing import TYPE_CHECKING, Any

from reconbench.advice import OptionAdvice
from reconbench.errors import InputError, distinct_notices, remark
from reconbench.files import atomic_write
from reconbench.formats.annotating import Annotator
from reconbench.formats.rows import write_rows
from reconbench.formats.text import StrPath
from reconbench.scoring.folders import Rows, Sides, score_sides
from reconbench.scoring.measures import Measure, measures
from reconbench.scoring.outcomes import BAD_INPUT, INCLUDED, MIN_GENES, FamilyRow
from reconbench.scoring.pairing import method_sources, reference_sources
from reconbench.scoring.scores import TABLES
from reconbench.scoring.trees import load_species_tree, with_inner_names
from reconbench.threads import usable_cores
from reconbench.trees.tree import Tree

if TYPE_CHECKING:
    import pandas as pd

    from reconbench.reporting.ranking import Ranking

_COLUMNS = {table: ("family", "method", *own) for table, own in TABLES.items()}
_COLUMNS["families"] = FamilyRow._fields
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
    events: StrPath | None = None,
    alpha: float | str | Sequence[float | str] = "1/n",
    lam: float | str | Sequence[float | str] = 0,
    match: str | Sequence[str] = "place",
    normalize: bool = False,
    unrooted: bool = False,
    burnin: float = 0,
    seed: int = 1,
    threads: int | None = None,
    output: StrPath | None = None,
) -> pd.DataFrame:
    """Rank methods by how close their trees come to the reference's. Returns the leaderboard.

    Each side is a folder, a pattern with `{family}`, or one file of named trees. Families pair up
    by name, and a file that cannot be used costs its family and no other. Notices say what was
    paired, guessed and left out, and which method is best.

    Args:
        metrics: by default `rf`, with `lrf` and `plr` where there are events and a species tree.
        events: a table of events, for the trees that have none of their own.
        unrooted: ignore the roots, where a metric allows it.
        burnin: the share, or from 1 up the number, of each sample's first trees to leave out.
        output: a folder for all the tables, the figures and report.html.

    Raises:
        InputError: if it is not clear which files pair up, or a method fails on every family.
    """
    given = {name: value for name, value in locals().items() if name not in ("threads", "output")}
    if not methods or not 0 <= burnin < float("inf") or (burnin > 1 and burnin % 1):
        raise InputError("give a method or more, and a burn-in that is a share or a whole number.")
    parameters = {"alpha": _listed(alpha), "lambda": _listed(lam), "match": _listed(match)}
    files = [
        os.fspath(x) for x in (species_tree, species_map, events) if x and not isinstance(x, Tree)
    ]
    with distinct_notices():
        if isinstance(species_tree, Tree):
            species_tree = with_inner_names(species_tree)
        elif species_tree is not None:
            species_tree = load_species_tree(os.fspath(species_tree))
        references = reference_sources(os.fspath(reference), files)
        paired = {
            name: method_sources(os.fspath(side), list(references), files)
            for name, side in methods.items()
        }
        annotators = Annotator(species_map, species_regex, events), Annotator(events=events)
        sides = Sides(references, paired, species_tree, *annotators)
        given["metrics"] = _listed(metrics) if metrics else sides.default_metrics()
        chosen = measures(given["metrics"], parameters | {"normalize": normalize})
        if output is not None:
            _make_folder(Path(output, "figures"))
        options = {"unrooted": unrooted, "burnin": burnin, "brief": output is None}
        rows = score_sides(sides, chosen, threads or usable_cores(), **options)
    ranking = _ranking(rows, list(methods), seed)
    _tell(rows, ranking)
    if output is not None:
        _write(Path(output), rows, ranking, sides, chosen, given)
    return ranking.board


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot write there: {error.strerror}.", place=folder.parent) from None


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

    for table, columns in _COLUMNS.items():
        write_rows(folder / f"{table}.tsv", columns, rows[table])
    figures = ranking.figures(chosen, sides.species_tree_of, _WORST_FAMILIES)
    ranking.write(folder, f"from {given['reference']}", figures)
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
