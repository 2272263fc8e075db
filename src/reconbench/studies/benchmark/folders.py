"""Where the benchmark's steps keep their files, and what a prepared family's folder holds."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path

from reconbench.families.stored.finding import Found, StoredResults
from reconbench.families.stored.identity import Identity
from reconbench.families.stored.run_folder import (
    GENE_TREE,
    GENES,
    REFERENCE,
    SALT,
    prepared_sequences_hash,
)
from reconbench.families.stored.scenarios import name_in_scenario, scenario_name
from reconbench.formats import read_tree_file
from reconbench.formats.records import read_records
from reconbench.formats.rows import read_rows
from reconbench.methods.aliases import Aliases
from reconbench.methods.programs import Program
from reconbench.pipeline.families import WRONG_SPECIES_TREE
from reconbench.reporting.species_trees import parse_species_tree
from reconbench.scoring.references import Reference
from reconbench.scoring.rows import INCLUDED, FamilyRow
from reconbench.scoring.species_trees import as_blind_as
from reconbench.studies.benchmark.methods import Supplier, alignment_folder
from reconbench.trees.tree import Tree

KEYS = "family_keys.tsv"  # in a prepared batch, to find the families that are there twice

_parsed = lru_cache(16)(parse_species_tree)  # most families have the same species tree


def species_tree_in(path: Path) -> Tree | None:
    return _parsed(path.read_text(encoding="utf-8")) if path.exists() else None


@dataclass(frozen=True)
class PreparedFamily:
    """Its FASTA files have the genes under the names that names.tsv gives as `shown`."""

    row: FamilyRow
    folder: Path

    @property
    def name(self) -> str:
        return self.row.family

    def reference(self) -> Reference:
        gene_tree = self.folder / GENE_TREE
        is_known = (self.folder / REFERENCE).exists()
        tree = self._tree_in(self.folder / (REFERENCE if is_known else GENES))
        return Reference(
            tree=tree,
            is_known=is_known,
            species_tree=as_blind_as(tree, species_tree_in(self.folder / "species_tree.nwk")),
            rooted=self.row.rooting == "rooted",
            gene_tree=self._tree_in(gene_tree) if gene_tree.exists() else None,
        )

    def _tree_in(self, path: Path) -> Tree:
        return read_tree_file(path)[0].replace(salt=self.salt)

    @cached_property
    def salt(self) -> str:
        path = self.folder / SALT
        return path.read_text(encoding="utf-8").strip() if path.exists() else ""

    @cached_property
    def sequences_hash(self) -> str:
        return prepared_sequences_hash(self.folder)

    def identity(self, reference: Reference) -> Identity:
        identity = Identity.of(reference.tree, reference.species_tree, self.sequences_hash)
        return identity._replace(
            given_species_tree=self.wrong_species_tree() or reference.species_tree
        )

    @property
    def scenario(self) -> str:
        return scenario_name(self.row.factor, self.row.level)

    def found_in(self, results: StoredResults, identity: Identity) -> Found | None:
        """Raises `InputError` if the results were made on another family of this name."""
        return results.find(name_in_scenario(self.name, self.scenario), self.scenario, identity)

    def wrong_species_tree(self) -> Tree | None:
        return species_tree_in(self.folder / WRONG_SPECIES_TREE)

    def species_tree_file(self) -> Path:
        """The species tree that methods are given."""
        wrong = self.folder / WRONG_SPECIES_TREE
        return wrong if wrong.exists() else self.folder / "species_tree.nwk"

    @cached_property
    def species_of(self) -> dict[str, str]:
        return {row["gene"]: row["species"] for row in read_rows(self.folder / "names.tsv")}

    def aliases(self, *, short: bool = False) -> Aliases:
        species_tree = species_tree_in(self.species_tree_file())
        species = species_tree.names if species_tree else ()
        return Aliases.of(self.species_of, species, short=short, salt=self.salt)


@dataclass(frozen=True)
class Folders:
    """The folders of the study in `root`. The rules in benchmark.smk name the same places."""

    root: Path

    def prepared(self, batch: str) -> Path:
        return self.root / "prepared" / batch

    def alignments(self, aligner: Program, batch: str) -> Path:
        return self.root / "alignments" / alignment_folder(aligner) / batch

    def supplied(self, supplier: Supplier, batch: str) -> Path:
        return self.root / "inputs" / supplier.folder / batch

    def method(self, name: str) -> Path:
        return self.root / "methods" / name

    def trees(self, method: str, part: str) -> Path:
        """`part` is a batch, or all the families of a species tree."""
        return self.method(method) / part

    def kept_scores(self, batch: str) -> Path:
        """No rule names this folder, since Snakemake would empty it before the job."""
        return self.root / "scores" / ".kept" / batch

    def scores(self, batch: str) -> Path:
        return self.root / "scores" / batch

    def included(self, batch: str) -> Iterator[PreparedFamily]:
        for row in read_records(self.prepared(batch) / "families.tsv", FamilyRow):
            if row.status == INCLUDED:
                yield PreparedFamily(row, self.prepared(batch) / "families" / row.folder)
