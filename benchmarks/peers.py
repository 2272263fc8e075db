"""reconbench against other programs. Answers are compared before times are."""

import json
import os
import re
import shutil
import statistics
import subprocess
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import dendropy
import numpy as np
import rapidtrees
from measuring import HERE, OUTPUT, Result, in_turns, require_equal, run_python, timed
from pylabeledrf.computeLRF import computeELRF, computeLRF

import reconbench as rb

_PARLE = "parle==0.0.3"


def labelled_newicks(leaves: int, count: int) -> list[str]:
    return [tree.to_newick() for tree in rb.random_trees(leaves, count, duplication=0.3, seed=1)]


def _pylabeledrf(function: Any, newicks: list[str]) -> tuple[float, list[int]]:
    """The median time, and the values, on each tree and the next."""
    runs = []
    for at in range(len(newicks) - 1):
        options = {"taxon_namespace": dendropy.TaxonNamespace(), "rooting": "force-rooted"}
        pair = [
            dendropy.Tree.get(data=text, schema="newick", **options) for text in newicks[at:][:2]
        ]
        runs.append(timed(function, *pair))
    return statistics.median(seconds for seconds, _ in runs), [value for _, value in runs]


def _first_calls(metric: str, newicks: list[str]) -> tuple[float, list[int]]:
    """As above. Each call gets newly parsed trees, so that nothing about them is cached."""
    runs = [
        timed(rb.distance, *rb.parse_trees(newicks[at]), *rb.parse_trees(newicks[at + 1]), metric)
        for at in range(len(newicks) - 1)
    ]
    return statistics.median(seconds for seconds, _ in runs), [value for _, value in runs]


def lrf() -> Iterator[Result]:
    newicks = labelled_newicks(1000, 200)
    theirs, expected = _pylabeledrf(computeLRF, newicks[:21])
    ours, values = _first_calls("lrf", newicks)
    require_equal(values[:20], expected, "pylabeledrf")
    yield Result("LRF, one call, 1,000 leaves", "pylabeledrf", ours, theirs, 500)

    def all_pairs() -> float:
        seconds, matrix = timed(rb.pairwise, rb.parse_trees("".join(newicks)), "lrf", threads=2)
        require_equal(matrix.diagonal(1)[:20].tolist(), expected, "pylabeledrf")
        return seconds / (200 * 199 / 2)

    (ours,) = in_turns(5, all_pairs)
    yield Result("LRF, 200 trees of 1,000 leaves, a pair", "pylabeledrf", ours, theirs, 2000)


def elrf() -> Iterator[Result]:
    """The peer's ELRF can fall below the exact distance, so the values are not compared."""
    newicks = labelled_newicks(182, 200)
    theirs, _ = _pylabeledrf(computeELRF, newicks[:6])
    ours, _ = _first_calls("elrf", newicks)
    yield Result("ELRF, one call, 182 leaves", "pylabeledrf", ours, theirs, 10_000)


def _parle_python() -> Path | None:
    """The Python of an environment that has parle, made if need be."""
    environment = HERE.parent / ".venv-parle"
    python = environment / "bin" / "python"
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    candidates = [
        os.environ.get("PARLE_PYTHON"),
        sys.executable,
        *(shutil.which(f"python3.{minor}") for minor in range(12, 16)),
        *sorted(pyenv.glob("versions/3.*/bin/python")),
    ]
    is_new_enough = ["-c", "import sys; sys.exit(sys.version_info < (3, 12))"]
    for candidate in filter(None, candidates):
        if not subprocess.run([candidate, *is_new_enough], capture_output=True).returncode:
            if not python.exists():
                subprocess.run([candidate, "-m", "venv", environment], check=True)
            subprocess.run([python, "-m", "pip", "install", "--quiet", _PARLE], check=True)
            return python
    return None


def _for_parle(tree: rb.Tree) -> tuple[str, dict[str, str]]:
    """parle wants a name and an event on every node, and the species in a map."""
    names = [name or f"node{node}" for node, name in enumerate(tree.names)]
    events = {name: "SSD"[event] for name, event in zip(names, tree.event, strict=True)}
    plain = rb.Tree.from_parents(tree.parent, names).to_newick()
    text = re.sub(r"[^(),;]+", lambda name: f"{name[0]}[&&NHX:event={events[name[0]]}]", plain)
    return text, dict(zip(names, tree.species, strict=True))


def plr() -> Iterator[Result]:
    python = _parle_python()
    if python is None:
        print(
            "parle is left out: it needs Python 3.12 or later. Set PARLE_PYTHON.", file=sys.stderr
        )
        return
    species = rb.random_species_tree(26, seed=1)
    text = "".join(tree.to_nhx() for tree in rb.random_reconciliations(species, 5, 200, seed=1))
    texts, maps = zip(*map(_for_parle, rb.parse_trees(text)[:21]), strict=True)
    plain_species = rb.Tree.from_parents(species.parent, species.names).to_newick()
    given = OUTPUT / "parle_input.json"
    given.write_text(json.dumps({"species_tree": plain_species, "trees": texts, "maps": maps}))
    theirs = json.loads(run_python(HERE / "parle_worker.py", given, python=python).output)
    given.unlink()

    def all_pairs() -> float:
        options = {"species_tree": species, "alpha": 0.5, "threads": 2}
        seconds, matrix = timed(rb.pairwise, rb.parse_trees(text), "plr", **options)
        require_equal(matrix.diagonal(1)[:20].tolist(), theirs["values"], "parle")
        return seconds / (200 * 199 / 2)

    (ours,) = in_turns(5, all_pairs)
    work = f"PLR, 200 trees of {len(rb.parse_trees(text)[0].leaves)} genes, a pair"
    yield Result(work, "parle", ours, statistics.median(theirs["seconds"]), 2000)


def similar_trees(leaves: int, count: int, rng: np.random.Generator) -> list[rb.Tree]:
    """One tree after 20 random nearest-neighbour interchanges each, as in a posterior sample."""
    (base,) = rb.random_trees(leaves, seed=rng)
    trees = []
    for _ in range(count):
        parent = base.parent.copy()
        for node in rng.choice(np.flatnonzero(~base.is_leaf)[:-1], 20):
            child = rng.choice(np.flatnonzero(parent == node))
            (sibling,) = set(np.flatnonzero(parent == parent[node])) - {node}
            parent[child], parent[sibling] = parent[node], node
        trees.append(rb.Tree.from_parents(parent, base.names))
    return trees


def with_lengths(trees: Iterable[rb.Tree], rng: np.random.Generator) -> list[str]:
    lengths = (
        (tree, np.append(rng.random(len(tree.parent) - 1).round(6), np.nan)) for tree in trees
    )
    return [tree.replace(length=length).to_newick() for tree, length in lengths]


def _against_rapidtrees(kind: str, newicks: list[str]) -> Result:
    names, text = [str(number) for number in range(len(newicks))], "\n".join(newicks)

    def ours() -> Any:
        return rb.pairwise(rb.parse_trees(text), "rf", rooted=False, threads=2)

    def theirs() -> Any:
        return rapidtrees.pairwise_rf_from_newick_iter(names, iter(newicks), [{}], [0] * len(names))

    require_equal(ours().astype(np.uint32).tobytes(), bytes(theirs()[1]), "rapidtrees")
    times = in_turns(11, lambda: timed(ours)[0], lambda: timed(theirs)[0])
    return Result(f"RF, text to matrix, 2,000 {kind}", "rapidtrees", *times, 2)


def rf() -> Iterator[Result]:
    rng = np.random.default_rng(1)
    samples = {
        "similar": similar_trees(200, 2000, rng),
        "unrelated": rb.random_trees(200, 2000, seed=rng),
    }
    for kind, trees in samples.items():
        yield _against_rapidtrees(f"{kind} trees", [tree.to_newick() for tree in trees])
        yield _against_rapidtrees(f"{kind} trees with lengths", with_lengths(trees, rng))
