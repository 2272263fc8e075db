"""Compile the kernels, so that parallel jobs find them cached: `python -m reconbench.warmup`."""

import numpy as np

import reconbench as rb
from reconbench.kernels import use_compiled
from reconbench.reconciliation.parsimony import Costs
from reconbench.reconciliation.reconcile import with_optima
from reconbench.reconciliation.species import least_duplication_resolved
from reconbench.simulate.coalescent import Branch, gene_tree_in

_GENES = "((a:1[&&NHX:S=A],b:1[&&NHX:S=B])D:1,(c:1[&&NHX:S=C],d:1[&&NHX:S=A])S:1)D;"


def compile_kernels() -> None:
    use_compiled()
    (genes,), (species,) = rb.parse_trees(_GENES), rb.parse_trees("((A:1,B:1):1,C:2);")
    for metric in rb.METRICS.values():
        rb.distance(genes, genes, metric.name, species_tree=species)
    for name in ("rf", "wrf", "grf"):
        rb.pairwise([genes] * 20, name, rooted=False)
    smaller = rb.prune(genes, ["a", "b", "c"])
    rb.paired([genes, smaller], [genes, smaller])
    bare = smaller.replace(event=None)
    rb.label_by_overlap(rb.root_at_midpoint(bare))
    labelled = rb.label_by_reconciliation(rb.root_by_duplications(bare, species), species)
    least_duplication_resolved(labelled, species).to_nhx()
    with_optima(rb.reconcile(bare, species, "dtl", correct=0), bare, "dtl", Costs())
    rb.parse_trees("#NEXUS begin trees; tree t = (a,b); end;")
    rb.random_trees(4, seed=0)
    locus_tree = [Branch((), 1.0, 1.0, "a"), Branch((), 1.0, 1.0, "b"), Branch((0, 1), 1.0, 1.0)]
    gene_tree_in(locus_tree, 1.0, 1.0, np.random.default_rng(0))
    rb.random_reconciliations(species, 2, seed=0)


if __name__ == "__main__":
    compile_kernels()
