"""The rows that scoring gives for each family. docs/score.md explains their columns."""

import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import NamedTuple, get_args

from reconbench.base.errors import BETWEEN_GUESSES, Notice
from reconbench.formats.records import read_records, write_records
from reconbench.methods.store import OK

MIN_GENES = 3
INCLUDED, BAD_INPUT, TOO_FEW_GENES = "included", "bad_input", "too_few_genes"
EXTINCT = "extinct"


def as_guesses(notices: Iterable[Notice], earlier: str = "") -> str:
    """Join notices into one cell, without places or examples, so that equal ones can be counted."""
    return joined_guesses([earlier, *(given.text.replace("\n", " ") for given in notices)])


def joined_guesses(texts: Iterable[str]) -> str:
    return BETWEEN_GUESSES.join(dict.fromkeys(filter(None, texts)))


class FamilyRow(NamedTuple):
    family: str
    folder: str = ""
    genes: int = 0
    rooting: str = ""
    status: str = INCLUDED
    message: str = ""  # why the input is bad
    guesses: str = ""
    replicate: int = 1  # which species tree
    factor: str = ""  # what a sweep has changed
    level: str = ""
    own_events: bool = False  # whether its reference came with events
    discordance: float = math.nan  # between its gene tree and its locus tree, if it has both


class Outcome(NamedTuple):
    """Whether a method succeeded on a family, and if not, why."""

    status: str = OK
    message: str = ""
    log: str = ""
    guesses: str = ""


class OutcomeRow(NamedTuple):
    family: str
    method: str
    status: str = OK
    message: str = ""
    log: str = ""
    guesses: str = ""


class Value(NamedTuple):
    """A distance; or a score, with the two counts whose ratio it is, and those of each tree."""

    value: float = math.nan
    matched: float = math.nan
    out_of: float = math.nan
    true: float = math.nan
    inferred: float = math.nan


class DistanceRow(NamedTuple):
    family: str
    method: str
    leaves: int
    metric: str
    parameter: str
    rooting: str
    value: float
    matched: float = math.nan
    out_of: float = math.nan
    trees: int = 1
    normalized: bool = False
    reference: str = "gene_tree"
    added: str = ""  # the parts that the metric compares, and that the method did not state
    true: float = math.nan  # how many of the things that a score counts are in the reference
    inferred: float = math.nan  # and in the method's tree


class SampleRow(NamedTuple):
    """The value of a sample, under one way to summarise it."""

    family: str
    method: str
    metric: str
    parameter: str
    sample: str
    value: float
    matched: float
    out_of: float


class WorstRow(NamedTuple):
    """The worst result on a family. It is used to test whether a lead depends on failures."""

    family: str
    metric: str
    parameter: str
    value: float
    matched: float
    out_of: float


class ShapeRow(NamedTuple):
    """Numbers of clades, or of splits if the trees were compared as unrooted."""

    family: str
    method: str
    shared: float
    true: float
    inferred: float
    possible: int  # in a binary tree
    own_events: bool


class AuthorshipRow(NamedTuple):
    """Where each part of a method's trees comes from: the method, or one of our own steps."""

    family: str
    method: str
    topology: str
    root: str
    events: str
    species: str
    recipients: str


class SupportRow(NamedTuple):
    """The clades, the presences or the events of one kind, whose support falls into one bin."""

    family: str
    method: str
    kind: str
    bin: float
    claims: int
    support: float  # their sum
    correct: int


class TreeRow(NamedTuple):
    family: str
    method: str
    reference_tree: str
    inferred_tree: str


class Effort(NamedTuple):
    """What a method's programs took on one family, and which they were."""

    seconds: float
    cpu_seconds: float
    peak_mb: float
    programs: str


class UsageRow(NamedTuple):
    family: str
    method: str
    seconds: float
    cpu_seconds: float
    peak_mb: float
    programs: str = ""


class DiagnosisRow(NamedTuple):
    """The events of a method's topology under parsimony, and the events that the method gave."""

    family: str
    method: str
    duplications: float
    transfers: float
    losses: float
    own_duplications: float
    own_transfers: float
    own_losses: float
    lca_duplications: int  # this and the next four come from the reconciliation without transfers
    consistency_sum: float  # over those duplications
    ancestral_copies: float  # the mean number of gene copies in an ancestral species
    living_copies: float
    copies: str  # in each node of the species tree, in postorder
    log_likelihood: float
    p_au: float


class AgreementRow(NamedTuple):
    """The normalised RF between two methods' trees, and the two counts of their event F1."""

    family: str
    method: str
    other: str
    rf: float
    matched: float
    out_of: float


class ProfileRow(NamedTuple):
    family: str
    genes: int
    sites: int
    gaps: float
    identity: float = math.nan
    events: float = math.nan  # for each gene
    clock: float = math.nan


@dataclass
class Results:
    """Each field is a table, which is kept in a file of its name."""

    families: list[FamilyRow] = field(default_factory=list)
    outcomes: list[OutcomeRow] = field(default_factory=list)
    distances: list[DistanceRow] = field(default_factory=list)
    samples: list[SampleRow] = field(default_factory=list)
    worst: list[WorstRow] = field(default_factory=list)
    shapes: list[ShapeRow] = field(default_factory=list)
    authorship: list[AuthorshipRow] = field(default_factory=list)
    support: list[SupportRow] = field(default_factory=list)
    trees: list[TreeRow] = field(default_factory=list)
    usage: list[UsageRow] = field(default_factory=list)
    diagnoses: list[DiagnosisRow] = field(default_factory=list)
    agreement: list[AgreementRow] = field(default_factory=list)
    profiles: list[ProfileRow] = field(default_factory=list)

    def extend(self, other: "Results") -> None:
        for table in TABLES:
            getattr(self, table).extend(getattr(other, table))

    def of_families(self, families: Collection[str]) -> "Results":
        wanted = set(families)
        kept = Results()
        for table in TABLES:
            setattr(kept, table, [row for row in getattr(self, table) if row.family in wanted])
        return kept

    def write(self, folder: Path, tables: Iterable[str]) -> None:
        for table in tables:
            write_records(folder / f"{table}.tsv", TABLES[table], getattr(self, table))

    @classmethod
    def read(cls, folder: Path, tables: Iterable[str]) -> "Results":
        return cls(**{t: read_records(folder / f"{t}.tsv", TABLES[t]) for t in tables})


# The type of each table's rows, by the table's name.
TABLES = {table.name: get_args(table.type)[0] for table in fields(Results)}
OF_METHODS = [table for table in TABLES if table != "families"]
