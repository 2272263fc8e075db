"""A method's scores on some families, kept in a file, so that a new method is scored alone."""

import gzip
import json
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from reconbench.base.files import atomic_write
from reconbench.formats.literal_nhx import literal_stack
from reconbench.reconciliation.tally import Place
from reconbench.scoring.family_diagnostics import Described
from reconbench.scoring.rows import TABLES, DiagnosisRow, Results


class Scored(NamedTuple):
    """All that one method adds to one family, whichever other methods there are."""

    rows: Results
    described: Described | None  # None if it has no diagnostics


def _as_json(scored: Scored) -> dict[str, Any]:
    content: dict[str, Any] = {table: getattr(scored.rows, table) for table in TABLES}
    if scored.described:
        content["described"] = scored.described.row, list(scored.described.places.items())
    return content


def _from_json(content: Mapping[str, Any], source: str) -> Scored:
    rows = Results(**{name: [kind(*row) for row in content[name]] for name, kind in TABLES.items()})
    if "described" not in content:
        return Scored(rows, None)
    row, places = content["described"]
    (central,) = literal_stack([rows.trees[0].inferred_tree], source).trees
    by_place = {Place(*place): mean for place, mean in places}
    return Scored(rows, Described(DiagnosisRow(*row), central, by_place))


def keep_scores(path: Path, stamp: str, by_family: Mapping[str, Scored]) -> None:
    """The `stamp` stands for all that the scores depend on."""
    content = {family: _as_json(scored) for family, scored in by_family.items()}
    text = json.dumps([stamp, content], default=lambda number: number.item())  # NumPy's numbers
    path.parent.mkdir(parents=True, exist_ok=True)
    with atomic_write(path, "wb") as file:
        file.write(gzip.compress(text.encode(), 1))


def kept_scores(path: Path, stamp: str) -> dict[str, Scored]:
    """There are none if the file is absent or damaged, or has another stamp."""
    try:
        own_stamp, content = json.loads(gzip.decompress(path.read_bytes()))
    except (OSError, EOFError, zlib.error, ValueError):
        return {}
    if own_stamp != stamp:
        return {}
    return {family: _from_json(own, str(path)) for family, own in content.items()}
