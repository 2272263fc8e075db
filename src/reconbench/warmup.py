"""Compile the kernels, so that parallel jobs find them cached: `python -m reconbench.warmup`."""

import reconbench as rb
from reconbench.reconciliation.species import least_duplication_resolved

_GENES = "((a:1[&&NHX:S=A],b:1[&&NHX:S=B])D:1,(c:1[&&NHX:S=C],d:1[&&NHX:S=A])S:1)D;"


def compile_kernels() -> None:
    (genes,), (species,) = rb.parse_trees(_GENES), rb.parse_trees("((A,B),C);")
    for metric in rb.METRICS.values():
        for rooted in (True,) if metric.needs_root else (True, False):
            rb.distance(genes, genes, metric.name, rooted, species_tree=species)
    rb.pairwise([genes] * 20, "rf")
    bare = rb.prune(genes, ["a", "b", "c"]).replace(event=None)
    rb.label_by_overlap(rb.root_at_midpoint(bare))
    labelled = rb.label_by_reconciliation(rb.root_by_duplications(bare, species), species)
    least_duplication_resolved(labelled, species).to_nhx()
    rb.parse_trees("#NEXUS begin trees; tree t = (a,b); end;")
    rb.random_trees(4, seed=0)
    rb.random_reconciliations(species, 2, seed=0)


if __name__ == "__main__":
    compile_kernels()
