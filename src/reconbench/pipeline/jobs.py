"""What the workflow's jobs share: seeds, batches, logs and short error messages."""

import errno
import fcntl
import hashlib
import heapq
import json
import logging
import os
import sys
import time
import traceback
from collections.abc import Hashable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

from reconbench.errors import InputError

Unit = TypeVar("Unit", bound=Hashable)

_log = logging.getLogger("reconbench")


def seed_for(seed: int, *identity: str | int) -> int:
    """A 63-bit seed for one unit of work, such as `seed_for(seed, "family", name)`.

    It depends on nothing else, so results do not depend on cores, batches or job order.
    """
    digest = hashlib.sha256(json.dumps([seed, *map(str, identity)]).encode()).digest()
    return int.from_bytes(digest[:8]) >> 1


def balanced_batches(costs: Mapping[Unit, float], count: int) -> list[list[Unit]]:
    """Deal the units into `count` batches of about equal cost, each in the order given."""
    loads = [(0.0, batch) for batch in range(count)]
    batch_of = {}
    for unit in sorted(costs, key=costs.__getitem__, reverse=True):
        load, batch_of[unit] = loads[0]
        heapq.heapreplace(loads, (load + costs[unit], batch_of[unit]))
    batches: list[list[Unit]] = [[] for _ in range(count)]
    for unit in costs:
        batches[batch_of[unit]].append(unit)
    return batches


@contextmanager
def errors_as_one_line() -> Iterator[None]:
    """Exit on an `InputError` with its message alone; Snakemake would add a traceback."""
    try:
        yield
    except InputError as error:
        sys.exit(f"Error: {error}")


@contextmanager
def job(snakemake: Any) -> Iterator[None]:
    """The frame of a rule's script. Notices and errors go to the terminal and the rule's log."""
    with Path(snakemake.log[0]).open("a", encoding="utf-8") as log:
        _log.addHandler(logging.StreamHandler())
        _log.addHandler(logging.StreamHandler(log))
        try:
            yield
        except InputError as error:
            _log.error("Error: %s", error)
            sys.exit(1)
        except Exception:
            traceback.print_exc(file=log)
            raise


@contextmanager
def log_cpu_time(snakemake: Any, *, external: bool) -> Iterator[None]:
    """Log the CPU time of a block: that of the programs it runs if `external`, else its own."""

    def seconds() -> float:
        times = os.times()
        return times.children_user + times.children_system if external else time.process_time()

    start = seconds()
    yield
    with Path(snakemake.log[0]).open("a", encoding="utf-8") as log:
        print(f"CPU seconds inside the tool: {seconds() - start:.2f}", file=log)


def lock_folder(folder: str | Path) -> None:
    """Keep other runs out of `folder` while this process lives.

    Unlike Snakemake's lock files, this lock dies with a killed run, which then simply resumes.
    """
    Path(folder).mkdir(parents=True, exist_ok=True)
    descriptor = os.open(Path(folder, ".lock"), os.O_CREAT | os.O_WRONLY, 0o666)
    try:
        fcntl.lockf(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        if error.errno in (errno.EACCES, errno.EAGAIN):
            raise InputError(
                f"another run is writing to {folder}; wait for it, or give this one another name"
            ) from None
        _log.warning("%s cannot be locked (%s); start one run at a time", folder, error.strerror)
