"""The papers' five studies at their own scale, on 2 cores, from nothing."""

import shutil
from collections.abc import Iterator

from measuring import OUTPUT, Result, run_python

from reconbench.pipeline import ALL_STUDIES


def workflow() -> Iterator[Result]:
    folder = OUTPUT / "workflow"
    shutil.rmtree(folder, ignore_errors=True)
    studies = ", ".join(study for study in ALL_STUDIES if study != "benchmark")
    command = "-m", "reconbench", "run", "--directory", folder, "--cores", 2
    used = run_python(*command, "--config", f"studies=[{studies}]")
    yield Result("The papers' five studies", "12 minutes", used.wall, 720, 1, False)
    yield Result("Their largest job", "2 GB", used.megabytes, 2000, 1, False, "MB")
