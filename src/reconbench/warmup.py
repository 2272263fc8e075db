"""Compile all the kernels ahead of their use: `python -m reconbench.warmup`."""

import io
from collections.abc import Callable
from contextlib import redirect_stderr
from functools import partial

import numpy as np

import reconbench as rb
from reconbench.base.errors import collected_notices
from reconbench.base.kernels import (
    announce_compiling,
    give_up_compiling,
    is_compiling_needed,
    mark_all_compiled,
    mode,
    use_compiled,
)
from reconbench.parallel.snakemake_jobs import end_with_snakemake
from reconbench.parallel.threads import usable_cores
from reconbench.parallel.workers import in_workers
from reconbench.reconciliation.parsimony import Costs
from reconbench.reconciliation.reconcile import with_optima
from reconbench.reconciliation.species import least_duplication_resolved
from reconbench.reconciliation.species_tree import species_index
from reconbench.reconciliation.tally import MeanEvents
from reconbench.simulate.coalescent import Branch, gene_tree_in
from reconbench.trees.keys import clade_keys, split_keys
from reconbench.trees.names import Names
from reconbench.trees.stack import Stack

_GENES = "((a:1[&&NHX:S=A],b:1[&&NHX:S=B])D:1,(c:1[&&NHX:S=C],d:1[&&NHX:S=A])S:1)D;"
_SPECIES = "((A:1,B:1):1,C:2);"
_MOST_PROCESSES = 4


def _trees() -> tuple[rb.Tree, rb.Tree]:
    return rb.parse_trees(_GENES)[0], rb.parse_trees(_SPECIES)[0]


def _smallest_kernels() -> None:
    tree = rb.Tree.from_parents([-1, 0, 0, 0], ["", "a", "b", "c"], length=[0, 1, 1, 1])
    rb.prune(tree, ["a", "b"]).to_nhx()


def _reading() -> None:
    genes, species = _trees()
    Stack([genes]).match_leaves(Stack([genes]))
    genes.names.digests()
    split_keys(genes)
    clade_keys(genes)
    Names.joined([genes.names, Names.of(["a" * 10**5])])
    species_index(species).lca(0, 1)
    genes.describe(int(genes.depth.argmax()))
    genes.to_nhx()
    rb.parse_trees("<phyloxml><phylogeny><clade><name>a</name></clade></phylogeny></phyloxml>")
    rb.parse_trees("#NEXUS begin trees; translate 1 a, 2 b; tree t = (1,2); end;")


def _laying_out() -> None:
    tree = rb.Tree.from_parents([-1, 0, 0, 0], ["", "a", "b", "c"])
    rb.distance(tree, tree)


def _one_metric(name: str) -> None:
    genes, species = _trees()
    rb.distance(genes, genes, name, species_tree=species)


def _other_metrics() -> None:
    for metric in rb.METRICS.values():
        if not metric.function.startswith(("quartets.", "matching.")):
            _one_metric(metric.name)
    genes, species = _trees()
    for name in ("rf", "wrf", "grf"):
        rb.pairwise([genes] * 20, name, rooted=False)
    smaller = rb.prune(genes, ["a", "b", "c"])
    rb.paired([genes, smaller], [genes, smaller])
    MeanEvents([[genes]], species).by_branch()


def _reconciling() -> None:
    genes, species = _trees()
    bare = genes.replace(event=None, declared_rooted=False)
    rb.reconcile(rb.parse_trees("((A_1,B_1)0.1,C_1);")[0], species, correct=0.5)
    with_optima(rb.reconcile(bare, species, "dtl", correct=0), bare, "dtl", Costs())
    rb.root_by_duplications(rb.parse_trees("(A_1,A_2,A_3);")[0], species)  # whose roots tie
    rb.label_by_overlap(rb.root_at_midpoint(bare))
    least_duplication_resolved(rb.reconcile(bare, species), species)


def _simulating() -> None:
    rb.random_trees(4, seed=0)
    locus_tree = [Branch((), 1.0, 1.0, "a"), Branch((), 1.0, 1.0, "b"), Branch((0, 1), 1.0, 1.0)]
    gene_tree_in(locus_tree, 1.0, 1.0, np.random.default_rng(0))
    rb.random_reconciliations(_trees()[1], 2, seed=0)


# The parts of one stage have few kernels in common, so they can be compiled side by side.
_STAGES: tuple[list[Callable[[], None]], ...] = (
    [_smallest_kernels],
    [_reading, _laying_out],
    [
        _other_metrics,
        _reconciling,
        partial(_one_metric, "cid"),
        _simulating,
        partial(_one_metric, "quartet"),
    ],
)


def _compile(part: Callable[[], None]) -> str:
    """Return why Numba failed, or "" if it did not."""
    use_compiled()
    with redirect_stderr(io.StringIO()), collected_notices():
        part()
    return mode.failure


def compile_kernels(processes: int = 1) -> None:
    """It returns at once if they are compiled already."""
    if not is_compiling_needed():
        return
    use_compiled()
    announce_compiling()
    for stage in _STAGES:
        for failure in in_workers(_compile, stage, processes):
            if failure:
                give_up_compiling(failure)
                return
    mark_all_compiled()


if __name__ == "__main__":
    end_with_snakemake()
    compile_kernels(min(usable_cores(), _MOST_PROCESSES))
