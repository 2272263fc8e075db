"""claims.tsv, and report.html: one page that needs no other file."""

import base64
import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import jinja2
import yaml

from reconbench.base.bundle import workflow_root
from reconbench.base.files import atomic_write, printable
from reconbench.families.stored.data_sets import folder_of_data_set
from reconbench.formats.rows import read_rows, write_rows
from reconbench.reporting.claims import Claim, verdict_counts

_DOTS_PER_INCH = 150  # in the figures' files
_PIXELS_PER_INCH = 120  # on the page


def _figure(path: Path, caption: Path) -> dict[str, object]:
    """Embed a figure. All figures are shown at one scale, so that their text has one size."""
    png = path.read_bytes()
    pixels = int.from_bytes(png[16:20])  # the width, from the PNG's header
    return {
        "png": base64.b64encode(png).decode(),
        "width": round(pixels * _PIXELS_PER_INCH / _DOTS_PER_INCH),
        "caption": caption.read_text(encoding="utf-8").strip(),
    }


def _in_reading_order(
    figures: Mapping[str, object], tables: Sequence[Mapping[str, Any]]
) -> list[object]:
    """Put each figure after the table that names it. The other figures come first."""
    unplaced = dict(figures)
    parts: list[object] = []
    for table in tables:
        parts.append(table)
        parts += [unplaced.pop(name) for name in table.get("figures", ()) if name in unplaced]
    return [*unplaced.values(), *parts]


def _view(folder: Path, study: str) -> dict[str, Any]:
    """The section in a folder, with its figures. That of the grids has a view of its own."""
    section: dict[str, Any] = json.loads((folder / "section.json").read_bytes())
    captions = workflow_root() / "workflow" / "report" / study
    figures = {
        name: _figure(folder / "figures" / f"{name}.png", captions / f"{name}.rst")
        for name in section["figures"]
    }
    grid = figures.pop("grid", None)
    latex = folder / "leaderboard.tex"
    return section | {
        "overview": section.get("overview"),
        "findings": section.get("findings", []),
        "grid": grid,
        "latex": latex.read_text(encoding="utf-8") if latex.exists() else "",
        "parts": _in_reading_order(figures, section["tables"]),
    }


def _with_data_sets(data_sets: dict[str, Any], folder: Path) -> dict[str, Any]:
    """Add the figure of each metric, and the view of each data set."""
    caption = workflow_root() / "workflow" / "report" / "benchmark" / "datasets.rst"
    for table in data_sets["tables"]:
        if table["figure"]:
            table["figure"] = _figure(folder / "figures" / f"{table['figure']}.png", caption)
    for heading in data_sets["data_sets"]:
        heading["view"] = _view(folder_of_data_set(folder, heading["name"]), "benchmark")
    return data_sets


def _section(folder: Path, study: str) -> dict[str, Any]:
    section = _view(folder, study)
    claims = read_rows(folder / "claims.tsv")
    data_sets = section.get("data_sets")
    return section | {
        "name": study,
        "data_sets": data_sets and _with_data_sets(data_sets, folder),
        "provenance": json.loads((folder / "provenance.json").read_bytes()),
        "claims": claims,
        "verdicts": verdict_counts(claims),
    }


def write_report(results: Path, studies: Sequence[str]) -> None:
    sections = [_section(results / study, study) for study in studies]
    claims = [claim for section in sections for claim in section["claims"]]
    write_rows(results / "claims.tsv", ("study", *Claim._fields), map(dict.values, claims))
    _write_page(results, sections)


def write_lone_report(folder: Path) -> None:
    """Write the report of `score` or `diagnose`, whose files lie directly in the folder."""
    _write_page(folder, [_section(folder, "benchmark")])


def _asset(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


def _config_in_use(config: Mapping[str, Any]) -> dict[str, Any]:
    """Leave out the sections of the studies that were not run."""
    if "studies" not in config:  # It holds the options of a command.
        return dict(config)
    studies = config["studies"]
    kept = {
        key: value for key, value in config.items() if key in studies or not isinstance(value, dict)
    }
    if "benchmark" in studies and "taxon_sampling" not in studies:
        # The benchmark's simulation starts from that of the other study.
        own = kept["benchmark"]
        if not (own["dataset"] or own["sheet"] or own["reference"]):
            simulation = config["taxon_sampling"]["simulation"] | own["simulation"]
            kept["benchmark"] = own | {"simulation": simulation}
    return kept


def _colours(
    benchmark: Mapping[str, Any] | None, listed: Mapping[str, Any] | None
) -> dict[str, str]:
    if listed:
        return dict(listed["data_sets"]["colours"])
    methods = benchmark["overview"]["methods"] if benchmark else []
    return {method["name"]: method["colour"] for method in methods}


def _write_page(results: Path, sections: list[dict[str, Any]]) -> None:
    provenance = json.loads((results / "provenance.json").read_bytes())
    templates = jinja2.Environment(
        loader=jinja2.FunctionLoader(_asset), autoescape=True, undefined=jinja2.StrictUndefined
    )
    benchmark = next((section for section in sections if section["overview"]), None)
    listed = next((section for section in sections if section["data_sets"]), None)
    page = templates.get_template("report.html.jinja").render(
        name=printable(results.resolve().name),
        style=_asset("report.css"),
        script=_asset("report.js"),
        benchmark=benchmark,
        listed=listed,
        colours=_colours(benchmark, listed),
        sections=sorted(
            (section for section in sections if section is not listed),
            key=lambda section: section is not benchmark,
        ),
        provenance=provenance,
        config=yaml.safe_dump(
            _config_in_use(provenance["config"]),
            sort_keys=False,
            allow_unicode=True,
            default_flow_style=None,
        ),
    )
    with atomic_write(results / "report.html") as file:
        file.write(page)
