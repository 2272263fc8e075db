"""What a study hands to the report, as <study>/section.json."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import pandas as pd

from reconbench.base.files import atomic_write

if TYPE_CHECKING:
    from reconbench.reporting.data_set_overview import DataSetOverview
    from reconbench.reporting.overview import Overview


class Table(NamedTuple):
    """A table of the report, with the text and the figures that belong to it."""

    frame: pd.DataFrame
    notes: Sequence[str] = ()  # paragraphs that stand between the caption and the table
    figures: Sequence[str] = ()  # names of figures that follow the table, if they were drawn


def write_section(
    path: str | Path,
    *,
    title: str,
    question: str,
    method: Sequence[str],
    figures: Sequence[str],
    tables: Mapping[str, pd.DataFrame | Table],
    headline: Sequence[str] = (),
    findings: Sequence[str] = (),
    overview: "Overview | None" = None,
    citable: Sequence[str] = (),
    data_sets: "DataSetOverview | None" = None,
) -> None:
    """Describe one study's part of the report. All text is plain; the report escapes it.

    Args:
        path: The file to write.
        title: The study's name in the report's menu.
        question: The heading of the study's page.
        method: Paragraphs that say what this run did.
        figures: The files in <study>/figures/, in order and without their suffix. Their captions
            are in workflow/report/<study>/<name>.rst. Those that no `Table` names come first.
        tables: Small tables with readable headings, by their captions.
        headline: The few lines that a run prints as it ends.
        findings: The sentences for the report's first page.
        overview: A benchmark's tables of methods and of families.
        citable: A paragraph for a paper's methods section, followed by the papers that it cites.
        data_sets: The methods against the data sets of a list, which have sections of their own.
    """
    section = {
        "title": title,
        "question": question,
        "headline": list(headline),
        "findings": list(findings),
        "overview": None if overview is None else asdict(overview),
        "citable": list(citable),
        "method": list(method),
        "figures": list(figures),
        "tables": [table_as_json(caption, table) for caption, table in tables.items()],
    }
    if data_sets is not None:
        section["data_sets"] = asdict(data_sets)
    with atomic_write(path, "wb") as file:
        file.write(json.dumps(section, separators=(",", ":")).encode())


def table_as_json(caption: str, table: pd.DataFrame | Table) -> dict[str, object]:
    if not isinstance(table, Table):
        table = Table(table)
    return {
        "caption": caption,
        "notes": list(table.notes),
        "figures": list(table.figures),
        "columns": [str(column) for column in table.frame.columns],
        "rows": [[_cell(value) for value in row] for row in table.frame.itertuples(index=False)],
    }


def _cell(value: object) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, float):
        return f"{value:.0f}" if abs(value) >= 1000 else f"{value:.4g}"
    return str(value)
