"""Run a shell command and print what it cost: `measure.py TIME_LIMIT COMMAND STDOUT_FILE`.

This is a process of its own, with few imports, because Linux counts the memory of a parent
in its child's peak.
"""

import os
import signal
import sys
import time


def measure(limit: float, command: str, stdout: str) -> tuple[int, int, float, float, float]:
    """Exit status, whether time ran out, seconds, CPU seconds and the largest process's MB."""
    start = time.monotonic()
    pid = os.posix_spawnp(
        "bash",
        ["bash", "-o", "pipefail", "-c", command],
        os.environ,
        file_actions=[(os.POSIX_SPAWN_OPEN, 1, stdout, os.O_WRONLY | os.O_CREAT, 0o666)],
        setpgroup=0,
        setsigdef=[signal.SIGPIPE],
    )
    signals = []

    def stop(number: int, _: object) -> None:
        signals.append(number)
        os.killpg(pid, signal.SIGKILL)

    for number in (signal.SIGALRM, signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, stop)
    signal.setitimer(signal.ITIMER_REAL, limit)
    _, status, usage = os.wait4(pid, 0)
    signal.setitimer(signal.ITIMER_REAL, 0)
    if set(signals) - {signal.SIGALRM}:  # the run was stopped, which is no fault of the command
        sys.exit("interrupted")
    return (
        os.waitstatus_to_exitcode(status),
        len(signals),
        time.monotonic() - start,
        usage.ru_utime + usage.ru_stime,
        usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10),
    )


if __name__ == "__main__":
    print(*measure(float(sys.argv[1]), *sys.argv[2:4]))
