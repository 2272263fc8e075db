"""What a study hands to the report, as <study>/section.json."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from reconbench.files import atomic_write

if TYPE_CHECKING:
    from reconbench.reporting.overview import Overview


def write_section(
    path: str | Path,
    *,
    title: str,
    question: str,
    method: Sequence[str],
    figures: Sequence[str],
    tables: Mapping[str, pd.DataFrame],
    headline: Sequence[str] = (),
    findings: Sequence[str] = (),
    overview: "Overview | None" = None,
    citable: Sequence[str] = (),
) -> None:
    """Describe one study's part of the report. All text is plain; the report escapes it.

    `method` is paragraphs on what this run did. `figures` names, in order and without suffix,
    files in <study>/figures/, whose captions are workflow/report/<study>/<name>.rst. `tables`
    maps a caption to a table small enough to read, with its columns headed for a reader.
    `headline` is the few lines that a run prints as it ends, and `findings` lead the report.
    `citable` is a paragraph of methods, and then the papers that it cites.
    """
    section = {
        "title": title,
        "question": question,
        "headline": list(headline),
        "findings": list(findings),
        "overview": overview and asdict(overview),
        "citable": list(citable),
        "method": list(method),
        "figures": list(figures),
        "tables": [
            {
                "caption": caption,
                "columns": [str(column) for column in table.columns],
                "rows": [[_cell(value) for value in row] for row in table.itertuples(index=False)],
            }
            for caption, table in tables.items()
        ],
    }
    with atomic_write(path, "wb") as file:
        file.write(json.dumps(section, separators=(",", ":")).encode())


def _cell(value: object) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, float):
        return f"{value:.0f}" if abs(value) >= 1000 else f"{value:.4g}"
    return str(value)
