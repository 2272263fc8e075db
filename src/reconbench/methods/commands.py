"""Users' programs, given as shell commands with placeholders."""

import re
import shlex
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from reconbench.errors import InputError
from reconbench.methods import measure
from reconbench.methods.tools import ToolError, failure_message, with_threads

PLACEHOLDERS = ("input", "output", "species_tree", "map", "threads", "seed", "family")

# Quotes right around a placeholder go, since its value gets its own. ${name} is the shell's.
_PLACEHOLDER = re.compile(r"""(["']?)(?<!\$)\{(\w+)\}\1""")
_NOT_FOUND = 127


class Usage(NamedTuple):
    seconds: float = 0.0
    cpu_seconds: float = 0.0
    peak_mb: float = 0.0


class Finished(NamedTuple):
    status: int
    timed_out: bool
    usage: Usage


def placeholders(template: str) -> list[str]:
    return [found[2] for found in _PLACEHOLDER.finditer(template)]


def check_template(template: str, key: str) -> None:
    names = placeholders(template)
    if unknown := [name for name in names if name not in PLACEHOLDERS]:
        raise InputError(
            f"{key}: {{{unknown[0]}}} is no placeholder; choose from {', '.join(PLACEHOLDERS)}, "
            "or put a space inside braces that are the command's own"
        )
    try:
        shlex.split(template)
    except ValueError as error:
        raise InputError(f"{key}: the shell cannot read this command: {error}") from None


def require_program(template: str, key: str) -> None:
    """Refuse a command whose first word the shell does not know."""
    program = next((word for word in shlex.split(template) if "=" not in word), "")
    if not re.fullmatch(r"[\w./+ -]+", program):  # shell syntax; left for the run to find out
        return
    lookup = ["bash", "-c", 'command -v -- "$1"', "-", program]
    if subprocess.run(lookup, capture_output=True).returncode:
        raise InputError(f"{key}: cannot find {program}; install it, or give its path")


def own_files(template: str) -> list[str]:
    """The program or script that a command starts, if it is named by its path."""
    return [word for word in shlex.split(template)[:2] if len(word) < 256 and Path(word).is_file()]


def fill(template: str, values: Mapping[str, object]) -> str:
    return _PLACEHOLDER.sub(lambda found: shlex.quote(str(values[found[2]])), template)


def run_command(template: str, values: Mapping[str, object], limit: float, log: Path) -> Finished:
    """Run in the working folder. Without {output} in the template, standard output goes there."""
    command = fill(template, values)
    writes_output = "output" in placeholders(template)
    with log.open("a", encoding="utf-8") as stream:
        print(f"$ {command}", file=stream, flush=True)
        launcher = [sys.executable, "-I", "-S", measure.__file__, str(limit)]
        if writes_output:
            arguments = [f"exec >&2; {command}", "/dev/null"]
        else:
            arguments = [command, str(values["output"])]
        measured = subprocess.run(
            [*launcher, *arguments],
            env=with_threads(int(str(values["threads"]))),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=stream,
        )
    if measured.returncode:
        raise ToolError(failure_message("the command", measured.returncode, read_log(log)))
    status, timed_out, *usage = map(float, measured.stdout.split())
    if status == _NOT_FOUND:
        raise ToolError(
            failure_message("a program is not installed: the command", _NOT_FOUND, read_log(log))
        )
    return Finished(int(status), bool(timed_out), Usage(*usage))


def read_log(log: str | Path) -> str:
    return Path(log).read_text(encoding="utf-8", errors="replace")
