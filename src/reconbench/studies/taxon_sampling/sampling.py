"""Nested samples of species, the families that can be scored, and their batches."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from reconbench.errors import notice
from reconbench.methods.sequences import from_fasta
from reconbench.pipeline.jobs import balanced_batches, seed_for
from reconbench.studies.taxon_sampling.design import MIN_FOCAL_GENES, family_names

Samples = Mapping[int, set[str]]

INCLUDED, EXTINCT, TOO_SMALL = "included", "extinct", "too_few_focal_genes"

# Aligning is quadratic in the genes and building the tree about linear; they cost the same here.
_BREAK_EVEN_GENES = 100


class FamilyCount(NamedTuple):
    """A row of families.tsv."""

    family: str
    genes: int
    focal_genes: int
    status: str


def draw_samples(species: Sequence[str], sizes: Iterable[int], seed: int) -> dict[int, set[str]]:
    """Each sample holds all the smaller ones."""
    order = np.random.default_rng(seed_for(seed, "samples")).permutation(len(species))
    return {size: {species[index] for index in order[:size]} for size in sorted(sizes)}


def genes_in(sample: set[str], genes: Iterable[str]) -> list[str]:
    return [gene for gene in genes if gene.partition("_")[0] in sample]


def survey_families(
    folder: Path, count: int, samples: Samples, batches: Sequence[str]
) -> tuple[list[FamilyCount], list[tuple[str, str]]]:
    """Every family's size and status, and (batch, family) for those that are included."""
    counts, costs = [], {}
    for family in family_names(count):
        path = folder / f"{family}.fasta"
        genes = from_fasta(path.read_text()) if path.exists() else {}
        sizes = [len(genes_in(sample, genes)) for sample in samples.values()]
        status = INCLUDED if sizes[0] >= MIN_FOCAL_GENES else TOO_SMALL if genes else EXTINCT
        counts.append(FamilyCount(family, len(genes), sizes[0], status))
        if status == INCLUDED:
            costs[family] = sum(size + size**2 / _BREAK_EVEN_GENES for size in sizes)
    if len(costs) < count:
        notice(f"taxon_sampling: {describe_statuses(row.status for row in counts)}")
    dealt = zip(batches, balanced_batches(costs, len(batches)), strict=True)
    return counts, [(batch, family) for batch, families in dealt for family in families]


def describe_statuses(statuses: Iterable[str]) -> str:
    tally = Counter(statuses)
    return (
        f"{tally[INCLUDED]} of {tally.total()} families are scored; {tally[EXTINCT]} died out and "
        f"{tally[TOO_SMALL]} had fewer than {MIN_FOCAL_GENES} focal genes (see families.tsv)."
    )
