"""The figures that the README and the manual give for the standard follow from its stored trees."""

from pathlib import Path
from statistics import fmean

import pytest

import reconbench as rb
from reconbench.datasets.manifest import read_manifest
from reconbench.datasets.standard import unpacked
from reconbench.families.stored.method_folder import open_method_folder

ROOT = Path(__file__).parents[2]
SCENARIOS = list(read_manifest().scenarios)
METRICS = {
    "RF": "rf",
    "LRF": "lrf",
    "PLR": "plr",
    "duplication F1": "duplication_f1",
    "transfer F1": "transfer_f1",
    "loss F1": "loss_f1",
    "ortholog F1": "ortholog_f1",
    "presence F1": "presence_f1",
    "copy error": "copy_error",
}


class Scenario:
    """Each method gives the text of a table's cell, from the first cell of its row."""

    def __init__(self, name):
        self.folder = unpacked(name)
        methods = {path.name: path for path in sorted(self.folder.glob("methods/*"))}
        scoring = read_manifest().scoring
        self.board = rb.score(
            self.folder / "sheet.tsv",
            methods,
            list(METRICS.values()),
            normalize=True,
            unrooted=scoring["unrooted"],
            sample=scoring["sample"],
            threads=1,
        )

    def rf(self, label):
        rows = self.board.query("metric == 'rf'").set_index("method")
        if (method := label.partition(",")[0]) not in rows.index:
            return "–"
        row = rows.loc[method]
        value = f"**{row['mean']:.3f}**" if row["rank"] == 1 else f"{row['mean']:.3f}"
        loses = " †" if row["worse_than_best"] and row["ranked"] else ""
        return f"{value}{loses} [{row['low']:.3f}, {row['high']:.3f}]"

    def leader(self, label):
        leaders = self.board[(self.board["metric"] == METRICS[label]) & (self.board["rank"] == 1)]
        if leaders.empty:
            return "–"
        mark = r"\*" if leaders["added"].any() else ""
        who = leaders["method"].iloc[0] if len(leaders) == 1 else f"{len(leaders)} methods"
        return f"{who}, {leaders['mean'].iloc[0]:.3f}{mark}"

    def cpu_seconds(self, label):
        folder = self.folder / "methods" / label.partition(",")[0]
        if not folder.exists():
            return "–"
        entries = open_method_folder(folder).entries
        seconds = fmean(entry.cpu_seconds for entry in entries.values())
        return "under 0.1" if seconds < 0.1 else f"{seconds:.1f}"


CELLS = {
    "normalised RF": Scenario.rf,
    "leader": Scenario.leader,
    "CPU seconds": Scenario.cpu_seconds,
}


def table_in(page, title):
    """The rows of the table that has this title and a column for each scenario."""
    header = " | ".join([title, *(f"`{name}`" for name in SCENARIOS)])
    _, below = (ROOT / page).read_text().split(f"| {header} |\n")
    _rule, *lines = below.partition("\n\n")[0].splitlines()
    assert lines
    return [line.strip("| ").split(" | ") for line in lines]


@pytest.mark.parametrize("name", SCENARIOS)
def test_the_tables_have_the_values_of_the_stored_results(name, tmp_path, monkeypatch):
    monkeypatch.setenv("RECONBENCH_CACHE", str(tmp_path))
    scenario = Scenario(name)
    tables = [("README.md", "leader"), *(("docs/standard.md", title) for title in CELLS)]
    for page, title in tables:
        for label, *cells in table_in(page, title):
            assert cells[SCENARIOS.index(name)] == CELLS[title](scenario, label), (page, label)
