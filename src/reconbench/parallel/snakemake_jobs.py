"""A Snakemake process and its jobs. They find its lifeline by an environment variable."""

import atexit
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from reconbench.base.partials import scratch_folder
from reconbench.parallel.lifeline import Lifeline, end_with, open_end

_VARIABLE = "RECONBENCH_LIFELINE"
_STOPS = signal.SIGINT, signal.SIGTERM
_DEFAULT_RATE_LIMIT = 100, 1  # jobs, and seconds

_lifelines: list[Lifeline] = []


def own_the_jobs() -> None:
    """Give the jobs their lifeline. Every Snakemake process calls this, on any node."""
    stack = ExitStack()
    atexit.register(stack.close)
    named_pipe = str(stack.enter_context(scratch_folder()) / "lifeline")
    try:
        _lifelines.append(stack.enter_context(Lifeline(named_pipe)))
        os.environ[_VARIABLE] = named_pipe
    except OSError:  # A few file systems have no named pipes.
        os.environ.pop(_VARIABLE, None)


def drop_default_rate_limit(workflow: Any) -> None:
    """Snakemake's limit adds a timer for each finished job, which then fires every second for ever.

    In a run of a thousand jobs, those timers take most of a core. We never reach the default limit.
    Call this in `onstart`, since there is no scheduler while the Snakefile is read.
    """
    limit = workflow.scheduling_settings.max_jobs_per_timespan
    if limit and (limit.max_jobs, limit.timespan) == _DEFAULT_RATE_LIMIT:
        workflow.scheduler.job_rate_limiter = None


def stop_jobs_on_signal() -> None:
    """Call this in Snakemake's process, which would otherwise wait for a job that hangs."""

    def stop(*_: object) -> None:
        for lifeline in _lifelines:
            lifeline.cut()
        raise KeyboardInterrupt

    if threading.current_thread() is threading.main_thread():
        for number in _STOPS:
            signal.signal(number, stop)


@contextmanager
def signals_restored() -> Iterator[None]:
    """After this block there is no job to stop, so a signal ends the process as it did before."""
    handlers = {number: signal.getsignal(number) for number in _STOPS}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            if signal.getsignal(number) is not handler:
                signal.signal(number, handler)


def end_with_snakemake() -> None:
    """End this process when the Snakemake that started it ends, if there is one."""
    if named_pipe := os.environ.get(_VARIABLE):
        try:
            os.utime(named_pipe)  # Some systems delete old temporary files.
            end_with(open_end(named_pipe))
        except FileNotFoundError:
            sys.exit(f"The run that started this job has ended, since {named_pipe} is gone.")
