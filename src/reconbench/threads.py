"""Running kernels on several threads."""

import os
from collections.abc import Callable, Sequence
from contextvars import copy_context
from itertools import pairwise
from typing import TypeVar

Task = TypeVar("Task")
Result = TypeVar("Result")


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def in_threads(work: Callable[[Task], Result], tasks: Sequence[Task], threads: int) -> list[Result]:
    """The results in order. An error or an interrupt cancels the tasks that wait."""
    if threads == 1 or len(tasks) < 2:
        return list(map(work, tasks))
    from concurrent.futures import ThreadPoolExecutor

    context = copy_context()  # where the caller's notices go
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(lambda task: context.copy().run(work, task), tasks))


def shares(count: int, parts: int) -> list[tuple[int, int]]:
    """The start and end of each of so many even parts of a range, none of them empty."""
    if parts == 1:
        return [(0, count)] if count else []
    bounds = sorted({count * part // parts for part in range(parts + 1)})
    return list(pairwise(bounds))
