"""The one reader of families, for the commands, the library and the workflow."""

import math
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import groupby, islice

from reconbench.errors import (
    InputError,
    Notice,
    NoTreeError,
    collected_notices,
    notice,
    repeat,
    some_of,
)
from reconbench.families import companions, simulated
from reconbench.families.family import Family
from reconbench.families.listing import expanded, list_input
from reconbench.families.sides import by_name, paired_sources
from reconbench.families.sources import FAMILIES, SAMPLES, Listing, Source, TreesAre
from reconbench.families.splitting import (
    Group,
    have_same_leaves,
    is_stated_sample,
    notice_sample,
    split,
)
from reconbench.families.tree_files import TreeFiles
from reconbench.files import printable, protect
from reconbench.formats import read_species_tree
from reconbench.formats.event_tables import EventTable
from reconbench.formats.maps import SpeciesMap
from reconbench.formats.nodes import with_implied_speciations
from reconbench.progress import progress
from reconbench.reconciliation.naming import assign_species
from reconbench.reconciliation.placing import in_species_tree
from reconbench.trees.supports import are_percentages
from reconbench.trees.tree import Tree

_KEPT = 8  # files of each kind that families share
_SURVEYED = 20  # families, in looking for the scale of supports


def check_burnin(burnin: float) -> None:
    if not 0 <= burnin < math.inf or (burnin > 1 and burnin % 1):
        raise InputError(
            f"the burn-in is {burnin:g}.", "Give a share below 1, or a whole number of trees."
        )


def _species_tree_and_notices(path: str) -> tuple[Tree, list[Notice]]:
    with collected_notices() as notices:
        return read_species_tree(path), notices


def _numbered(trees: list[Tree], positions: Sequence[int]) -> list[Tree]:
    """So that a message can say which tree of a file it means."""
    pairs = zip(trees, positions, strict=True)
    return [tree if tree.name else tree.replace(name=str(at + 1)) for tree, at in pairs]


def _after_burnin(trees: list[Tree], burnin: float) -> list[Tree]:
    if not burnin or len(trees) == 1:
        return trees
    if trees[0].weight is not None:
        text = "no burn-in was taken, since weighted trees are not in the order of a chain."
        notice("weighted_burnin", text, place=trees[0].source)
        return trees
    dropped = int(burnin * len(trees) if burnin < 1 else burnin)
    if dropped >= len(trees):
        raise InputError(
            f"a burn-in of {dropped} leaves none of its {len(trees)} trees.",
            "Give a smaller one.",
            place=trees[0].source,
        )
    return trees[dropped:]


def _pass_over(error: NoTreeError, source: Source, listing: Listing) -> None:
    """A file may hold no tree if it was only found in a folder."""
    if source.is_input or len(listing.sources) == 1:
        raise error
    notice("no_tree", "holds no tree, and was passed over.", place=printable(source.files[0]))


class FamilyReader:
    """Lists the families of an input, and then reads them one at a time.

    `trees_are` says what the trees of one file are. A `burnin` below 1 is the share of each
    sample's first trees to leave out, and any other their number.
    """

    def __init__(self, trees_are: TreesAre = None, burnin: float = 0) -> None:
        if trees_are not in (None, FAMILIES, SAMPLES):
            raise InputError(f"trees is {trees_are!r}.", "Give 'families' or 'samples'.")
        check_burnin(burnin)
        self._trees_are, self._burnin, self._files = trees_are, burnin, TreeFiles()
        self._table = lru_cache(_KEPT)(EventTable)
        self._map = lru_cache(_KEPT)(SpeciesMap)
        self._species_trees = lru_cache(_KEPT)(_species_tree_and_notices)

    def listing(self, places: Sequence[str], besides: Collection[str] = ()) -> Listing:
        """Of several inputs together. A file that is named by itself stays whole."""
        parts = [self._own_tables(list_input(p, self._files, besides)) for p in places]
        sources = [source for part in parts for source in part.sources]
        for path in {path for source in sources for path in source.paths}:
            protect(path)
        passed = tuple(one for part in parts for one in part.passed_over)
        return Listing(" ".join(places[:3]), sources, passed)

    def _own_tables(self, listing: Listing) -> Listing:
        """Where a program's families share one table, find the rows of each."""
        tables = {source.events for source in listing.sources}
        if len(listing.sources) > 1 and len(tables) == 1 and "" not in tables:
            return companions.with_rows(listing, self._table)
        return listing

    def expanded(self, listing: Listing) -> Listing:
        """With a source for each family, as pairing needs."""
        return expanded(listing, self._files, self._trees_are)

    def with_species(self, listing: Listing, species_map: str | None, regex: str | None) -> Listing:
        if species_map is not None:
            is_for_each = companions.is_for_each_family(species_map)
            listing = self.expanded(listing) if is_for_each else listing
            listing = companions.with_maps(listing, species_map)
            if not is_for_each:
                self._map(species_map)  # a bad map is no one family's fault
        return listing if regex is None else listing.changed(species_regex=regex)

    def with_events(self, listing: Listing, table: str) -> Listing:
        return companions.with_event_tables(self.expanded(listing), table, self._table)

    def with_one_scale(self, listing: Listing) -> Listing:
        """Decide for all its families whether supports are percentages."""

        def first_trees() -> Iterator[Tree]:
            for source in islice(listing.sources, _SURVEYED):
                with suppress(InputError):
                    yield self._files.by_file(source._replace(files=source.files[:1]))[0][0]

        with collected_notices():
            return listing.changed(in_percent=True) if are_percentages(first_trees()) else listing

    def paired(self, first: Listing, second: Listing) -> dict[str, Source]:
        """The second's source for each family of the first that it has. Both must be expanded."""

        def leaves(source: Source) -> list[str]:
            with collected_notices():
                by_file = self._files.by_file(source)
            return sorted(by_file[0][0].leaf_names) if by_file else []

        own, theirs = first.sources[0], second.sources[0]
        is_one_file = theirs.positions and not (theirs.is_unnamed or theirs.program)
        if len(first.sources) == 1 and is_one_file and not by_name([own], second).partners:
            # No name in the file is the family's, so its trees may be a sample with other names.
            whole = theirs._replace(name=own.name, positions=(), is_sample=False)
            second = second._replace(sources=[whole])
        return paired_sources(first, second, leaves)

    def called(self, name: str, listing: Listing) -> Source:
        """The family of an expanded listing that pairs with this name."""
        partners = by_name([Source(name, ("",))], listing).partners
        if name not in partners:
            raise InputError(
                f"has no family {name!r}. It has {some_of([s.name for s in listing.sources], 3)}.",
                "Check the name.",
                place=listing.place,
            )
        return next(source for source in listing.sources if source.name == partners[name])

    def trees(self, source: Source) -> list[Tree]:
        """All that it has, in order, with their events and species."""
        trees = self.annotated([t for own in self._files.by_file(source) for t in own], source)
        return simulated.with_gene_tree(trees, source.gene_tree)[0] if source.gene_tree else trees

    def trees_by_file(self, listing: Listing) -> Iterator[list[Tree]]:
        """In the order in which each file has them, whatever their families."""
        return (trees for trees, _ in self._by_file(listing))

    def named_by_file(self, listing: Listing) -> Iterator[tuple[list[Tree], list[str]]]:
        """The same, with each tree's family."""
        for trees, sources in self._by_file(listing):
            names = [source.name for source in sources]
            groups = self._groups(trees, sources[0])
            for number, group in enumerate(groups, 1):
                for at in group.positions if len(groups) > 1 else ():
                    names[at] = group.called(sources[0].name, number)
            yield trees, names

    def _by_file(self, listing: Listing) -> Iterator[tuple[list[Tree], list[Source]]]:
        for _, same_file in groupby(listing.sources, key=lambda source: source.files):
            sources = list(same_file)
            if sources[0].positions:
                read = [
                    (at, tree, source)
                    for source in sources
                    for at, tree in zip(source.positions, self.trees(source), strict=True)
                ]
                read.sort(key=lambda entry: entry[0])
                yield [tree for _, tree, _ in read], [source for _, _, source in read]
                continue
            for source in sources:
                for file in source.files:
                    try:
                        trees = self.trees(source._replace(files=(file,)))
                    except NoTreeError as error:
                        _pass_over(error, source, listing)
                    else:
                        yield trees, [source] * len(trees)

    def _groups(self, trees: list[Tree], source: Source) -> list[Group]:
        is_settled = source.is_sample or source.positions
        return [Group("", range(len(trees)))] if is_settled else split(trees, self._trees_are)

    def family(self, source: Source) -> Family:
        """For a source that was paired as one family, whatever its trees are called."""
        by_file = self._files.by_file(source)
        trees = by_file[0]
        is_guess = len(trees) > 1 and not (source.is_sample or self._trees_are == SAMPLES)
        if is_guess and not is_stated_sample(trees) and have_same_leaves(trees):
            notice_sample(trees[0])
        return self._family(source.name, by_file, source)

    def families(self, listing: Listing, part: Sequence[Source] | None = None) -> Iterator[Family]:
        """One at a time, of all the listing or of a `part` of it.

        A file that proves to hold several families gives each of them.
        """
        sources = listing.sources if part is None else part
        with progress("Reading", len(sources) if part is None else 0) as advance:
            for source in sources:
                try:
                    yield from self._families_in(source)
                except NoTreeError as error:
                    _pass_over(error, source, listing)
                advance(1)

    def _families_in(self, source: Source) -> Iterator[Family]:
        by_file = self._files.by_file(source)
        trees = by_file[0]
        groups = self._groups(trees, source) if len(trees) > 1 else []
        if len(groups) < 2:
            yield self._family(source.name, by_file, source)
            return
        for number, group in enumerate(groups, 1):
            own = _numbered([trees[at] for at in group.positions], group.positions)
            yield self._family(group.called(source.name, number), [own], source)

    def _family(self, name: str, by_file: list[list[Tree]], source: Source) -> Family:
        if source.positions:
            by_file = [_numbered(by_file[0], source.positions)]
        runs = by_file if source.has_runs else [[tree for own in by_file for tree in own]]
        burnin = self._burnin if source.burnin is None else source.burnin
        trees = self.annotated([t for run in runs for t in _after_burnin(run, burnin)], source)
        gene_tree = None
        if source.gene_tree:
            trees, gene_tree = simulated.with_gene_tree(trees, source.gene_tree)
        return Family(name, tuple(trees), trees[0].species_tree, gene_tree)

    def species_tree(self, path: str, program: str = "") -> Tree:
        """Its notices are given each time, since they concern each family that has it."""
        tree, notices = self._species_trees(path)
        for given in notices:
            repeat(given)
        return simulated.simphy_species_tree(tree) if program == "SimPhy" else tree

    def annotated(self, trees: list[Tree], source: Source) -> list[Tree]:
        steps: list[Callable[[Tree], Tree]] = []
        if source.events:
            table, family = self._table(source.events), self._rows_of(source)
            steps.append(lambda tree: table.applied(tree, family))
        if source.bare_speciations:
            steps.append(lambda tree: with_implied_speciations(tree, reconciled=tree.rooted))
        if source.species_map or source.species_regex is not None:
            genes = {gene for tree in trees for gene in tree.leaf_names}
            mapping = (
                self._map(source.species_map).species_of(genes) if source.species_map else None
            )
            steps.append(lambda tree: assign_species(tree, mapping, source.species_regex))
        if source.species_tree:
            steps.append(lambda tree: self._with_species_tree(tree, source))
        if source.in_percent:
            steps.append(lambda tree: tree.replace(in_percent=True))
        for step in steps:
            trees = list(map(step, trees))
        return trees

    def _rows_of(self, source: Source) -> str | None:
        """A table that was given for this family alone may still have a column of families."""
        if source.events_of != "":
            return source.events_of
        if source.name in self._table(source.events).families:
            return source.name
        listing = companions.with_rows(Listing(source.files[0], [source]), self._table)
        return listing.sources[0].events_of

    def _with_species_tree(self, tree: Tree, source: Source) -> Tree:
        if tree.species_tree is not None:
            return tree
        species_tree = self.species_tree(source.species_tree, source.program)
        if source.full_species_tree and tree.has_events:
            full = self.species_tree(source.full_species_tree)
            with collected_notices():  # of course the two trees differ
                tree = in_species_tree(tree.replace(species_tree=full), species_tree)
        return tree.replace(species_tree=species_tree)
