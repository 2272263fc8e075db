"""Interpreted and compiled, a kernel is the same function, and gives the same answers."""

import os
import random
import subprocess
import sys

import numpy as np
import pytest
from fuzz import mangled
from samples import genes, random_tree, species_tree

import reconbench as rb
from reconbench.base import kernels
from reconbench.base.bundle import workflow_root


@pytest.fixture
def both_ways(monkeypatch):
    def run(work):
        found = []
        for way in ("interpreted", "compiled"):
            monkeypatch.setattr(kernels.mode, "fixed", way)
            monkeypatch.setattr(kernels.mode, "compiled", way == "compiled")
            found.append(work())
        return found

    return run


@pytest.mark.parametrize("metric", rb.METRICS.values(), ids=list(rb.METRICS))
def test_every_metric(metric, both_ways):
    rng, species = random.Random(0), species_tree()
    sizes = (
        [1, 2, 3, 5]
        if metric.cost == "exponential"
        else [1, 2, 3, 7, 9 if "search" in metric.cost else 30]
    )
    texts = ["".join(random_tree(rng, genes(size)).to_nhx() for _ in range(3)) for size in sizes]

    def work():
        values = []
        for trees in map(rb.parse_trees, texts):
            if metric.parameter == "match" or metric.name.startswith(("presence_", "copy_")):
                trees = [rb.reconcile(one, species, "dtl", correct=0) for one in trees]
            for rooted in {True, metric.needs_root}:
                values.append(
                    rb.pairwise(trees, metric.name, rooted, species_tree=species, lam=0.5)
                )
        return values

    np.testing.assert_allclose(*both_ways(work), rtol=1e-12)


def test_indexes_batches_rooting_and_generators(both_ways):
    def work():
        trees = rb.random_reconciliations(species_tree(), (1, 2), 18, seed=1)
        trees = [one.replace(length=np.arange(len(one.parent)) / 4) for one in trees]
        pruned = [rb.prune(one, one.leaf_names[1:]) for one in trees[:5]]
        bare = trees[0].replace(event=None, declared_rooted=False)
        changed = [rb.root_at_midpoint(bare), *rb.random_trees(9, 2, seed=1)]
        changed += [rb.reconcile(bare, species_tree(), model) for model in ("dl", "dtl")]
        matrices = [rb.pairwise(trees, name) for name in ("rf", "wrf")]
        matrices.append(rb.pairwise(pruned, "lrf", common_leaves=True))
        return [one.to_nhx() for one in changed], [matrix.tolist() for matrix in matrices]

    interpreted, compiled = both_ways(work)
    assert interpreted == compiled


def test_reading_mangled_files(both_ways):
    def work():
        found = []
        for seed in range(400):
            try:
                trees = rb.parse_trees(mangled(random.Random(seed)).decode(errors="replace"))
                found.append([one.to_nhx() for one in trees])
            except rb.InputError as error:
                found.append(str(error))
        return found

    interpreted, compiled = both_ways(work)
    assert interpreted == compiled


def python(code, **environment):
    environment = os.environ | {"RECONBENCH_KERNELS": ""} | environment
    return subprocess.run(
        [sys.executable, "-c", code], env=environment, capture_output=True, text=True
    )


@pytest.mark.parametrize(("leaves", "loaded"), [(30, False), (3000, True)])
def test_only_large_input_loads_numba(leaves, loaded):
    text = f"({','.join(f'g{n}' for n in range(leaves))})S;" * 2
    code = f"import sys, reconbench as rb; trees = rb.parse_trees({text!r})\n"
    code += "print(rb.distance(*trees, 'lrf'), 'numba' in sys.modules)"
    assert python(code).stdout.split() == ["0", str(loaded)]


def test_a_kernel_is_compiled_only_once_that_pays_and_says_so_once(tmp_path):
    def depths(nodes):
        code = "import numpy; from reconbench.trees.shape import *; "
        code += f"print(depths(numpy.full({nodes}, {nodes - 1}))[0])"
        done = python(code, NUMBA_CACHE_DIR=str(tmp_path))
        assert done.stdout == "1\n"
        return done.stderr.count("is compiling")

    assert [depths(9999), depths(10**6), depths(10**6)] == [0, 1, 0]


def test_the_first_score_after_an_installation_compiles_nothing(tmp_path):
    trees = workflow_root() / "resources" / "example" / "trees"
    code = f"import os, reconbench as rb; os.chdir({str(trees)!r})\n"
    code += "print(len(rb.score('truth', {'a': 'fasttree'}, species_tree='species.nwk')))"
    assert python(code, NUMBA_CACHE_DIR=str(tmp_path)).stdout == "3\n"
    assert not list(tmp_path.rglob("*.nbc"))


def test_time_spent_waiting_for_a_core_is_no_reason_to_compile():
    code = "import sys, time; from reconbench.base.kernels import kernel\n"
    code += "waiting = kernel(lambda: time.sleep(0.3))\n"
    code += "[waiting() for _ in range(3)]; print('numba' in sys.modules)"
    assert python(code).stdout == "False\n"


CHANGES_IN_NUMBA = {
    "module": "import numba.cpython.unsafe.numbers as n; del n.leading_zeros",
    "option": "import numba.core.cpu as c; del c._options_mixin._nrt",
    "attribute": "import reconbench.base.kernels as k; del k._Kernel._numba_type_",
    "event": "import numba.core.event as e; e.Event.data = {}",
}


@pytest.mark.parametrize("change", CHANGES_IN_NUMBA.values(), ids=list(CHANGES_IN_NUMBA))
def test_kernels_are_interpreted_if_numba_changes_a_private_name(change, tmp_path):
    (tmp_path / "mine.py").write_text(
        "from reconbench.base.kernels import kernel, step, use_compiled\n"
        "inner = step(lambda x: x + 1)\nouter = kernel(lambda x: inner(x))\n"
        "outer._function.__module__ = 'reconbench.base.kernels'\nuse_compiled()\n"
    )
    code = f"import sys; sys.path.append({str(tmp_path)!r}); {change}\n"
    done = python(f"{code}from mine import outer; print(outer(1), outer(2))")
    assert done.stdout == "2 3\n" and done.stderr.count("Numba cannot compile") == 1, done.stderr


def test_the_warm_up_says_that_numba_fails_and_marks_nothing_as_compiled(tmp_path):
    code = f"{CHANGES_IN_NUMBA['option']}; import reconbench.warmup as w; w.compile_kernels(2)"
    done = python(code, NUMBA_CACHE_DIR=str(tmp_path))
    assert done.returncode == 0 and done.stderr.count("Numba cannot compile") == 1, done.stderr
    assert not list(tmp_path.rglob("*mark_all_compiled*"))


def test_a_kernels_own_error_is_not_taken_for_a_failure_of_numba():
    code = "from reconbench.base.kernels import kernel, use_compiled; use_compiled()\n"
    said = python(f"{code}kernel(lambda x: 1 // x)(0)").stderr
    assert "ZeroDivisionError" in said and "cannot compile" not in said
