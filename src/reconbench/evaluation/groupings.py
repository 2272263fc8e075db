"""The tables of `events` and `count_events`: one row for each value of `by`.

The command's help reads this module, so it must be quick to import.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from reconbench.evaluation.event_counter import LabelledFamilies
    from reconbench.reconciliation.tally import Tally
    from reconbench.reconciliation.unstated import Unstated

Row = tuple[object, ...]


class Grouping(NamedTuple):
    """A table's columns with their types. Its rows come from the families, or from their sums.

    `caveats` gives a sentence on each of our own rules that the table rests on.
    """

    columns: Mapping[str, type]
    of_families: Callable[[LabelledFamilies], Iterable[Row]] | None = None
    of_tally: Callable[[Tally], Iterable[Row]] | None = None
    caveats: Callable[[Unstated], list[str]] | None = None
    is_by_branch: bool = True  # If so, all the families must share one species tree.


GROUPINGS = {
    "event": Grouping(
        {
            "tree": str,
            "event": str,
            "species": str,
            "recipient": str,
            "genes": int,
            "first_gene": str,
            "last_gene": str,
        },
        of_families=lambda families: families.event_rows(),
        is_by_branch=False,
    ),
    "family": Grouping(
        {
            "family": str,
            "trees": int,
            "genes": int,
            "duplications": float,
            "transfers": float,
            "losses": float,
            "cost": float,
            "optima": float,
        },
        of_families=lambda families: families.family_rows(),
        is_by_branch=False,
    ),
    "species": Grouping(
        {
            "species": str,
            "duplications": float,
            "transfers_from": float,
            "transfers_to": float,
            "losses": float,
            "origins": float,
            "copies": float,
            "presence": float,
            "singletons": float,
            "stem_losses": float,
            "verticality": float,
            "stem_transfers_from": float,
            "stem_transfers_to": float,
            "gained": float,
            "lost": float,
        },
        of_tally=lambda tally: tally.species_rows(),
        caveats=lambda unstated: unstated.of_genomes(),
    ),
    "transfer": Grouping(
        {"donor": str, "recipient": str, "transfers": float},
        of_tally=lambda tally: tally.transfer_rows(),
        caveats=lambda unstated: unstated.of_transfers(),
    ),
    "family,species": Grouping(
        {
            "family": str,
            "species": str,
            "presence": float,
            "copies": float,
            "singletons": float,
            "origins": float,
            "duplications": float,
            "transfers_from": float,
            "transfers_to": float,
            "losses": float,
            "stem_losses": float,
            "stem_transfers_from": float,
            "stem_transfers_to": float,
            "gained": float,
            "lost": float,
        },
        of_families=lambda families: families.branch_rows(),
        caveats=lambda unstated: unstated.of_genomes(),
    ),
    "family,transfer": Grouping(
        {"family": str, "donor": str, "recipient": str, "transfers": float},
        of_families=lambda families: families.transfer_rows(),
        caveats=lambda unstated: unstated.of_transfers(),
    ),
}
