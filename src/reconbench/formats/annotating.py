"""What comes beside the trees: a map or a pattern of species, and a table of events."""

from reconbench.formats.event_tables import EventTable
from reconbench.formats.maps import SpeciesMap
from reconbench.formats.text import StrPath
from reconbench.reconciliation.naming import assign_species
from reconbench.trees.tree import Tree


class Annotator:
    """Reads those files once, for any number of trees."""

    def __init__(
        self,
        species_map: StrPath | None = None,
        pattern: str | None = None,
        events: StrPath | None = None,
    ) -> None:
        self._map = None if species_map is None else SpeciesMap(species_map)
        self._pattern = pattern
        self._events = None if events is None else EventTable(events)

    def with_events(self, trees: list[Tree]) -> list[Tree]:
        return list(map(self._events.applied, trees)) if self._events else trees

    def applied(self, trees: list[Tree], *, with_events: bool = True) -> list[Tree]:
        """For the trees of one file."""
        trees = self.with_events(trees) if with_events else trees
        genes = self._map and {gene for tree in trees for gene in tree.leaf_names}
        mapping = self._map.species_of(genes) if self._map and genes else None
        return [assign_species(tree, mapping, self._pattern) for tree in trees]
