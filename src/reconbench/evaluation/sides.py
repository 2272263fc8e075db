"""The paired families of `score` and `diagnose`, as a supply for the driver of scoring."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from reconbench.base.errors import InputError, collected_notices
from reconbench.evaluation.alignments import Alignment
from reconbench.evaluation.stored_sides import StoredSide
from reconbench.families.family import Family
from reconbench.families.reader import FamilyReader
from reconbench.families.repeats import FamilyKey
from reconbench.families.sources import Source, work_of
from reconbench.families.stored.identity import Identity, sequences_hash
from reconbench.families.stored.record import StoredRecord
from reconbench.families.stored.run_folder import known_sequences_hash
from reconbench.methods.store import MISSING
from reconbench.scoring.answers import Candidate
from reconbench.scoring.attempts import Attempt, attempt
from reconbench.scoring.driver import Case
from reconbench.scoring.references import (
    CheckedFamily,
    Reference,
    Truth,
    checked_families,
    leaf_difference,
    only_tree,
)
from reconbench.scoring.rows import BAD_INPUT, FamilyRow, Outcome
from reconbench.scoring.settings import ScoringSettings
from reconbench.scoring.species_trees import with_inner_names
from reconbench.trees.tree import Tree


@dataclass(frozen=True)
class Sides:
    """The trees of the reference and of each method, paired by family. Each of them is a side."""

    references: Mapping[str, Source]
    methods: Mapping[str, Mapping[str, Source]]
    species_tree: Tree | None
    method_species_trees: Mapping[str, Tree]
    reader: FamilyReader
    # Without true trees, `references` holds one method's trees, which only supply the genes.
    has_truth: bool = True
    alignments: Mapping[str, Alignment] = field(default_factory=dict)  # by family
    # These methods find their results by the families' content, and have none in `methods`.
    stored: Mapping[str, StoredSide] = field(default_factory=dict)

    @property
    def records(self) -> dict[str, StoredRecord]:
        return {name: side.results.record for name, side in self.stored.items()}

    @property
    def families(self) -> list[str]:
        return list(self.references)

    @property
    def has_trees_in_memory(self) -> bool:
        return any(one.in_memory for side in self.methods.values() for one in side.values())

    def default_metrics(self) -> list[str]:
        """Choose `rf`, and add `lrf` and `plr` if the first readable family allows them."""
        for family, source in self.references.items():
            try:
                with collected_notices():
                    tree = only_tree(self.reader.family(source))
                    if self.species_tree or tree.species_tree:
                        return ["rf", "lrf", "plr"]
                    sources = (side[family] for side in self.methods.values() if family in side)
                    own = [self.reader.family(source).trees[0] for source in sources]
            except InputError:
                continue
            have_events = not self.stored and all(one.has_events for one in own)
            can_label = tree.species.given[tree.leaves].all() or have_events
            return ["rf", "lrf"] if tree.has_events and can_label else ["rf"]
        return ["rf"]

    def species_tree_of(self, family: str) -> Tree | None:
        if self.species_tree is not None:
            return self.species_tree
        with collected_notices():
            own = self.reader.family(self.references[family]).species_tree
        return None if own is None else with_inner_names(own)

    def work_of(self, family: str) -> int:
        sides = (self.references, *self.methods.values())
        stored = sum(side.work_of(self.references[family]) for side in self.stored.values())
        return stored + sum(work_of(side[family]) for side in sides if family in side)

    def cases(self, families: Sequence[str], settings: ScoringSettings) -> list[Case]:
        needs = settings.needs()
        if not settings.measures:
            needs = needs._replace(species_tree="diagnose")
        rows = [FamilyRow(name) for name in families]
        self.reader.expect(self.references[name] for name in families)
        read = [attempt(self._truth, name) for name in families]
        keys = self._keys(families, read)
        cases = map(self._case, checked_families(rows, read, needs))
        return [case._replace(key=keys.get(case.row.family)) for case in cases]

    def _keys(self, names: Sequence[str], read: Sequence[Attempt[Truth]]) -> dict[str, FamilyKey]:
        families = [
            Family(name, (one.result.tree,))
            for name, one in zip(names, read, strict=True)
            if one.result
        ]
        keys = self.reader.keys(families, [self.references[name] for name in names])
        return {key.name: key for key in keys}

    def _truth(self, family: str) -> Truth:
        read = self.reader.family(self.references[family])
        if self.has_truth:
            return Truth(only_tree(read), self.species_tree, read.gene_tree)
        return Truth(read.trees[0], self.species_tree, is_known=False)

    def _case(self, checked: CheckedFamily) -> Case:
        row, reference = checked
        if reference is None:
            return Case(row)
        try:
            alignment = self._alignment(row.family, reference)
        except InputError as error:
            return Case(row._replace(status=BAD_INPUT, message=str(error)))
        candidates = {method: self._candidate(method, row.family) for method in self.methods}
        if self.stored:
            source = self.references[row.family]
            sequences = sequences_hash(alignment) or known_sequences_hash(source)
            identity = Identity.of(reference.tree, reference.species_tree, sequences)
            for method, side in self.stored.items():
                candidates[method] = side.candidate(method, source, reference, identity)
        return Case(row, reference, list(candidates.values()), alignment)

    def _candidate(self, method: str, family: str) -> Candidate:
        if source := self.methods[method].get(family):
            return Candidate(method, source, species_tree=self.method_species_trees.get(method))
        return Candidate(
            method, outcome=Outcome(MISSING, "the method has no tree for this family.")
        )

    def _alignment(self, family: str, reference: Reference) -> dict[str, str]:
        """Read the family's alignment, which is empty if it has none."""
        if family not in self.alignments:
            return {}
        alignment = self.alignments[family].read()
        if difference := leaf_difference(list(alignment), reference.tree.leaf_names):
            raise InputError(
                f"compared with the trees, the alignment {difference}.",
                "Give an alignment with the same genes as the trees.",
                place=self.alignments[family].place,
            )
        return alignment
