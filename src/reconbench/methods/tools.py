"""Finding and running the aligner and the tree builder: from PATH, else from their wheels."""

import atexit
import importlib.util
import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

from reconbench.errors import InputError

_MESSAGE_LINES = 20


class ToolError(InputError):
    """A program failed. The message ends with the program's own words."""


class Tool(NamedTuple):
    name: str
    path: str
    version: str


class _Candidate(NamedTuple):
    locate: Callable[[], str | None]
    version_flag: str
    install: str


def _in_wheel(package: str, binary: str) -> str | None:
    """A program that a wheel ships, found without the slow import of its package."""
    spec = importlib.util.find_spec(package)
    if spec is None or spec.origin is None:
        return None
    path = Path(spec.origin).parent / binary
    if not path.is_file():
        return None
    if not os.access(path, os.X_OK):  # an installer may drop the run bit, in a read-only place
        folder = tempfile.mkdtemp(prefix="reconbench-")
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        path = Path(shutil.copy(path, folder))
        path.chmod(0o755)
    return str(path)


_ALIGNERS = {
    "mafft": _Candidate(lambda: shutil.which("mafft"), "--version", "mafft from apt or bioconda"),
    "mafft-rs": _Candidate(
        lambda: _in_wheel("pymafft", "_bin/mafft-rs") or shutil.which("mafft-rs"),
        "--version",
        "pymafft with pip",
    ),
}
_TREE_BUILDERS = {
    "fasttree": _Candidate(
        lambda: shutil.which("FastTree") or shutil.which("fasttree"),
        "-help",
        "fasttree from apt or bioconda",
    ),
    # The SSE2 build runs, and rounds alike, on every x86 node of a cluster.
    "veryfasttree": _Candidate(
        lambda: _in_wheel("veryfasttree", "bin/VeryFastTree-sse2") or shutil.which("VeryFastTree"),
        "-h",
        "veryfasttree with pip (x86 only)",
    ),
}


@cache
def find_aligner(choice: str = "auto") -> Tool:
    """`mafft`, `mafft-rs`, or with `auto` the first of them that is installed."""
    return _find("aligner", choice, _ALIGNERS)


@cache
def find_tree_builder(choice: str = "auto") -> Tool:
    """`fasttree`, `veryfasttree`, or with `auto` the first of them that is installed."""
    return _find("tree_builder", choice, _TREE_BUILDERS)


def _find(role: str, choice: str, candidates: Mapping[str, _Candidate]) -> Tool:
    names = list(candidates) if choice == "auto" else [choice]
    for name in names:
        if path := candidates[name].locate():
            banner = _start(name, [path, candidates[name].version_flag])
            version = re.search(r"\d+(\.\d+)+", banner.stdout + banner.stderr)
            return Tool(name, path, version[0] if version else "unknown")
    remedies = [f"install {candidates[name].install}" for name in names]
    if choice != "auto":
        remedies.append(f"set {role} to auto")
    raise InputError(f"{role}: cannot find {' or '.join(names)}; {', or '.join(remedies)}.")


def run_tool(tool: Tool, arguments: Sequence[str], fasta: str) -> str:
    """Run a tool on one thread, on FASTA text in a scratch folder, and return what it prints."""
    with tempfile.TemporaryDirectory(prefix="reconbench-") as folder:
        Path(folder, "input.fasta").write_text(fasta)
        process = _start(tool.name, [tool.path, *arguments, "input.fasta"], folder)
    if process.returncode or not process.stdout.strip():
        raise ToolError(failure_message(tool.name, process.returncode, process.stderr))
    return process.stdout


def with_threads(threads: int) -> dict[str, str]:
    """The environment, with a limit for programs that would otherwise take every core."""
    return os.environ | dict.fromkeys(("OMP_NUM_THREADS", "RAYON_NUM_THREADS"), str(threads))


def failure_message(name: str, status: int, output: str) -> str:
    """How a program ended, and the last lines that it wrote."""
    if status < 0:
        ending = f"was killed by signal {-status}"
    else:
        ending = f"failed with exit status {status}" if status else "gave no result"
    said = last_lines(output)
    return f"{name} {ending}. It said:{said}" if said else f"{name} {ending}, with no message."


def last_lines(output: str) -> str:
    """The end of a program's output, each line indented below the message that quotes it."""
    lines = [line for line in output.splitlines() if line.strip()][-_MESSAGE_LINES:]
    return "".join(f"\n    {line}" for line in lines)


def _start(
    name: str, command: Sequence[str], folder: str | None = None
) -> subprocess.CompletedProcess[str]:
    try:
        return subprocess.run(
            [Path(command[0]).absolute(), *command[1:]],
            cwd=folder,
            env=with_threads(1),
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
        )
    except OSError as error:
        raise ToolError(f"{name}: cannot run {command[0]}: {error.strerror}.") from None
