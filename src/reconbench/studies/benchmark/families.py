"""Simulated or given families, checked and written in one form that every method can read."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import NamedTuple

from reconbench.base.errors import InputError, Notice, collected_notices, repeat
from reconbench.base.seeds import seed_for
from reconbench.families.family import Family
from reconbench.families.reader import FamilyReader
from reconbench.families.repeats import FamilyKey
from reconbench.families.sources import Splitting
from reconbench.families.stored import run_folder
from reconbench.families.stored.run_folder import GENE_TREE, GENES, REFERENCE, SALT
from reconbench.formats.fasta import read_fasta, to_fasta
from reconbench.formats.records import write_records
from reconbench.formats.rows import write_rows
from reconbench.methods.aliases import Aliases
from reconbench.methods.programs import TRUE_ALIGNMENT
from reconbench.pipeline.families import WRONG_SPECIES_TREE
from reconbench.scoring.attempts import Attempt, attempt
from reconbench.scoring.chosen_metrics import Needs
from reconbench.scoring.references import (
    Reference,
    Truth,
    checked_families,
    leaf_difference,
    only_tree,
    star_of,
)
from reconbench.scoring.rows import EXTINCT, FamilyRow
from reconbench.scoring.species_trees import load_species_tree
from reconbench.studies.benchmark.blinding import salt_for
from reconbench.studies.benchmark.folders import KEYS
from reconbench.studies.benchmark.own_families import OwnFamily
from reconbench.studies.benchmark.scenarios import Scenario
from reconbench.trees.tree import Tree


@dataclass(frozen=True)
class Batch:
    """The families of one job. They are simulated under a `scenario`, or are the user's `own`."""

    folders: Mapping[str, str]  # the name of each family's folder
    scenario: Scenario | None = None
    own: Mapping[str, OwnFamily] = field(default_factory=dict)
    needs: Needs = Needs()  # noqa: RUF009, as it is immutable
    blind: bool = True  # whether `own` families with a true tree have their names hidden


class FamilyData(NamedTuple):
    tree: Tree | None  # None if the family died out
    sequences: dict[str, str]
    alignment: dict[str, str]
    species_tree: Tree | None
    true_alignment: Mapping[str, str] = {}
    wrong_species_tree: Tree | None = None
    gene_tree: Tree | None = None  # only if `tree` is a locus tree
    is_known: bool = True  # if False, `tree` is not the true tree and only names the genes


def _row(batch: Batch, name: str) -> FamilyRow:
    row = FamilyRow(name, batch.folders[name])
    if scenario := batch.scenario:
        return row._replace(
            replicate=scenario.replicate, factor=scenario.factor, level=scenario.level
        )
    return row._replace(replicate=batch.own[name].replicate)


def prepare(batch: Batch, seed: int, folder: Path) -> None:
    """Write a batch's families.tsv, and in families/ a folder for each family that can be used."""
    simulated = simulator(batch.scenario, seed) if batch.scenario else None
    load = cache(_species_tree)
    reader = FamilyReader()

    def data_of(name: str) -> FamilyData:
        if simulated:
            return simulated(name)
        family = _given(batch.own[name], load, reader)
        return _blinded(name, family) if batch.blind else family

    (folder / "families").mkdir(parents=True, exist_ok=True)
    rows = []
    keys: list[FamilyKey] = []
    for name in batch.folders:
        read = attempt(data_of, name)
        rows.append(_prepared(_row(batch, name), read, batch.needs, folder / "families"))
        if not simulated and read.result and read.result.tree:
            keys += reader.keys([Family(name, (read.result.tree,))], [batch.own[name].reference])
    write_records(folder / "families.tsv", FamilyRow, rows)
    write_records(folder / KEYS, FamilyKey, keys)


def _prepared(row: FamilyRow, read: Attempt[FamilyData], needs: Needs, folder: Path) -> FamilyRow:
    family = read.result
    truth = None
    if family is not None:
        if family.tree is None:
            return row._replace(status=EXTINCT)
        truth = Truth(family.tree, family.species_tree, family.gene_tree, family.is_known)
    ((row, reference),) = checked_families([row], [Attempt(truth, read.notices, read.error)], needs)
    if family and reference:
        _write(family, reference, folder / row.folder)
    return row


def simulator(scenario: Scenario, seed: int) -> Callable[[str], FamilyData]:
    """Return a function that simulates the family with a given name.

    All scenarios use the same seeds, so that they differ only in their factor.
    """
    from reconbench.simulate.blinding import Blinding
    from reconbench.simulate.families import FamilySimulator
    from reconbench.simulate.species_trees import wrong_species_tree

    own_seed = seed_for(seed, "benchmark", *filter(None, [scenario.tag]))
    source = FamilySimulator(scenario.species, scenario.simulation, own_seed)
    blinding = Blinding(source.species_tree, seed_for(own_seed, "names"))
    error = scenario.species_tree_error
    wrong = wrong_species_tree(blinding.species_tree, error, seed=own_seed) if error else None

    def family(name: str) -> FamilyData:
        name = scenario.tag + name.removeprefix(scenario.prefix)
        drawn = source.family(seed_for(seed, "benchmark", name))
        tree, sequences, alignment, gene_tree = blinding.family(
            drawn, seed_for(seed, "names", name)
        )
        return FamilyData(
            tree=tree,
            species_tree=blinding.species_tree,
            gene_tree=gene_tree,
            sequences=sequences,
            alignment={},
            true_alignment=alignment(),
            wrong_species_tree=wrong,
        )

    return family


def _species_tree(path: str) -> tuple[Tree, Sequence[Notice]]:
    with collected_notices() as notices:
        return load_species_tree(path), notices


def _genes_of(own: OwnFamily, reader: FamilyReader) -> Tree:
    """For a family with no true tree, return any tree that has its genes and their species."""
    if fasta := own.sequences or own.alignment:
        star = star_of(list(read_fasta(fasta)), source=fasta)
        return reader.annotator.annotated([star], own.reference)[0]
    if not own.any_tree:
        raise InputError("the family has neither sequences nor a tree.")
    source = own.reference._replace(files=(own.any_tree,), splitting=Splitting.ONE_FAMILY)
    return reader.family(source).trees[0]


def _given(
    own: OwnFamily, load: Callable[[str], tuple[Tree, Sequence[Notice]]], reader: FamilyReader
) -> FamilyData:
    species_tree = None
    if own.species_tree:
        species_tree, notices = load(own.species_tree)
        for given in notices:  # they concern each family that has this tree
            repeat(given)
    is_known = bool(own.reference.files)
    gene_tree = None
    if is_known:
        family = reader.family(own.reference)
        tree, gene_tree = only_tree(family), family.gene_tree
    else:
        tree = _genes_of(own, reader)

    def read(path: str, *, aligned: bool) -> dict[str, str]:
        if not path:
            return {}
        rows = read_fasta(path, aligned)
        if own.reference.conventions.program == run_folder.PROGRAM:
            rows = run_folder.with_real_names(rows, Path(path).parent)
        if difference := leaf_difference(list(rows), tree.leaf_names):
            raise InputError(
                f"the file {difference}, compared with {tree.source}.",
                "Give the same genes in both.",
                place=path,
            )
        return rows

    sequences = read(own.sequences, aligned=False)
    alignment = read(own.alignment, aligned=True)
    ungapped = {gene: row.replace("-", "") for gene, row in alignment.items()}
    return FamilyData(
        tree=tree,
        species_tree=species_tree,
        gene_tree=gene_tree,
        is_known=is_known,
        sequences=sequences or ungapped,
        alignment=alignment,
        true_alignment=read(own.true_alignment, aligned=True),
        wrong_species_tree=load(own.wrong_species_tree)[0] if own.wrong_species_tree else None,
    )


def _blinded(name: str, family: FamilyData) -> FamilyData:
    if family.tree is None or not family.is_known:
        return family
    salt = salt_for(name, family.tree, family.sequences.values())
    return family._replace(tree=family.tree.replace(salt=salt))


def _write(family: FamilyData, reference: Reference, folder: Path) -> None:
    """Methods may see the genes under other names, which names.tsv gives."""
    folder.mkdir()
    tree = reference.tree
    species_of = dict(zip(tree.leaf_names, tree.species.take(tree.leaves), strict=True))
    aliases = Aliases.of(species_of, (), salt=tree.salt)
    real_name = {shown: gene for gene, shown in aliases.genes.items()}
    names = ((shown, gene, species_of[gene]) for shown, gene in real_name.items())
    write_rows(folder / "names.tsv", ("shown", "gene", "species"), names)
    texts = {
        REFERENCE if reference.is_known else GENES: tree.to_nhx() + "\n",
        "map.tsv": "".join(f"{shown}\t{species_of[gene]}\n" for shown, gene in real_name.items()),
    }
    if tree.salt:
        texts[SALT] = tree.salt + "\n"
    if reference.species_tree is not None:
        texts["species_tree.nwk"] = reference.species_tree.to_newick(with_rooting=False) + "\n"
    if reference.gene_tree is not None:
        texts[GENE_TREE] = reference.gene_tree.to_nhx() + "\n"
    if family.wrong_species_tree is not None:
        texts[WRONG_SPECIES_TREE] = family.wrong_species_tree.to_newick() + "\n"
    fasta_files = {
        "sequences": family.sequences,
        "alignment": family.alignment,
        TRUE_ALIGNMENT: family.true_alignment,
    }
    for name, rows in fasta_files.items():
        if rows:
            texts[f"{name}.fasta"] = to_fasta(
                {shown: rows[gene] for shown, gene in real_name.items()}
            )
    for name, text in texts.items():
        (folder / name).write_text(text, encoding="utf-8")
