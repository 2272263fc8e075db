"""claims.tsv, and report.html: one page that needs no other file."""

import base64
import json
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import jinja2
import yaml

from reconbench.bundle import workflow_root
from reconbench.files import atomic_write, printable
from reconbench.formats.rows import read_rows, write_rows
from reconbench.reporting.claims import Claim


def _section(folder: Path, study: str) -> dict[str, Any]:
    section: dict[str, Any] = json.loads((folder / "section.json").read_bytes())
    captions = workflow_root() / "workflow" / "report" / study
    figures = [
        {
            "png": base64.b64encode((folder / "figures" / f"{name}.png").read_bytes()).decode(),
            "caption": (captions / f"{name}.rst").read_text(encoding="utf-8").strip(),
        }
        for name in section["figures"]
    ]
    section["provenance"] = json.loads((folder / "provenance.json").read_bytes())
    return section | {"name": study, "figures": figures, "claims": read_rows(folder / "claims.tsv")}


def write_report(results: Path, studies: Sequence[str]) -> None:
    sections = [_section(results / study, study) for study in studies]
    claims = [claim for section in sections for claim in section["claims"]]
    write_rows(results / "claims.tsv", ("study", *Claim._fields), map(dict.values, claims))
    _write_page(results, sections)


def write_lone_report(folder: Path) -> None:
    """For a benchmark that has the folder to itself."""
    _write_page(folder, [_section(folder, "benchmark")])


def _write_page(results: Path, sections: list[dict[str, Any]]) -> None:
    provenance = json.loads((results / "provenance.json").read_bytes())
    template = Path(__file__).with_name("report.html.jinja").read_text(encoding="utf-8")
    page = jinja2.Template(template, autoescape=True, undefined=jinja2.StrictUndefined).render(
        name=printable(results.resolve().name),
        sections=sections,
        verdicts=Counter(claim["verdict"] for section in sections for claim in section["claims"]),
        provenance=provenance,
        config=yaml.safe_dump(
            provenance["config"], sort_keys=False, allow_unicode=True, default_flow_style=None
        ),
    )
    with atomic_write(results / "report.html") as file:
        file.write(page)
