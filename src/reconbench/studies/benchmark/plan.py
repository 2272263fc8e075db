"""The plan of a whole run, which has a design for each of its data sets."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from reconbench.families.stored.data_sets import FOR_PAPERS, JOINED, TABLE, about_data_set
from reconbench.studies.benchmark.data_set_entries import chosen_data_sets
from reconbench.studies.benchmark.design import Design


class Plan:
    """`designs` are by the name of the data set. Without a list, the only one has the name "".

    A design knows nothing of the data sets after it, so adding one changes no job of the others.
    """

    def __init__(self, whole_config: Mapping[str, Any]) -> None:
        data_sets = chosen_data_sets(whole_config["benchmark"])
        self.is_list = any(data_set.is_listed for data_set in data_sets)
        if not self.is_list:
            self.designs = {"": Design(whole_config, next(iter(data_sets), None))}
            return
        self.designs = {}
        methods: Mapping[str, bool] = {}
        for data_set in data_sets:
            with about_data_set(data_set.name):
                self.designs[data_set.name] = design = Design(whole_config, data_set)
            design.config = replace(design.config, earlier_methods=methods)
            methods = design.config.methods_so_far

    def files(self) -> list[str]:
        """The tables that join the data sets of a list, besides the summary."""
        joined = (f"{table}.tsv" for table in (*JOINED, "sweep", "sweep_differences"))
        return [TABLE, *FOR_PAPERS, *joined]

    def tool_versions(self) -> dict[str, str]:
        versions = (design.tool_versions() for design in self.designs.values())
        return {name: version for own in versions for name, version in own.items()}
