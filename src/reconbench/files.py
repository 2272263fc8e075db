"""Writing files so that no input is lost and nothing is half-written; knowing them by content."""

import errno
import hashlib
import os
import shutil
import stat
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import IO, Any

from reconbench.advice import OptionAdvice
from reconbench.errors import InputError

FORCE = OptionAdvice(
    "{} writes there all the same.", ("--force",), in_python="force=True writes there all the same."
)

_Identity = tuple[int, int]  # device and inode, which links to one file share


@dataclass
class _Guard:
    inputs: set[_Identity] = field(default_factory=set)
    rewritable: set[_Identity] = field(default_factory=set)
    is_forced: bool = False


_guard: ContextVar[_Guard | None] = ContextVar("guard of inputs", default=None)


@contextmanager
def protecting_inputs() -> Iterator[None]:
    """In this block, no file that is read can be written."""
    token = _guard.set(_guard.get() or _Guard())
    try:
        yield
    finally:
        _guard.reset(token)


@contextmanager
def reading_scratch_files() -> Iterator[None]:
    """They are no inputs. Once they are deleted, a new file may get the inode of one of them."""
    token = _guard.set(None)
    try:
        yield
    finally:
        _guard.reset(token)


def _identity(path: str | os.PathLike[str] | int) -> _Identity | None:
    with suppress(OSError, ValueError):
        state = os.stat(path)  # noqa: PTH116, as it may be a descriptor
        return (state.st_dev, state.st_ino) if stat.S_ISREG(state.st_mode) else None
    return None


def protect(path: str | os.PathLike[str] | int) -> None:
    """Take a path, or an open file's descriptor, for an input."""
    if (guard := _guard.get()) and (identity := _identity(path)):
        guard.inputs.add(identity)


def allow_rewriting(path: str, unless_among: Collection[str]) -> None:
    """For the one file of gene trees that a command may rewrite in place."""
    identity = _identity(path)
    if (guard := _guard.get()) and identity and identity not in map(_identity, unless_among):
        guard.rewritable.add(identity)


def refuse_input(path: str | os.PathLike[str]) -> None:
    if (
        (guard := _guard.get())
        and (identity := _identity(path)) in guard.inputs
        and identity not in guard.rewritable
    ):
        raise InputError(
            "is an input of this command, and would be lost.", "Write somewhere else.", place=path
        )


def force() -> None:
    """Let this block replace the user's files, other than its inputs."""
    if guard := _guard.get():
        guard.is_forced = True


def is_forced() -> bool:
    return bool((guard := _guard.get()) and guard.is_forced)


def printable(name: str) -> str:
    """A file's name, with an escape such as \\xe9 for each byte that is not UTF-8."""
    if name.isascii():
        return name
    try:
        return name.encode(errors="surrogateescape").decode(errors="backslashreplace")
    except UnicodeEncodeError:
        return name.encode(errors="backslashreplace").decode()


def _open(path: Path, mode: str, shown: Path) -> IO[Any]:
    try:
        if "b" in mode:
            return path.open(mode)
        return path.open(mode, encoding="utf-8", errors="backslashreplace", newline="")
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
    refuse_input(path)
    if _guard.get() and target.exists() and not (target.stat().st_mode & 0o222 or is_forced()):
        raise InputError("is write-protected.", "Write somewhere else.", FORCE, place=path)
    # Not the process id, which jobs on two nodes may share.
    partial = target.with_name(f".{os.urandom(8).hex()}.partial")
    try:
        with _open(partial, mode, path) as stream:
            yield stream
        if target.exists():
            refuse_input(path)  # it may have been read in the meantime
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


def is_folder(path: str | os.PathLike[str]) -> bool:
    return path != "-" and os.path.isdir(path)  # noqa: PTH112, which never raises


def cache_folder() -> Path:
    """For what can be made or downloaded again."""
    if own := os.environ.get("RECONBENCH_CACHE"):
        return Path(own).absolute()
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "reconbench").absolute()
