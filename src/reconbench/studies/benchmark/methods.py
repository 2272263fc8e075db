"""A method of the benchmark: its programs, and how its trees are to be scored."""

import math
from dataclasses import dataclass, replace

from reconbench.base.fingerprint import fingerprint
from reconbench.families.stored.record import StoredRecord
from reconbench.methods.programs import TRUE_TOPOLOGY, Program
from reconbench.reconciliation.completing import TreeSettings
from reconbench.reporting.run_record import GridPoint

TREE, SAMPLE = "tree", "sample"

_SHORT_QUEUE_MINUTES, _SPARE_MINUTES = 60, 10


def _folder_name(label: str, facts: object) -> str:
    return f"{label}-{fingerprint(facts)[:8]}"


@dataclass(frozen=True)
class Supplier:
    """What makes a method's {tree} or its {sample}. Methods with equal suppliers share them."""

    placeholder: str
    aligner: Program
    program: Program
    burnin: float = 0

    @property
    def noun(self) -> str:
        return "builder of the starting tree" if self.placeholder == TREE else "sampler"

    def record(self, of_program: str) -> str:
        """What a run says of this step, given what it says of the program."""
        record = of_program
        if self.burnin:
            burnin = f"{self.burnin * 100:g}%" if self.burnin < 1 else f"{self.burnin:g} trees"
            record += f" with a burn-in of {burnin} in each run"
        if self.placeholder != TREE:
            return record
        if self.program.sample_size:
            return f"{record}, whose consensus was the starting tree"
        return f"{record} for the starting tree"

    @property
    def folder(self) -> str:
        """The name of its folder, which ignores the limits that cannot change the result."""
        aligner = replace(self.aligner, timeout_seconds=math.inf)
        if not (aligner.is_command or aligner.preset):
            aligner = replace(aligner, threads=1)
        program = replace(self.program, timeout_seconds=math.inf)
        return _folder_name(self.placeholder, (aligner, program, self.burnin))


@dataclass(frozen=True)
class Method:
    """A method runs its programs, unless its trees are given by a `column` or by `trees`."""

    name: str
    aligner: Program
    builder: Program
    suppliers: tuple[Supplier, ...]
    tree_settings: TreeSettings
    sample: str
    burnin: float  # of its result
    control: bool
    short_names: bool
    column: str
    trees: str
    events: str
    mem_mb: int
    job_minutes: int | None
    grid: GridPoint | None = None
    note: str = ""
    stored: StoredRecord | None = None  # if `trees` is the folder of an earlier run's results

    @property
    def is_given(self) -> bool:
        return bool(self.column or self.trees)

    @property
    def is_true_topology(self) -> bool:
        if self.stored:
            return self.stored.true_topology
        return (self.name if self.is_given else self.builder.choice) == TRUE_TOPOLOGY

    @property
    def has_unknown_marking(self) -> bool:
        """Whether only all its results together show how it writes its events."""
        return self.builder.is_command and self.tree_settings == TreeSettings()

    @property
    def place(self) -> str:
        return f"benchmark.methods: {self.name}"

    @property
    def programs(self) -> list[Program]:
        return [self.aligner, *(supplier.program for supplier in self.suppliers), self.builder]

    @property
    def needs_species_tree(self) -> bool:
        is_asked = "species_tree" in (*self.aligner.given, *self.builder.given)
        return is_asked or not {"auto", "midpoint", "overlap", None}.issuperset(self.tree_settings)

    @property
    def alignment_folder(self) -> str:
        return alignment_folder(self.aligner)

    def minutes(self, families: int) -> int:
        """The time that a job asks of a scheduler. A job that runs out resumes from the store."""
        if self.job_minutes:
            return self.job_minutes
        for_one = _SPARE_MINUTES + math.ceil(self.builder.time_limit(1) / 60)
        for_all = _SPARE_MINUTES + math.ceil(self.builder.time_limit(families) / 60)
        return min(for_all, max(_SHORT_QUEUE_MINUTES, for_one))


def alignment_folder(aligner: Program) -> str:
    """Methods with the same aligner and settings share a folder of alignments."""
    return _folder_name("command" if aligner.is_command else aligner.choice, aligner)
