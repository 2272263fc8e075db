"""What the workflow's jobs share: batches, logs and short error messages."""

import heapq
import logging
import sys
import traceback
from collections.abc import Hashable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from reconbench.base.advice import offering
from reconbench.base.errors import InputError, distinct_notices
from reconbench.base.garbage import collect_less_often
from reconbench.methods.store import Store
from reconbench.parallel.keepers import Keepers
from reconbench.parallel.snakemake_jobs import end_with_snakemake

if TYPE_CHECKING:
    from reconbench.methods.runner import Runner

Unit = TypeVar("Unit", bound=Hashable)

NOTICE, ERROR = "Notice: ", "Error: "  # how the lines of a log begin

_log = logging.getLogger("reconbench")


def balanced_batches(costs: Mapping[Unit, float], count: int) -> list[list[Unit]]:
    """Deal the units into `count` batches of about equal cost, each in the order given."""
    loads = [(0.0, batch) for batch in range(count)]
    batch_of = {}
    for unit in sorted(costs, key=costs.__getitem__, reverse=True):
        load, lightest = loads[0]
        batch_of[unit] = lightest
        heapq.heapreplace(loads, (load + costs[unit], lightest))
    batches: list[list[Unit]] = [[] for _ in range(count)]
    for unit in costs:
        batches[batch_of[unit]].append(unit)
    return batches


@contextmanager
def errors_as_one_line() -> Iterator[None]:
    """Exit on an `InputError` with its message alone; Snakemake would add a traceback."""
    try:
        with offering(()):
            yield
    except InputError as error:
        sys.exit(f"{ERROR}{error}")


@contextmanager
def job(snakemake: Any) -> Iterator[dict[str, Any]]:
    """Wrap a rule's script, so that notices and errors go to the terminal and the rule's log.

    Yields the rule's params, except `code` and `content`, which only decide whether the job runs.
    """
    end_with_snakemake()
    data_set = snakemake.wildcards.get("benchmark_set", "")
    about = f"data set {data_set}: " if data_set else ""
    collect_less_often()
    with Path(snakemake.log[0]).open("a", encoding="utf-8", buffering=1) as log:
        for stream in (sys.stderr, log):
            handler = logging.StreamHandler(stream)
            handler.setFormatter(logging.Formatter(f"{NOTICE}{about}%(message)s"))
            _log.addHandler(handler)
        try:
            with offering(()), distinct_notices():
                yield {k: v for k, v in snakemake.params.items() if k not in ("code", "content")}
        except (InputError, OSError) as error:
            for stream in (sys.stderr, log):
                print(f"{ERROR}{about}{error}", file=stream)
            sys.exit(1)
        except Exception:
            traceback.print_exc(file=log)
            raise


@contextmanager
def job_runner(snakemake: Any) -> Iterator["Runner"]:
    """Yield the runner for a job's programs. Afterwards, log how many were run."""
    from reconbench.methods.runner import Runner  # It loads NumPy, which small jobs do without.

    with Keepers() as keepers:
        runner = Runner(Store(snakemake.config["store"]), snakemake.threads, keepers=keepers)
        yield runner
    log_line(snakemake, runner)


def log_line(snakemake: Any, line: object) -> None:
    with Path(snakemake.log[0]).open("a", encoding="utf-8") as log:
        print(line, file=log)
