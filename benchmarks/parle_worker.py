"""Runs under parle's Python: times it on the pairs in a JSON file, and prints times and values."""

import json
import sys
import time
from pathlib import Path

from parle.plr import compute_S_matrix, plr_disimilarity_raw
from revolutionhtl.nhx_tools import read_nhx

given = json.loads(Path(sys.argv[1]).read_text())
paths = compute_S_matrix(read_nhx(given["species_tree"]))
trees, maps = [read_nhx(text) for text in given["trees"]], given["maps"]
seconds, values = [], []
for a in range(len(trees) - 1):
    start = time.perf_counter()
    value = plr_disimilarity_raw(trees[a], trees[a + 1], maps[a], maps[a + 1], paths, 0.5)
    seconds.append(time.perf_counter() - start)
    values.append(float(value))
print(json.dumps({"seconds": seconds, "values": values}))
