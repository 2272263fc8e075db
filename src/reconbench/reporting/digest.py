"""The few lines with which a run ends."""

import json
from collections.abc import Iterator
from pathlib import Path

from reconbench.formats.rows import read_rows
from reconbench.reporting.claims import verdict_counts


def digest(folder: Path) -> Iterator[str]:
    """Summarise the study in this folder: its verdicts, its headline and the claims that differ."""
    section = json.loads((folder / "section.json").read_bytes())
    claims = read_rows(folder / "claims.tsv")
    verdicts = verdict_counts(claims)
    tally = ", ".join(f"{verdict}: {count}" for verdict, count in verdicts)
    yield f"{section['title']} ({tally})" if tally else section["title"]
    yield from (f"  {line}" for line in section.get("headline", ()))
    yield from (f"  Differs: {claim['claim']}" for claim in claims if claim["verdict"] == "differs")
