"""Giving trees what their family has beside them: events, species and a species tree."""

from functools import lru_cache

from reconbench.base.errors import InputError, Notice, NoTreeError, collected_notices, repeat
from reconbench.families.companions import with_rows
from reconbench.families.markings import as_marked
from reconbench.families.simulated import species_tree_of
from reconbench.families.sources import Companions, Listing, Marking, Source
from reconbench.formats import read_species_tree
from reconbench.formats.event_tables import EventTable
from reconbench.formats.maps import SpeciesMap
from reconbench.formats.text import read_text
from reconbench.reconciliation.extinct import among_the_living
from reconbench.reconciliation.labelling import without_events
from reconbench.reconciliation.naming import species_pattern, with_leaf_species
from reconbench.trees.tree import Tree

_KEPT = 8  # how many shared tables, maps and species trees stay in memory


def _species_tree_and_notices(path: str) -> tuple[Tree, list[Notice]]:
    with collected_notices() as notices:
        return read_species_tree(path), notices


class Annotator:
    """It reads the families' companions, and keeps those that many families may share."""

    def __init__(self) -> None:
        self.table = lru_cache(_KEPT)(EventTable)
        self.species_map = lru_cache(_KEPT)(SpeciesMap)
        self._species_trees = lru_cache(_KEPT)(_species_tree_and_notices)

    def annotated(self, trees: list[Tree], source: Source) -> list[Tree]:
        companions, conventions = source.companions, source.conventions
        if companions.events.table:
            table = self.table(companions.events.table)
            family = self._name_in_table(source)
            trees = [table.applied(tree, family) for tree in trees]
        if conventions.are_events_ours:
            trees = list(map(without_events, trees))
        if companions.salt:
            salt = read_text(companions.salt).strip()
            trees = [tree.replace(salt=salt) for tree in trees]
        if conventions.are_unrooted:
            trees = [tree.replace(declared_rooted=False) for tree in trees]
        if conventions.marking is not Marking.AS_WRITTEN:
            trees = [as_marked(tree, conventions.marking) for tree in trees]
        if companions.species_map or companions.species_regex is not None:
            trees = self._with_species(trees, companions)
        if companions.species_tree:
            trees = [self._with_species_tree(tree, source) for tree in trees]
        if conventions.in_percent:
            trees = [tree.replace(in_percent=True) for tree in trees]
        return trees

    def species_tree(self, path: str, program: str = "") -> Tree:
        """Read a species tree once, but repeat its notices for each family that uses it."""
        try:
            tree, notices = self._species_trees(path)
            tree = species_tree_of(program, tree, path)
        except NoTreeError as error:  # Otherwise each family's own file would be skipped.
            raise InputError(error.cause, *error.advice, place=error.place) from None
        for given in notices:
            repeat(given)
        return tree

    def _name_in_table(self, source: Source) -> str | None:
        """What the table of events calls this family, or None if it has no row for it.

        A table that was given for this family alone may still have a column of families.
        """
        rows = source.companions.events
        if not (rows.family or rows.are_absent):
            if source.name in self.table(rows.table).families:
                return source.name
            (found,) = with_rows(Listing(source.name, [source]), rows.table, self.table).sources
            rows = found.companions.events
        return None if rows.are_absent else rows.family

    def _with_species(self, trees: list[Tree], companions: Companions) -> list[Tree]:
        mapped = {}
        if given := companions.species_map:
            species_map = self.species_map(given) if isinstance(given, str) else given
            mapped = species_map.species_of({gene for tree in trees for gene in tree.leaf_names})
        regex = species_pattern(companions.species_regex)
        return [with_leaf_species(tree, mapped, regex) for tree in trees]

    def _with_species_tree(self, tree: Tree, source: Source) -> Tree:
        if tree.species_tree is not None:
            return tree
        companions = source.companions
        living = self.species_tree(companions.species_tree, source.conventions.program)
        if companions.full_species_tree and tree.has_events:
            return among_the_living(tree, self.species_tree(companions.full_species_tree), living)
        return tree.replace(species_tree=living)
