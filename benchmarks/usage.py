"""Run a command, then print its wall seconds, CPU seconds and largest process in megabytes."""

import os
import sys
import time

start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
bytes_per_unit = 1 if sys.platform == "darwin" else 1024
megabytes = usage.ru_maxrss * bytes_per_unit / 1e6
print(f"\n{time.perf_counter() - start} {usage.ru_utime + usage.ru_stime} {megabytes}")
sys.exit(os.waitstatus_to_exitcode(status))
