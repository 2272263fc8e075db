"""The inputs of `score` in sentences, for the methods paragraph of its report."""

import os
from collections.abc import Iterator, Mapping

from reconbench.evaluation.inputs import Inputs
from reconbench.evaluation.method_descriptions import method_record, time_limit_sentences
from reconbench.families.stored.record import StoredRecord
from reconbench.formats.text import source_name
from reconbench.reporting.run_record import MethodRecord, RunRecord


def _place(given: object) -> str:
    if isinstance(given, str | os.PathLike):
        return f'"{source_name(given)}"'
    return "objects in memory"


def _of_families(inputs: Inputs) -> Iterator[str]:
    if inputs.species_tree is not None:
        yield f"The species tree was read from {_place(inputs.species_tree)}."
    if inputs.species_map is not None:
        yield f"The species of the genes were read from {_place(inputs.species_map)}."
    if inputs.species_regex is not None:
        yield f'The pattern "{inputs.species_regex}" found the species in the names of the genes.'
    if inputs.trees is not None:
        are = "different families" if inputs.trees == "families" else "a sample of one family"
        yield f"The trees of one file were taken as {are}."
    for side, table in inputs.events.items():
        whose = f"The events of {side}" if side else "Events"
        yield f"{whose} were read from {_place(table)}."
    for method, tree in inputs.method_species_trees.items():
        yield (
            f"Missing roots and events of {method or 'the methods'} came from another species tree "
            f"than the true one, which was read from {_place(tree)}."
        )


def run_record(inputs: Inputs, stored: Mapping[str, StoredRecord]) -> RunRecord:
    methods = {
        name: MethodRecord(place=_place(given), burnin=inputs.burnin)
        for name, given in inputs.methods.items()
    }
    methods |= {name: method_record(name, record) for name, record in stored.items()}
    return RunRecord(
        families=list(_of_families(inputs)),
        methods=methods,
        running=list(time_limit_sentences(stored)),
    )
