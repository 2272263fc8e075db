"""reconbench against itself: larger trees, more threads and more pairs."""

import os
import statistics
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from measuring import HERE, Result, in_turns, run_python, timed
from peers import labelled_newicks

import reconbench as rb


def _large_nhx(shape: str, leaves: int, species: tuple[str, ...], rng: np.random.Generator) -> str:
    """Shuffled leaves, with their species, and random events."""
    parts = [
        f"gene{gene}:0.1[&&NHX:S={species[gene % len(species)]}]"
        for gene in rng.permutation(leaves).tolist()
    ]
    ends = (f"):0.1[&&NHX:D={event}]" for event in rng.choice(["Y", "N"], leaves).tolist())
    if shape == "ladder":
        return "(" * (leaves - 1) + parts[0] + "".join(f",{x}{next(ends)}" for x in parts[1:]) + ";"
    while len(parts) > 1:
        joined = [f"({x},{y}{next(ends)}" for x, y in zip(parts[::2], parts[1::2], strict=False)]
        parts = joined + parts[2 * len(joined) :]
    return parts[0] + ";"


def million() -> Iterator[Result]:
    rng, species = np.random.default_rng(1), rb.random_species_tree(100, seed=1)
    largest = 0.0
    with TemporaryDirectory() as temporary:
        folder = Path(temporary)
        (folder / "species").write_text(species.to_newick())
        for shape in ("balanced", "ladder"):
            files = {n: [folder / f"a{n}", folder / f"b{n}"] for n in (1_000_000, 100_000)}
            for leaves, paths in files.items():
                for path in paths:
                    path.write_text(_large_nhx(shape, leaves, species.leaf_names, rng))
            for metric in ("rf", "lrf", "elrf", "plr", "grf"):
                medians = []
                for paths in files.values():
                    arguments = HERE / "from_files.py", metric, *paths, folder / "species"
                    runs = [run_python(*arguments) for _ in range(3)]
                    medians.append(statistics.median(float(run.output) for run in runs))
                    largest = max(largest, *(run.megabytes for run in runs))
                work = f"{metric.upper()}, a million leaves, {shape}"
                yield Result(work, "100,000 leaves", *medians, 15, is_speedup=False)
    yield Result("Peak memory of any of those", "1 GB", largest, 1000, 1, False, "MB")


def threads() -> Iterator[Result]:
    trees = rb.parse_trees("".join(labelled_newicks(1000, 400)))
    two, one = in_turns(
        5, *(lambda n=n: timed(rb.pairwise, trees, "lrf", threads=n)[0] for n in (2, 1))
    )
    yield Result("LRF, 400 trees of 1,000 leaves, 2 threads", "1 thread", two, one, 1.7)


def streaming() -> Iterator[Result]:
    """Memory beyond what a thousand pairs take, against 8 bytes for each value."""
    megabytes = []
    with TemporaryDirectory() as temporary:
        for count in (46, 4473):  # a thousand pairs, and ten million
            path = Path(temporary, "trees")
            path.write_text("".join(labelled_newicks(10, count)))
            arguments = "compare", path, "--metric", "rf", "--output", os.devnull
            megabytes.append(
                run_python("-m", "reconbench", *arguments, RECONBENCH_KERNELS="compiled").megabytes
            )
    work = "compare, added memory for ten million pairs"
    yield Result(work, "their numbers", megabytes[1] - megabytes[0], 80, 1, False, "MB")
