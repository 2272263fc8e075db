"""The diagnostics, added up over families. They rank no method."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from statistics import fmean
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reconbench.reconciliation.parsimony import Costs
from reconbench.scoring.family_diagnostics import TRUE_TREES
from reconbench.scoring.rows import AgreementRow, DiagnosisRow, Results

AU_LEVEL = 0.05


class MethodTotals(NamedTuple):
    """A row of diagnostics.tsv. docs/diagnose.md explains its columns."""

    method: str
    families: int
    duplications: float
    transfers: float
    losses: float
    cost: float
    consistency: float
    inflation: float
    log_likelihood: float
    rejected: float
    own_duplications: float
    own_transfers: float
    own_losses: float
    note: str = ""


class Agreement(NamedTuple):
    """How much two methods agree: their mean normalised RF, and the F1 of their events."""

    method: str
    other: str
    families: int
    rf: float
    event_f1: float


def _ratio(part: float, whole: float) -> float:
    return part / whole if whole else math.nan


def _totals(method: str, rows: Sequence[DiagnosisRow]) -> MethodTotals:
    def total(column: str, chosen: Iterable[DiagnosisRow] = rows) -> float:
        return math.fsum(getattr(row, column) for row in chosen)

    duplications = total("duplications")
    transfers = total("transfers")
    losses = total("losses")
    tested = [row for row in rows if not math.isnan(row.log_likelihood)]
    return MethodTotals(
        method=method,
        families=len(rows),
        duplications=duplications,
        transfers=transfers,
        losses=losses,
        cost=float(np.dot([duplications, transfers, losses], Costs())),
        consistency=_ratio(total("consistency_sum"), total("lca_duplications")),
        inflation=_ratio(total("ancestral_copies"), total("living_copies")),
        log_likelihood=total("log_likelihood", tested) if tested else math.nan,
        rejected=_ratio(sum(row.p_au < AU_LEVEL for row in tested), len(tested)),
        own_duplications=total("own_duplications"),
        own_transfers=total("own_transfers"),
        own_losses=total("own_losses"),
    )


def _agreements(rows: Iterable[AgreementRow]) -> list[Agreement]:
    by_pair: dict[tuple[str, str], list[AgreementRow]] = defaultdict(list)
    for row in rows:
        by_pair[row.method, row.other].append(row)
    return [
        Agreement(
            method=method,
            other=other,
            families=len(own),
            rf=fmean(row.rf for row in own),
            event_f1=_ratio(sum(row.matched for row in own), sum(row.out_of for row in own)),
        )
        for (method, other), own in by_pair.items()
    ]


class Diagnosis:
    """Each method's totals over the families that all methods finished.

    Totals can be compared only on the same families. A method that finished less than
    `min_finished` of the families does not narrow that set. It is shown on the part that it has.
    """

    def __init__(
        self,
        results: Results,
        methods: Sequence[str],
        min_finished: float,
        notes: Mapping[str, str] = {},
    ) -> None:
        by_method: dict[str, dict[str, DiagnosisRow]] = defaultdict(dict)
        for row in results.diagnoses:
            by_method[row.method][row.family] = row
        shown = [name for name in (*methods, TRUE_TREES) if name in by_method]
        families = {row.family for row in results.diagnoses}
        enough = [m for m in shown if len(by_method[m]) >= min_finished * len(families) - 1e-9]
        self.families = families.intersection(*(by_method[m] for m in enough or shown))
        self.rows = {
            method: [row for family, row in by_method[method].items() if family in self.families]
            for method in shown
        }
        self.totals = [
            _totals(method, rows)._replace(note=notes.get(method, ""))
            for method, rows in self.rows.items()
            if rows
        ]
        self.agreement = _agreements(r for r in results.agreement if r.family in self.families)

    def genome_sizes(self) -> dict[str, NDArray[np.float64]]:
        """The copies in each species, for the methods that have all the families."""
        return {
            method: np.sum([np.array(row.copies.split(), float) for row in rows], axis=0)
            for method, rows in self.rows.items()
            if rows and len(rows) == len(self.families)
        }
