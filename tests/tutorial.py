"""Follow docs/tutorial.md in the working folder, with the `reconbench` and `python` on PATH.

It needs only the standard library, so it can also check an installed wheel. That check goes on
to the example in docs/evaluation.md.
"""

import re
import subprocess
import sys
from itertools import chain
from pathlib import Path

DOCS = Path(__file__).resolve().parents[1] / "docs"
STEP = re.compile(
    r"Save this as `(?P<file>[^`]+)`:\s+```\w+\n(?P<text>.*?)```"
    r"|```console\n\$ (?P<command>[^\n]*)\n(?P<shown>.*?)```",
    re.DOTALL,
)


def follow(environment=None, page="tutorial.md"):
    """Each command, what the page shows for it, and what it printed."""
    for step in STEP.finditer((DOCS / page).read_text(encoding="utf-8")):
        if step["file"]:
            Path(step["file"]).write_text(step["text"])
            continue
        printed = subprocess.check_output(
            step["command"], shell=True, stderr=subprocess.STDOUT, text=True, env=environment
        )
        yield step["command"], step["shown"], printed


if __name__ == "__main__":
    for command, shown, printed in chain(follow(), follow(page="evaluation.md")):
        if shown.split() != printed.split():
            sys.exit(f"{command} printed what the tutorial does not show:\n{printed}")
