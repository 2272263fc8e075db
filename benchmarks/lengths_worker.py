"""On one core: prints our seconds and rapidtrees' from a file's text to its matrix of wrf or kf."""

import os
import sys
from pathlib import Path

import numpy as np
import rapidtrees
from measuring import in_turns, require_close, timed

import reconbench as rb

os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
os.environ["RAYON_NUM_THREADS"] = "1"
text, metric = Path(sys.argv[1]).read_text(), sys.argv[2]
newicks = text.split()
names = [str(number) for number in range(len(newicks))]
peer = getattr(rapidtrees, f"pairwise_{metric}_from_newick_iter")


def ours() -> np.ndarray:
    return rb.pairwise(rb.parse_trees(text), metric, threads=1)


def theirs() -> list[list[float]]:
    return peer(names, iter(newicks), [{}], [0] * len(names))[1]


require_close(ours().ravel(), np.ravel(theirs()), "rapidtrees")
print(*in_turns(3, lambda: timed(ours)[0], lambda: timed(theirs)[0]))
