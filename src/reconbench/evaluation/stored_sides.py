"""The methods of `score` and `diagnose` whose results an earlier run stored."""

import os
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from reconbench.base.errors import remark
from reconbench.evaluation.method_descriptions import earlier_run_sentences
from reconbench.families.family import Families
from reconbench.families.name_pairs import AmbiguousNamesError, pair_names
from reconbench.families.sources import Listing, Source
from reconbench.families.stored.finding import StoredResults
from reconbench.families.stored.identity import Identity
from reconbench.families.stored.record import StoredRecord
from reconbench.formats.text import source_name
from reconbench.ranking.standings import RankingSettings
from reconbench.reporting.wording import listed
from reconbench.scoring.answers import Candidate
from reconbench.scoring.references import Reference
from reconbench.scoring.stored_results import stored_candidate


def stored_among(methods: Mapping[str, Families]) -> dict[str, StoredResults]:
    paths = {name: one for name, one in methods.items() if isinstance(one, str | os.PathLike)}
    found = {name: StoredResults.at(os.fspath(path)) for name, path in paths.items()}
    return {name: results for name, results in found.items() if results}


def _own_name(source: Source) -> str:
    return source.alias if source.scenario else source.name


class StoredSide(NamedTuple):
    """`partners` has the name under which each family may be stored."""

    place: str
    results: StoredResults
    partners: Mapping[str, str]

    def _name_of(self, source: Source) -> str:
        return self.partners.get(_own_name(source), _own_name(source))

    def work_of(self, source: Source) -> int:
        return self.results.work_of(self._name_of(source))

    def candidate(
        self, method: str, source: Source, reference: Reference, identity: Identity
    ) -> Candidate:
        """Raises `InputError` if the results were made on another family of this name."""
        found = self.results.find(self._name_of(source), source.scenario, identity)
        return stored_candidate(method, found, reference, self.results.record.tree_settings)


def stored_sides(
    stored: Mapping[str, StoredResults], places: Mapping[str, Families], references: Listing
) -> dict[str, StoredSide]:
    names = list(map(_own_name, references.sources))
    sides = {}
    for method, results in stored.items():
        partners = {}
        with suppress(AmbiguousNamesError):  # The families' content still decides.
            partners = pair_names(names, results.names).partners
        sides[method] = StoredSide(str(places[method]), results, partners)
    if stored:
        said = f"the results of {listed(list(stored))} are read as an earlier run stored them."
        first = references.sources[0]
        if not (first.stored or first.companions.sequences):
            said += " The reference has no sequences, so only their genes and species are checked."
        remark(said)
    return sides


def stored_notes(sides: Mapping[str, StoredSide]) -> Iterator[str]:
    return earlier_run_sentences({name: source_name(side.place) for name, side in sides.items()})


def with_stored_roles(
    ranking: RankingSettings, records: Mapping[str, StoredRecord]
) -> RankingSettings:
    """A control stays a control, and a note stays with its method."""
    controls = {*ranking.controls, *(name for name, one in records.items() if one.control)}
    true = [name for name, one in records.items() if one.true_topology]
    return replace(
        ranking,
        controls=[name for name in ranking.methods if name in controls],
        true_topologies=[*ranking.true_topologies, *true],
        notes={name: one.note for name, one in records.items()},
    )
