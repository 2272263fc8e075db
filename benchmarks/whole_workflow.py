"""Setting up, and whole runs of the workflow, on 2 cores and from nothing."""

import json
import shutil
import subprocess
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

from measuring import HERE, OUTPUT, Result, command, require_equal, run_python

from reconbench.formats.rows import read_rows
from reconbench.pipeline import ALL_STUDIES


def workflow() -> Iterator[Result]:
    folder = OUTPUT / "workflow"
    shutil.rmtree(folder, ignore_errors=True)
    studies = ", ".join(study for study in ALL_STUDIES if study != "benchmark")
    run = "-m", "reconbench", "run", "--directory", folder, "--cores", 2
    used = run_python(*run, "--config", f"studies=[{studies}]")
    yield Result("The papers' five studies", "12 minutes", used.wall, 720, 1, False)
    yield Result("Their largest job", "2 GB", used.megabytes, 2000, 1, False, "MB")


def _overhead(families: int, target: float, *, aligner: str, tree_builder: str) -> Result:
    """All the CPU time of a benchmark, against that of its aligner and its tree builder."""
    methods = [
        {"name": "fasttree", "aligner": aligner, "tree_builder": tree_builder},
        {"name": "nj", "aligner": aligner, "tree_builder": "neighbor_joining"},
    ]
    with TemporaryDirectory() as folder:
        config = Path(folder, "config.yaml")
        section = json.dumps({"families": families, "methods": methods})
        config.write_text(f"name: run\nstudies: [benchmark]\nbenchmark: {section}\n")
        run = "-m", "reconbench", "run", "--directory", folder, "--cores", 2
        used = run_python(*run, "--configfile", config)
        usage = read_rows(Path(folder, "results", "run", "benchmark", "usage.tsv"))
    own = [row for row in usage if row["method"] == "fasttree"]
    seconds = sum(float(row["cpu_seconds"]) for row in own)
    work = f"A benchmark of {families:,} families, with `fasttree` and `nj`"
    return Result(work, own[0]["programs"], used.cpu, seconds, target, False)


def overhead() -> Iterator[Result]:
    """With the bundled programs, which most users have. They are faster than those on PATH."""
    yield _overhead(100, 2, aligner="mafft-rs", tree_builder="veryfasttree")


def large_overhead() -> Iterator[Result]:
    yield _overhead(1000, 1.5, aligner="auto", tree_builder="auto")


def _cpu_of_run(folder: Path, data_sets: str | list[str]) -> float:
    """In a new working folder, so that the store is empty."""
    methods = [
        {"name": "fasttree"},
        {"name": "nj", "tree_builder": "neighbor_joining"},
        {"name": "corrected", "grid": {"correct": [0.7, 0.9]}},
    ]
    folder.mkdir()
    section = json.dumps({"dataset": data_sets, "methods": methods})
    (folder / "config.yaml").write_text(f"name: run\nstudies: [benchmark]\nbenchmark: {section}\n")
    options = "--directory", folder, "--cores", 1, "--configfile", folder / "config.yaml"
    return command("run", *options).cpu


def data_sets(families: int = 20) -> Iterator[Result]:
    """One run over a list of three data sets, against a run on each.

    Both sides run at the same time, on a core each, so that a busy machine slows them alike.
    """
    with TemporaryDirectory() as scratch:
        top = Path(scratch)
        folders = [str(top / f"set{seed}") for seed in (1, 2, 3)]
        for seed, folder in enumerate(folders, 1):
            size = "--species", 10, "--families", families
            command("simulate", "families", folder, *size, "--seed", seed)
        with ThreadPoolExecutor() as pool:
            together = pool.submit(_cpu_of_run, top / "together", folders)
            apart = sum(_cpu_of_run(top / f"run{at}", one) for at, one in enumerate(folders))
        for at, folder in enumerate(folders):
            listed = top / "together/results/run/benchmark/datasets" / Path(folder).name
            alone = top / f"run{at}/results/run/benchmark"
            ours, theirs = (read_rows(study / "summary.tsv") for study in (listed, alone))
            require_equal(ours, theirs, "its separate runs")
    work = f"One run over three data sets of {families} families, with four methods"
    yield Result(work, "three separate runs", together.result(), apart, 1, False)


def setup() -> Iterator[Result]:
    with TemporaryDirectory() as folder:
        subprocess.run(["git", "clone", "--quiet", HERE.parent, folder], check=True)
        used = run_python(
            "-c", f"import os; os.execvp('make', ['make', '-C', {folder!r}, 'setup'])"
        )
    yield Result("`make setup` in a fresh clone", "2 minutes", used.wall, 120, 1, False)
