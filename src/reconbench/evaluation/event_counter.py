"""The rows of `events` and `count_events`, worked out for many families at a time."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby

import numpy as np

from reconbench.base.advice import GIVE_SPECIES_TREE
from reconbench.base.errors import InputError, remark
from reconbench.evaluation.groupings import Grouping, Row
from reconbench.families.family import Family
from reconbench.families.inferred_events import with_all_events
from reconbench.families.reader import FamilyReader
from reconbench.families.repeats import FamilyKey, notice_repeats
from reconbench.families.sources import Listing, Source, work_of
from reconbench.families.tree_titles import tree_title
from reconbench.parallel.tasks import in_processes
from reconbench.reconciliation.embedded import embedded_species_tree
from reconbench.reconciliation.histories import KINDS, Histories
from reconbench.reconciliation.parsimony import Costs
from reconbench.reconciliation.tally import MeanEvents, Tally
from reconbench.reconciliation.tracing import NODE
from reconbench.reconciliation.unstated import Unstated
from reconbench.trees.tree import Tree

_BATCH_NODES = 1 << 16


@dataclass
class _Part:
    """The results that one worker process returns for its share of the families."""

    rows: list[Row] = field(default_factory=list)
    keys: list[FamilyKey] = field(default_factory=list)
    tally: Tally | None = None
    unstated: Unstated = field(default_factory=Unstated)


def _batches(families: Iterable[Family]) -> Iterator[list[Family]]:
    """Group families, so that one call of a kernel handles many small trees."""
    batch, nodes = [], 0
    for family in families:
        batch.append(family)
        nodes += len(family.trees) * len(family.trees[0].parent)
        if nodes >= _BATCH_NODES:
            yield batch
            batch, nodes = [], 0
    if batch:
        yield batch


@dataclass(frozen=True)
class LabelledFamilies:
    """Families with all their events, in the given species tree or else in the same own one."""

    families: Sequence[Family]
    species_tree: Tree | None
    costs: Costs

    @cached_property
    def means(self) -> MeanEvents:
        return MeanEvents([family.trees for family in self.families], self.species_tree)

    def branch_rows(self) -> Iterator[Row]:
        family, species, values = self.means.by_branch()
        names = np.array([own.name for own in self.families], object)[family]
        labels = np.array(self.means.labels, object)[species]
        return zip(names, labels, *values.T.tolist(), strict=True)

    def transfer_rows(self) -> Iterator[Row]:
        labels = self.means.labels
        for family, donor, recipient, mean in self.means.transfers():
            yield self.families[family].name, labels[donor], labels[recipient], mean

    def family_rows(self) -> Iterator[Row]:
        costs = self.costs
        means = self.means.by_kind()
        for family, (duplications, transfers, losses) in zip(self.families, means, strict=True):
            cost = duplications * costs.duplication + transfers * costs.transfer
            cost += losses * costs.loss
            sample = family.trees
            optima = max([tree.optima or 0 for tree in sample]) or math.nan
            genes = len(sample[0].leaves)
            yield family.name, len(sample), genes, duplications, transfers, losses, cost, optima

    def event_rows(self) -> Iterator[Row]:
        trees = [tree for family in self.families for tree in family.trees]
        histories = Histories(trees, self.species_tree)
        stack = histories.stack
        nodes = histories.events[:, NODE]
        titles = list(map(tree_title, stack.trees))
        labels = [*histories.index.labels, ""]  # the species -1, which means none, gets the last
        genes = list(stack.leaf_names)
        # The genes below a node are consecutive in postorder: genes[first:end].
        firsts = stack.leaves.searchsorted(stack.subtree_start[nodes])
        ends = stack.leaves.searchsorted(nodes, "right")
        rows = np.column_stack((stack.tree_of[nodes], histories.events[:, 1:], firsts, ends))
        for tree, kind, species, to, first, end in rows.tolist():
            yield (
                titles[tree],
                KINDS[kind],
                labels[species],
                labels[to],
                end - first,
                genes[first],
                genes[end - 1],
            )


def _require_species_trees(families: Iterable[Family]) -> None:
    for family in families:
        if any(tree.species_tree is None for tree in family.trees):
            raise InputError(
                f"the family {family.name} has no species tree, and a table by branch needs one.",
                GIVE_SPECIES_TREE,
                place=family.trees[0].source,
            )


class EventCounter:
    """Gives the rows of one table. It fills its `tally` if they need it, or if it `adds_up`."""

    def __init__(
        self, reader: FamilyReader, grouping: Grouping, costs: Costs, *, adds_up: bool = False
    ) -> None:
        self._reader = reader
        self._grouping = grouping
        self._costs = costs
        self._adds_up = adds_up or grouping.of_tally is not None
        self._caveats = Unstated.of_genomes if adds_up else grouping.caveats
        self._first: Tree | None = None  # whose species tree all the others must share
        self.tally: Tally | None = None

    def rows(self, listing: Listing, processes: int) -> Iterator[Row]:
        def work(sources: Sequence[Source]) -> _Part:
            part = _Part()
            for batch in _batches(self._reader.families(listing, sources)):
                part.keys += self._reader.keys(batch, listing.sources)
                self._add(batch, part)
            return part

        keys: list[FamilyKey] = []
        unstated = Unstated()
        sizes = list(map(work_of, listing.sources))
        for part in in_processes(work, listing.sources, sizes, processes, "Counting"):
            keys += part.keys
            unstated.merge(part.unstated)
            yield from part.rows
            if part.tally:
                self.tally = self.tally or Tally(part.tally.species_tree)
                self.tally.merge(part.tally)
        notice_repeats(keys)
        if self._caveats and (sentences := self._caveats(unstated)):
            remark(" ".join(sentences))
        if self.tally and self._grouping.of_tally:
            yield from self._grouping.of_tally(self.tally)

    def _add(self, families: Sequence[Family], part: _Part) -> None:
        given = self._reader.species_tree
        rows_of, is_by_branch = self._grouping.of_families, self._grouping.is_by_branch
        if rows_of and is_by_branch and not given:
            _require_species_trees(families)
        families = with_all_events(families, given)
        if is_by_branch or self._adds_up:
            together = LabelledFamilies(families, given or self._shared(families), self._costs)
            part.unstated.merge(together.means.unstated())
            if self._adds_up:
                part.tally = part.tally or Tally(together.means.species_tree)
                part.tally.add(together.means)
            if rows_of and is_by_branch:
                part.rows += rows_of(together)
        if rows_of and not is_by_branch:
            for _, run in groupby(families, lambda family: given or family.trees[0].species_tree):
                part.rows += rows_of(LabelledFamilies(list(run), given, self._costs))

    def _shared(self, families: Sequence[Family]) -> Tree:
        """The species tree of the first family. These families must have the same one."""
        trees = [tree for family in families for tree in family.trees]
        self._first = self._first or trees[0]
        return embedded_species_tree([self._first, *trees], "adding up events")
