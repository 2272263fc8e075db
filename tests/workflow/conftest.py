"""Fixtures that run the real workflow, with the real tools, in temporary folders."""

import json
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import pytest

ROOT = Path(__file__).parents[2]


@dataclass
class Run:
    """A finished Snakemake process. `output` is its stdout and stderr together."""

    returncode: int
    output: str
    results: Path

    @property
    def jobs(self):
        """Rule name -> number of jobs that were run, or that a dry run would run."""
        if "Job stats:" not in self.output:
            return {}
        table = self.output.partition("Job stats:\n")[2].partition("\ntotal")[0]
        return {rule: int(count) for rule, count in map(str.split, table.splitlines()[2:])}

    def table(self, path):
        return pd.read_csv(self.results / path, sep="\t", dtype={"parameter": str})

    def logs(self, study):
        return "".join(path.read_text() for path in (self.results / "logs" / study).glob("*.log"))


def _finished(command, folder, name, check, env=None):
    process = subprocess.run(
        command,
        cwd=folder,
        env=os.environ | (env or {}),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    assert not (check and process.returncode), process.stdout
    return Run(process.returncode, process.stdout, folder / "results" / name)


@dataclass
class Workflow:
    """The workflow in one working folder. `config` goes on top of config/smoke.yaml."""

    folder: Path
    snakefile: Path = ROOT / "Snakefile"

    def command(self, *arguments, config=None, cores=2):
        changes = self.folder / "changes.json"
        changes.write_text(json.dumps({"name": "smoke"} | (config or {})))
        return [
            *(sys.executable, "-m", "snakemake", *map(str, arguments)),
            *("--snakefile", str(self.snakefile), "--directory", str(self.folder)),
            *("--configfile", str(ROOT / "config" / "smoke.yaml"), str(changes)),
            *("--cores", str(cores)),
        ]

    def run(self, *arguments, config=None, cores=2, check=True, env=None):
        """Run Snakemake with targets, then options: `run("resolution", "--dry-run")`."""
        command = self.command(*arguments, config=config, cores=cores)
        return _finished(command, self.folder, (config or {}).get("name", "smoke"), check, env)


class Sheet:
    """A benchmark of hand-written families, run through `reconbench run` in its own folder."""

    def __init__(self, folder):
        self.folder = folder

    def write(self, files):
        for name, text in files.items():
            (self.folder / name).write_text(text)

    def command(self, *arguments, **section):
        config = {"name": "own", "studies": ["benchmark"], "benchmark": {"sheet": "sheet.tsv"}}
        config["benchmark"] |= section
        self.write({"own.json": json.dumps(config)})
        command = [sys.executable, "-m", "reconbench", "run", "--configfile", "own.json"]
        return [*command, *arguments]

    def run(self, *arguments, check=True, **section):
        command = self.command(*arguments, **section)
        return _finished(command, self.folder, "own", check)


@pytest.fixture
def sheet(tmp_path):
    return Sheet(tmp_path)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Under xdist, the tests that share the smoke run go to one worker."""
    for item in items:
        if "smoke" in item.fixturenames:
            item.add_marker(pytest.mark.xdist_group("smoke"))


@pytest.fixture(scope="session", autouse=True)
def no_cluster():
    """Snakemake's Slurm plugin looks for a cluster at every start, by DNS if need be."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SLURM_CONF", os.devnull)
        yield


@pytest.fixture
def workflow(tmp_path):
    """The workflow in an empty folder."""
    return Workflow(tmp_path)


@pytest.fixture(scope="session")
def smoke_workflow(tmp_path_factory):
    """The folder of the shared smoke run. Ask for `smoke` too, and make only dry runs here."""
    return Workflow(tmp_path_factory.mktemp("smoke"))


@pytest.fixture(scope="session")
def smoke(smoke_workflow):
    """One run of every study from config/smoke.yaml, which all tests share and none changes."""
    return smoke_workflow.run()
