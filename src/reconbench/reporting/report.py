"""claims.tsv, and report.html: one page that needs no other file."""

import base64
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import jinja2
import yaml

from reconbench.bundle import workflow_root
from reconbench.files import atomic_write, printable
from reconbench.formats.rows import read_rows, write_rows
from reconbench.reporting.claims import Claim, verdict_counts

_DOTS_PER_INCH, _PIXELS_PER_INCH = 150, 120  # of the figures' files, and on the page


def _figure(path: Path, caption: Path) -> dict[str, object]:
    """All are shown at one scale, so that their text has one size."""
    png = path.read_bytes()
    pixels = int.from_bytes(png[16:20])
    return {
        "png": base64.b64encode(png).decode(),
        "width": round(pixels * _PIXELS_PER_INCH / _DOTS_PER_INCH),
        "caption": caption.read_text(encoding="utf-8").strip(),
    }


def _section(folder: Path, study: str) -> dict[str, Any]:
    section: dict[str, Any] = json.loads((folder / "section.json").read_bytes())
    captions = workflow_root() / "workflow" / "report" / study
    figures = [
        _figure(folder / "figures" / f"{name}.png", captions / f"{name}.rst")
        for name in section["figures"]
    ]
    # A benchmark's leaderboard comes before its figures.
    leading = section["tables"][:1] if section.get("overview") else []
    claims = read_rows(folder / "claims.tsv")
    return section | {
        "name": study,
        "overview": section.get("overview"),
        "findings": section.get("findings", []),
        "provenance": json.loads((folder / "provenance.json").read_bytes()),
        "parts": [*leading, *figures, *section["tables"][len(leading) :]],
        "claims": claims,
        "verdicts": verdict_counts(claims),
    }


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
    template, style, script = (
        Path(__file__).with_name(f"report.{end}").read_text(encoding="utf-8")
        for end in ("html.jinja", "css", "js")
    )
    benchmark = next((section for section in sections if section["overview"]), None)
    page = jinja2.Template(template, autoescape=True, undefined=jinja2.StrictUndefined).render(
        name=printable(results.resolve().name),
        style=style,
        script=script,
        benchmark=benchmark,
        looks={one["name"]: one for one in benchmark["overview"]["methods"]} if benchmark else {},
        sections=sorted(sections, key=lambda section: section is not benchmark),
        provenance=provenance,
        config=yaml.safe_dump(
            provenance["config"], sort_keys=False, allow_unicode=True, default_flow_style=None
        ),
    )
    with atomic_write(results / "report.html") as file:
        file.write(page)
