"""Writing files so that a failure leaves nothing half-written, and knowing them by content."""

import errno
import hashlib
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import IO, Any

from reconbench.errors import InputError


def _open(path: Path, mode: str, shown: Path) -> IO[Any]:
    try:
        return path.open(mode) if "b" in mode else path.open(mode, encoding="utf-8", newline="")
    except OSError as error:
        raise InputError(f"cannot write there: {error.strerror}.", place=shown) from None


@contextmanager
def atomic_write(path: str | os.PathLike[str], mode: str = "w") -> Iterator[IO[Any]]:
    """Open a file that takes the place of `path` only once it is complete."""
    try:
        yield from _replacing(Path(path), mode)
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT):
            raise
        raise InputError(f"cannot write there: {error.strerror}.", place=path) from None


def _replacing(path: Path, mode: str) -> Iterator[IO[Any]]:
    if path.exists() and not path.is_file():  # a pipe or a device cannot be replaced
        with _open(path, mode, path) as stream:
            yield stream
        return
    target = path.resolve()
    # Not the process id, which jobs on two nodes may share.
    partial = target.with_name(f".{os.urandom(8).hex()}.partial")
    try:
        with _open(partial, mode, path) as stream:
            yield stream
        if target.exists():
            shutil.copymode(target, partial)
        partial.replace(target)
    finally:
        if partial.exists():
            partial.unlink()


def file_hash(path: str | os.PathLike[str]) -> str:
    """The SHA-256 of a file, or "" if it cannot be read."""
    try:
        state = Path(path).stat()
        return _hash(Path(path).absolute(), state.st_ino, state.st_size, state.st_ctime_ns)
    except OSError:
        return ""


@cache
def _hash(path: Path, *state: int) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def is_file(path: Path) -> bool:
    """False too for text that cannot be a path at all, as when it is too long."""
    return os.path.isfile(path)  # noqa: PTH113
