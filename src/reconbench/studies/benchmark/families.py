"""Simulated or given families, checked and written in one form that every method can read."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from reconbench.errors import InputError, notice, some_of
from reconbench.formats import read_species_tree, read_trees
from reconbench.formats.fasta import read_fasta
from reconbench.formats.maps import read_map
from reconbench.formats.rows import write_rows
from reconbench.methods.sequences import safe_names, to_fasta
from reconbench.pipeline.jobs import seed_for
from reconbench.reconciliation.labelling import rooted_and_labelled
from reconbench.reconciliation.placing import in_species_tree
from reconbench.reconciliation.species import assign_species, species_index
from reconbench.scoring.leaves import leaf_difference
from reconbench.studies.taxon_sampling.design import family_names
from reconbench.trees.names import Names
from reconbench.trees.tree import Tree

MIN_GENES = 3

_PLAIN_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,29}")


class _Family(NamedTuple):
    name: str
    reference: Tree | None
    sequences: dict[str, str]
    alignment: dict[str, str]


def prepare(sources: Mapping[str, Any], seed: int, folder: Path) -> None:
    """Write families.tsv and species_tree.nwk, and in families/ a folder for each family."""
    species_tree, families = (
        _given(**sources) if "files" in sources else _simulated(seed, **sources)
    )
    species_tree = _with_inner_names(species_tree)
    (folder / "families").mkdir(parents=True, exist_ok=True)
    (folder / "species_tree.nwk").write_text(species_tree.to_newick() + "\n", encoding="utf-8")
    rows = []
    for number, family in enumerate(families, 1):
        reference, short = family.reference, f"F{number:04}"
        genes = len(reference.leaves) if reference else 0
        status = "included" if genes >= MIN_GENES else "too_few_genes" if genes else "extinct"
        rooting = "" if reference is None else "rooted" if reference.rooted else "unrooted"
        rows.append((family.name, short, genes, rooting, status))
        if reference and status == "included":
            reference = rooted_and_labelled(in_species_tree(reference, species_tree), species_tree)
            _write(family, reference, folder / "families" / short)
    write_rows(folder / "families.tsv", ("family", "folder", "genes", "rooting", "status"), rows)
    if left_out := [name for name, *_, status in rows if status != "included"]:
        notice(f"benchmark: left out {some_of(left_out)}, with fewer than {MIN_GENES} genes.")


def _simulated(
    seed: int, species: int, families: int, simulation: Mapping[str, Any]
) -> tuple[Tree, Iterator[_Family]]:
    from reconbench.simulate.families import FamilySimulator, Model

    simulator = FamilySimulator(species, Model(**simulation), seed_for(seed, "benchmark"))
    return simulator.species_tree, (
        _Family(name, *simulator.family(seed_for(seed, "benchmark", name)), {})
        for name in family_names(families)
    )


def _given(
    species_tree: str, files: Mapping[str, Mapping[str, str]]
) -> tuple[Tree, Iterator[_Family]]:
    tree = read_species_tree(species_tree)
    if not tree.rooted:
        notice(f"{species_tree}: the species tree looks unrooted; its root was taken as written.")
    families = (_read_family(name, row) for name, row in files.items())
    return tree, families


def _read_family(name: str, files: Mapping[str, str]) -> _Family:
    reference, *others = read_trees(files["reference_tree"])
    if others:
        raise InputError(f"{reference.source}: holds {len(others) + 1} trees. Give one reference.")
    if reference.repeated_leaves:
        raise InputError(
            f"{reference.place}: has {some_of(reference.repeated_leaves)} more than once. Give "
            "each gene one leaf."
        )
    if "map" in files:
        reference = assign_species(reference, read_map(files["map"]))
    read = {}
    for column in ("sequences", "alignment"):
        if column in files:
            read[column] = read_fasta(files[column], aligned=column == "alignment")
            if difference := leaf_difference(list(read[column]), reference.leaf_names):
                raise InputError(
                    f"{files[column]}: {difference}, against {reference.source}. Give the same "
                    "genes in both."
                )
    alignment = read.get("alignment", {})
    ungapped = {gene: row.replace("-", "") for gene, row in alignment.items()}
    return _Family(name, reference, read.get("sequences", ungapped), alignment)


def _with_inner_names(species_tree: Tree) -> Tree:
    """Every node gets a name of its own, by which a method can place a gene there."""
    usable = species_index(species_tree).names
    names = [
        name if usable[node] else f"node_{node}" for node, name in enumerate(species_tree.names)
    ]
    return species_tree.replace(names=Names.of(names), event=None, declared_rooted=True)


def _write(family: _Family, reference: Tree, folder: Path) -> None:
    """Methods see the genes' own names only if all are plain. names.tsv says which they see."""
    folder.mkdir()
    species_of = dict(
        zip(reference.leaf_names, reference.species.take(reference.leaves), strict=True)
    )
    genes = dict.fromkeys(sorted(species_of), "")
    plain = all(map(_PLAIN_NAME.fullmatch, genes))
    real_name = {gene: gene for gene in genes} if plain else safe_names(genes)
    write_rows(folder / "names.tsv", ("shown", "gene"), real_name.items())
    texts = {
        "reference.nhx": reference.to_nhx() + "\n",
        "map.tsv": "".join(f"{shown}\t{species_of[gene]}\n" for shown, gene in real_name.items()),
    }
    for name, rows in (("sequences", family.sequences), ("alignment", family.alignment)):
        if rows:
            texts[f"{name}.fasta"] = to_fasta(
                {shown: rows[gene] for shown, gene in real_name.items()}
            )
    for name, text in texts.items():
        (folder / name).write_text(text, encoding="utf-8")
