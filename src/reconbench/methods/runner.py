"""The one way in which a program is run on a family: only if the store lacks its result."""

import glob
import os
import signal
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from reconbench.errors import InputError
from reconbench.methods import measure
from reconbench.methods.commands import fill, fill_text, variable
from reconbench.methods.programs import Call, Program
from reconbench.methods.store import BAD_OUTPUT, CRASHED, OK, TIMED_OUT, Result, Store, Usage

_NOT_FOUND = 127
_MESSAGE_LINES, _MESSAGE_COLUMNS = 20, 300
_OUTPUT_LIMIT, _OUTPUT_PER_INPUT = 2**26, 20
_FILE_NAMES = {"input": "input.fasta", "species_tree": "species_tree.nwk", "map": "map.tsv"}
_FILE_NAMES |= {"tree": "start.nwk", "phylip": "input.phy"}
# An end by one of these comes from a scheduler or a lack of memory, and may not come again.
_KILLS = {
    status
    for number in (signal.SIGHUP, signal.SIGINT, signal.SIGKILL, signal.SIGTERM)
    for status in (-number, 128 + number)
}


class ToolError(InputError):
    """A program failed. The message ends with the program's own words."""


def last_lines(output: str) -> str:
    """The end of a program's output, each line indented below the message that quotes it."""
    lines = [line for line in output.splitlines() if line.strip()][-_MESSAGE_LINES:]
    return "".join(f"\n    {line[:_MESSAGE_COLUMNS]}" for line in lines)


class Runner:
    """Runs programs for one job, which has been granted `threads`."""

    def __init__(self, store: Store, threads: int = 1) -> None:
        self.store, self._threads = store, threads
        self.runs, self.reused, self.cpu_seconds = 0, 0, 0.0

    def result(self, program: Program, call: Call, *, retry: bool = False) -> Result:
        """The stored result, else a new one. With `retry`, a stored failure does not count."""
        key, limit = program.key(call), program.timeout_seconds
        result = self.store.get(key, failures=not retry)
        if result is None or (result.status == TIMED_OUT and result.usage.seconds < limit):
            result, killed = self._run(program, call)
            self.runs += 1
            self.cpu_seconds += result.usage.cpu_seconds
            if not killed and program.key(call) == key:  # else its script changed as it ran
                self.store.put(key, result)
        else:
            self.reused += 1
        if result.status == TIMED_OUT or result.usage.seconds > limit:
            result = Result(TIMED_OUT, f"took over {limit} s", result.log, result.usage)
        return result._replace(key=key)

    def __str__(self) -> str:
        return (
            f"Programs run: {self.runs}; results from the store: {self.reused}; "
            f"CPU seconds inside the tool: {self.cpu_seconds:.2f}"
        )

    def _run(self, program: Program, call: Call) -> tuple[Result, bool]:
        """The result, and whether something other than the time limit killed the program."""
        recipe, limit = program.recipe(call.dna), program.timeout_seconds
        with tempfile.TemporaryDirectory(prefix="reconbench-", ignore_cleanup_errors=True) as tmp:
            output = Path(tmp, "output")
            own = {"output": output, "threads": self._threads, "folder": tmp}
            values = {name: str(own.get(name) or getattr(call, name)) for name in recipe.given}
            for name in values.keys() & _FILE_NAMES:
                Path(tmp, _FILE_NAMES[name]).write_text(values[name], encoding="utf-8")
                values[name] = str(Path(tmp, _FILE_NAMES[name]))
            for name, text in recipe.files.items():
                Path(tmp, name).write_text(fill_text(text, values), encoding="utf-8")
            command = fill(recipe.command, values)
            stdout = "" if "output" in values or recipe.result else str(output)
            environment = {variable(name): value for name, value in values.items()}
            environment |= dict.fromkeys(
                ("OMP_NUM_THREADS", "RAYON_NUM_THREADS"), str(self._threads)
            )
            measured, said = _keep(
                [limit, command, stdout, tmp], {**environment, **recipe.environment}
            )
            status, timed_out, usage = int(measured[0]), measured[1], Usage(*measured[2:])
            if status == _NOT_FOUND:
                raise ToolError(f"a program is not installed. The command said:{last_lines(said)}")
            if recipe.result:
                literal = {name: glob.escape(value) for name, value in values.items()}
                found = glob.glob(fill_text(recipe.result, literal), root_dir=tmp)  # noqa: PTH207
                output = Path(tmp, found[0]) if len(found) == 1 else Path(tmp)
            log, size = f"$ {command}\n{said}", output.stat().st_size if output.is_file() else 0
            if timed_out:
                return Result(TIMED_OUT, "", log, usage), False
            if status:
                return Result(CRASHED, f"ended with status {status}", log, usage), status in _KILLS
            if not 0 < size <= max(_OUTPUT_LIMIT, _OUTPUT_PER_INPUT * len(call.input)):
                problem = f"wrote {size / 1e6:,.0f} MB, too much" if size else "wrote nothing"
                if recipe.result and len(found) != 1:
                    problem = f"wrote {len(found)} files that fit {recipe.result}"
                return Result(BAD_OUTPUT, problem, log, usage), False
            return Result(OK, "", log, usage, output.read_bytes()), False


def _keep(arguments: list[object], environment: dict[str, Any]) -> tuple[list[float], str]:
    """Run the keeper. Its standard input stays open for as long as this process waits for it."""
    lifeline, held = os.pipe()
    try:
        keeper = subprocess.Popen(
            [sys.executable, "-I", "-S", measure.__file__, *map(str, arguments)],
            env=os.environ | {name: str(value) for name, value in environment.items()},
            stdin=lifeline,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            start_new_session=True,
        )
        measured, said = (data.decode(errors="replace") for data in keeper.communicate())
    finally:
        os.close(lifeline)
        os.close(held)
    if keeper.returncode:
        raise ToolError(f"the program was stopped, or could not be started.{last_lines(said)}")
    return list(map(float, measured.split())), said
