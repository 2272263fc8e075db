"""Programs' results, each kept under a hash of all that made it."""

import gzip
import json
import shutil
import zlib
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from reconbench.errors import InputError
from reconbench.files import atomic_write

OK, CRASHED, TIMED_OUT, BAD_OUTPUT = "ok", "crashed", "timed_out", "bad_output"

_FINISHED, _FAILED = "finished", "failed"


class Usage(NamedTuple):
    seconds: float = 0.0
    cpu_seconds: float = 0.0
    peak_mb: float = 0.0


class Result(NamedTuple):
    """What one call of a program gave. `problem` follows the program's name in a sentence."""

    status: str = OK
    problem: str = ""
    log: str = ""
    usage: Usage = Usage()
    output: bytes = b""
    key: str = ""


class Store:
    """A file for each result: a line of JSON, then the output, gzipped for the checksum.

    Files appear whole or not at all, so any number of jobs and runs may share a store.
    """

    def __init__(self, folder: str | Path) -> None:
        self.folder = Path(folder)

    def _path(self, kind: str, key: str) -> Path:
        return self.folder / kind / key[:2] / f"{key}.gz"

    def get(self, key: str, *, failures: bool = True) -> Result | None:
        """None if the result is absent or damaged."""
        for kind in (_FINISHED, _FAILED) if failures else (_FINISHED,):
            try:
                data = gzip.decompress(self._path(kind, key).read_bytes())
                header, _, output = data.partition(b"\n")
                own_key, status, problem, log, usage = json.loads(header)
            except (OSError, EOFError, zlib.error, ValueError, TypeError):
                continue
            if own_key == key:
                return Result(status, problem, log, Usage(*usage), output)
        return None

    def put(self, key: str, result: Result) -> None:
        path = self._path(_FINISHED if result.status == OK else _FAILED, key)
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(
                f"cannot keep results there: {error.strerror}.",
                "Set another store.",
                place=self.folder,
            ) from None
        self._path(_FAILED, key).unlink(missing_ok=True)
        header = json.dumps([key, result.status, result.problem, result.log, result.usage]).encode()
        with atomic_write(path, "wb") as file:
            file.write(gzip.compress(header + b"\n" + result.output, 1))

    def reject(self, key: str) -> None:
        """File a finished result among the failures, as its output has proved to be of no use."""
        with suppress(FileNotFoundError):
            self._path(_FAILED, key).parent.mkdir(parents=True, exist_ok=True)
            self._path(_FINISHED, key).replace(self._path(_FAILED, key))

    def forget_failures(self) -> None:
        shutil.rmtree(self.folder / _FAILED, ignore_errors=True)
