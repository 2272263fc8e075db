"""The field's standard distances against their best implementations, on one thread each."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from itertools import product
from math import comb
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import tqdist
from measuring import HERE, Result, in_turns, require_close, run_python, timed
from peers import similar_trees, with_lengths

import reconbench as rb
from reconbench.trees.rooting import unrooted


def _has_treedist() -> bool:
    check = ["Rscript", "-e", 'stopifnot(packageVersion("TreeDist") >= "2.13")']
    return (
        bool(shutil.which("Rscript")) and not subprocess.run(check, capture_output=True).returncode
    )


def _treedist(text: str, metric: str) -> tuple[float, np.ndarray]:
    with TemporaryDirectory() as folder:
        trees, output = Path(folder, "trees"), Path(folder, "output")
        trees.write_text(text)
        command = ["Rscript", HERE / "treedist.R", trees, output, metric, "3"]
        seconds = subprocess.check_output(command, env=os.environ | {"OMP_NUM_THREADS": "1"})
        return float(seconds), np.fromfile(output)


def _all_pairs(text: str, metric: str) -> tuple[float, np.ndarray]:
    """The median time on newly parsed trees, and the values above the diagonal."""
    runs = [timed(rb.pairwise, rb.parse_trees(text), metric, threads=1) for _ in range(3)]
    seconds, matrix = sorted(runs, key=lambda run: run[0])[1]
    return seconds, matrix[np.triu_indices(len(matrix), 1)]


def matching() -> Iterator[Result]:
    if not _has_treedist():
        print("TreeDist is left out: it needs R, and TreeDist 2.13 or later.", file=sys.stderr)
        return
    for (count, leaves), kind in product(((200, 100), (30, 500)), ("unrelated", "similar")):
        rng = np.random.default_rng(1)
        trees = (
            similar_trees(leaves, count, rng)
            if kind == "similar"
            else rb.random_trees(leaves, count, seed=rng)
        )
        text = "".join(f"{unrooted(tree).to_newick()}\n" for tree in trees)
        for metric in ("cid", "pid", "ms"):
            (ours, values), (theirs, expected) = _all_pairs(text, metric), _treedist(text, metric)
            require_close(values, expected, "TreeDist")
            work = f"`{metric}`, {count} {kind} trees of {leaves} leaves, a pair"
            yield Result(work, "TreeDist", ours / len(values), theirs / len(values), 2)


def quartets() -> Iterator[Result]:
    """tqdist takes one pair at a time, so it does 199 of them."""
    for metric, size in (("quartet", 4), ("triplet", 3)):
        peer = getattr(tqdist, f"{metric}_distance")
        first, *others = (tree.to_newick() for tree in rb.random_trees(100, 200, seed=1))
        theirs, shares = timed(lambda: [peer(first, other) for other in others])  # noqa: B023
        ours, values = _all_pairs("".join([first, *others]), metric)
        require_close(values[: len(others)], np.array(shares) * comb(100, size), "tqdist")
        work = f"`{metric}`, 200 trees of 100 leaves, a pair"
        yield Result(work, "tqdist", ours / len(values), theirs / len(others), 50)
        yield from _large_pair(metric, size)


def _large_pair(metric: str, size: int) -> Iterator[Result]:
    texts = [tree.to_newick() for tree in rb.random_trees(5000, 2, seed=1)]
    peer = getattr(tqdist, f"{metric}_distance")

    def ours() -> float:
        return rb.distance(*rb.parse_trees("".join(texts)), metric)

    require_close(ours(), peer(*texts) * comb(5000, size), "tqdist")
    times = in_turns(5, lambda: timed(ours)[0], lambda: timed(peer, *texts)[0])
    yield Result(f"`{metric}`, one pair of 5,000 leaves", "tqdist", *times, 1)
    code = "import sys, reconbench as rb\n"
    code += "rb.distance(*rb.random_trees(int(sys.argv[1]), 2, seed=1), sys.argv[2])"
    added = (
        run_python("-c", code, 5000, metric).megabytes
        - run_python("-c", code, 500, metric).megabytes
    )
    work = f"`{metric}`, its memory beyond that of 500 leaves"
    yield Result(work, "a byte for each two leaves", max(added, 0.1), 25, 0.2, False, "MB")


def lengths() -> Iterator[Result]:
    """Each side runs in a process of its own, since rapidtrees fixes its threads as it starts."""
    rng = np.random.default_rng(1)
    samples = {
        "similar": similar_trees(200, 2000, rng),
        "unrelated": rb.random_trees(200, 2000, seed=rng),
    }
    with TemporaryDirectory() as folder:
        for (kind, trees), metric in product(samples.items(), ("wrf", "kf")):
            Path(folder, "trees").write_text("\n".join(with_lengths(map(unrooted, trees), rng)))
            times = run_python(HERE / "lengths_worker.py", Path(folder, "trees"), metric).output
            work = f"`{metric}`, text to matrix, 2,000 {kind} trees"
            yield Result(work, "rapidtrees", *map(float, times.split()), 1)
