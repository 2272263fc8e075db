"""The one reader of families, for the commands, the library and the workflow."""

import math
import os
import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import islice

from reconbench.base.argument_types import NUMBER, PATH, TEXT, Kind, require, require_if_given
from reconbench.base.errors import InputError, NoTreeError, collected_notices, notice
from reconbench.base.files import printable, protect
from reconbench.base.progress import progress
from reconbench.families import companions, simulated
from reconbench.families.annotating import Annotator
from reconbench.families.family import Families, Family, SpeciesMaps
from reconbench.families.family_pairs import paired_sources
from reconbench.families.in_memory import listing_in_memory, maps_in_memory
from reconbench.families.listing import expanded, list_input, named_apart
from reconbench.families.pooling import require_list_of_one_family
from reconbench.families.repeats import FamilyKey, family_keys, notice_repeats
from reconbench.families.sources import FAMILIES, SAMPLES, Listing, Source, Splitting, TreesAre
from reconbench.families.splitting import (
    Group,
    have_same_leaves,
    is_stated_sample,
    notice_sample,
    split,
)
from reconbench.families.stored.method_listing import notice_no_burnin
from reconbench.families.tree_files import TreeFiles
from reconbench.formats import read_species_tree
from reconbench.formats.text import StrPath
from reconbench.reconciliation.given_map import GivenMap
from reconbench.trees.supports import are_percentages
from reconbench.trees.tree import Tree

_SURVEYED = 20  # how many families are read to find the scale of the supports
_REGEX = Kind((str, re.Pattern), "a regular expression")
TREE_OR_PATH = Kind((Tree, *PATH.types), "a Tree or a path")


def check_burnin(burnin: float) -> None:
    advice = "Give a fraction from 0 to below 1, or a whole number of trees."
    if not 0 <= burnin < math.inf:
        raise InputError(f"the burn-in cannot be {burnin:g}.", advice)
    if burnin > 1 and burnin % 1:
        raise InputError(f"the burn-in {burnin:g} is above 1, but is not a whole number.", advice)


def require_one_stdin(places: Sequence[StrPath]) -> None:
    if list(places).count("-") > 1:
        raise InputError(
            "standard input can be read only once.", "Save one of the inputs to a file."
        )


def _are_paths(inputs: Sequence[object]) -> bool:
    return bool(inputs) and all(isinstance(one, PATH.types) for one in inputs)


def _joined(lists: Iterable[list[Tree]]) -> list[Tree]:
    return [tree for trees in lists for tree in trees]


def _numbered(trees: list[Tree], positions: Sequence[int]) -> list[Tree]:
    """Name unnamed trees after their place in the file, so that a message can point to one."""
    pairs = zip(trees, positions, strict=True)
    return [tree if tree.name else tree.replace(name=str(at + 1)) for tree, at in pairs]


def _after_burnin(trees: list[Tree], burnin: float) -> list[Tree]:
    if not burnin or len(trees) == 1:
        return trees
    if trees[0].weight is not None:
        text = "no burn-in was removed, since weighted trees are not in the order of a chain."
        notice("weighted_burnin", text, place=trees[0].source)
        return trees
    # A fraction is rounded down, but 0.29 * 100 must not become 28.
    dropped = int(round(burnin * len(trees), 9) if burnin < 1 else burnin)
    if dropped >= len(trees):
        raise InputError(
            f"a burn-in of {dropped} leaves none of the {len(trees)} trees.",
            "Give a smaller burn-in.",
            place=trees[0].source,
        )
    return trees[dropped:]


def skip_or_raise(error: NoTreeError, source: Source, listing: Listing) -> None:
    """Skip a file with no tree, unless the user named it or it is the only one."""
    if source.splitting is Splitting.NAMED_FILE or len(listing.sources) == 1:
        raise error
    notice("no_tree", "a file holds no tree, and was skipped.", place=printable(source.files[0]))


class FamilyReader:
    """Lists the families of an input, and then reads them one at a time.

    Its arguments are the options that the commands share, which `read_families` describes. The
    `species_tree` is only read, since each command has its own use for it. No file that an argument
    names is taken for a family, and `other_files` are more such files.
    """

    def __init__(
        self,
        trees_are: TreesAre = None,
        burnin: float = 0,
        *,
        species_tree: Tree | StrPath | None = None,
        species_map: "SpeciesMaps | None" = None,
        species_regex: str | None = None,
        events: StrPath | None = None,
        other_files: Collection[object] = (),
    ) -> None:
        require(NUMBER, burnin=burnin)
        require_if_given(TREE_OR_PATH, species_tree=species_tree)
        require_if_given(_REGEX, species_regex=species_regex)
        require_if_given(PATH, events=events)
        require_if_given(TEXT, trees=trees_are)
        if trees_are not in (None, FAMILIES, SAMPLES):
            raise InputError(
                f"the argument trees cannot be {trees_are!r}.", "Give 'families' or 'samples'."
            )
        check_burnin(burnin)
        self.trees_are = trees_are
        self._burnin = burnin
        self._species_map: str | GivenMap | Mapping[str, GivenMap] | None = None
        if isinstance(species_map, str | os.PathLike):
            self._species_map = os.fspath(species_map)
        elif species_map is not None:
            self._species_map = maps_in_memory(species_map)
        self._species_regex = species_regex
        self._events = None if events is None else os.fspath(events)
        given = species_tree, species_map, events, *other_files
        self.other_files = [os.fspath(one) for one in given if isinstance(one, str | os.PathLike)]
        if species_tree is not None and not isinstance(species_tree, Tree):
            species_tree = read_species_tree(species_tree)
        self.species_tree = species_tree
        self.annotator = Annotator()
        self._files = TreeFiles()

    def listing(self, inputs: Sequence[StrPath] | Families) -> Listing:
        """The families in files or in memory, with the events and species that the options give.

        A file is split into families only if those need it.
        """
        if isinstance(inputs, str | os.PathLike):
            listing = self._found([inputs])
        elif isinstance(inputs, Sequence) and _are_paths(inputs):
            listing = self._found(inputs)
        else:
            listing = listing_in_memory(inputs, "source", self.trees_are, is_only_input=True)
        if self._events is not None:
            listing = self.with_events(listing, self._events)
        return self.with_species(listing)

    def side(self, given: Families, method: str | None = None) -> Listing:
        """The families of the reference or of a method, ready for pairing.

        Not every side takes the events and species of the options, so they are not added.
        """
        if isinstance(given, str | os.PathLike):
            return self.expanded(self._found([given]), method)
        argument = "reference" if method is None else f"methods[{method!r}]"
        return listing_in_memory(given, argument, self.trees_are, is_only_input=False)

    def _found(self, places: Sequence[StrPath]) -> Listing:
        require_one_stdin(places)
        parts = [list_input(os.fspath(place), self._files, self.other_files) for place in places]
        sources = named_apart([one for part in parts for one in self._own_tables(part).sources])
        for path in {path for source in sources for path in source.paths}:
            protect(path)
        if self._burnin and (stored := next((one.stored for one in sources if one.stored), None)):
            notice_no_burnin(stored.folder)
        passed = tuple(one for part in parts for one in part.passed_over)
        return Listing(" ".join(part.place for part in parts[:3]), sources, passed)

    def _own_tables(self, listing: Listing) -> Listing:
        """Where a program's families share one table, find the rows of each."""
        table, *others = {source.companions.events.table for source in listing.sources}
        if len(listing.sources) > 1 and table and not others:
            return companions.with_rows(listing, table, self.annotator.table)
        return listing

    def expanded(self, listing: Listing, method: str | None = None) -> Listing:
        """Split files of several families, so that each has its own source for pairing.

        `method` is the name of the method whose trees these are. It chooses the rows of a table.
        """
        return expanded(listing, self._files, self.trees_are, method)

    def with_species(self, listing: Listing) -> Listing:
        if self._species_map is not None:
            listing = self._with_maps(listing, self._species_map)
        if self._species_regex is None:
            return listing
        return listing.with_companions(species_regex=self._species_regex)

    def _with_maps(
        self, listing: Listing, given: str | GivenMap | Mapping[str, GivenMap]
    ) -> Listing:
        if isinstance(given, GivenMap):
            return listing.with_companions(species_map=given)
        if isinstance(given, str) and not companions.is_for_each_family(given):
            self.annotator.species_map(given)  # Read it now, so that no family is blamed for it.
            return listing.with_companions(species_map=given)
        listing = self.expanded(listing)
        if isinstance(given, str):
            return companions.with_own_maps(listing, companions.file_of_each(listing, given, "map"))
        maps = companions.value_of_each(listing, given, "species_map", "map")
        return companions.with_own_maps(listing, maps)

    def with_events(self, listing: Listing, table: str) -> Listing:
        return companions.with_event_tables(self.expanded(listing), table, self.annotator.table)

    def with_one_scale(self, listing: Listing) -> Listing:
        """Decide for all its families whether supports are percentages."""

        def first_trees() -> Iterator[Tree]:
            for source in islice(listing.sources, _SURVEYED):
                with suppress(InputError):
                    (trees,) = self._files.by_file(source._replace(files=source.files[:1]))
                    yield trees[0]

        with collected_notices():
            in_percent = are_percentages(first_trees())
        return listing.with_conventions(in_percent=True) if in_percent else listing

    def paired(self, first: Listing, second: Listing) -> dict[str, Source]:
        """The second's source for each family of the first that it has. Both must be expanded."""

        def leaves(source: Source) -> list[str]:
            with collected_notices():
                by_file = self._files.by_file(source)
            return sorted(by_file[0][0].leaf_names) if by_file else []

        return paired_sources(first, second, leaves)

    def expect(self, sources: Iterable[Source]) -> None:
        """Say which sources will be read next, so that small files can be scanned together."""
        self._files.expect(sources)

    def trees(self, source: Source) -> list[Tree]:
        """All the trees of a source, with their events and species, and with no burn-in."""
        return list(
            self._annotated(source.name, _joined(self._files.by_file(source)), source).trees
        )

    def groups(self, trees: list[Tree], source: Source) -> list[Group]:
        """The families among the trees of a source's file."""
        if source.splitting.is_settled:
            return [Group("", range(len(trees)))]
        return split(trees, self.trees_are)

    def family(self, source: Source) -> Family:
        """Read a source as one family, whatever its trees are called."""
        by_file = self._files.as_sample(source)
        trees = by_file[0]
        is_guess = len(trees) > 1 and not (source.splitting.is_settled or self.trees_are == SAMPLES)
        if is_guess and not is_stated_sample(trees) and have_same_leaves(trees):
            notice_sample(trees[0])
        return self._family(source.name, by_file, source)

    def families(self, listing: Listing, part: Sequence[Source] | None = None) -> Iterator[Family]:
        """Read the families of the listing, or of a `part` of it, one at a time.

        A file that proves to hold several families gives each of them.
        """
        sources = listing.sources if part is None else part
        self.expect(sources)
        with progress("Reading", len(sources) if part is None else 0) as advance:
            for source in sources:
                try:
                    yield from self._families_in(source)
                except NoTreeError as error:
                    skip_or_raise(error, source, listing)
                advance(1)

    def all_families(self, listing: Listing) -> list[Family]:
        """Read all the families, and give a notice of any that seems to be there twice."""
        families = list(self.families(listing))
        notice_repeats(self.keys(families, listing.sources))
        return families

    def keys(self, families: Sequence[Family], sources: Sequence[Source]) -> list[FamilyKey]:
        """What `notice_repeats` needs to know of families that were read from these sources."""
        reuse_names = all(source.conventions.reuses_leaf_names for source in sources)
        return family_keys(
            families,
            may_share_genes=reuse_names or self.trees_are == FAMILIES,
            is_in_memory=sources[0].in_memory is not None,
        )

    def _families_in(self, source: Source) -> Iterator[Family]:
        is_split = self.trees_are == FAMILIES and not source.splitting.is_settled
        by_file = self._files.by_file(source) if is_split else self._files.as_sample(source)
        trees = by_file[0]
        if source.in_memory:
            require_list_of_one_family(trees)
        groups = self.groups(trees, source) if len(trees) > 1 else []
        if len(groups) < 2:
            yield self._family(source.name, by_file, source)
            return
        for number, group in enumerate(groups, 1):
            own = _numbered([trees[at] for at in group.positions], group.positions)
            yield self._family(group.called(source.name, number), [own], source)

    def _family(self, name: str, by_file: list[list[Tree]], source: Source) -> Family:
        if source.positions:
            by_file = [_numbered(by_file[0], source.positions)]
        runs = by_file if source.splitting is Splitting.RUNS else [_joined(by_file)]
        burnin = self._burnin if source.burnin is None else source.burnin
        return self._annotated(name, _joined(_after_burnin(run, burnin) for run in runs), source)

    def _annotated(self, name: str, trees: list[Tree], source: Source) -> Family:
        trees = self.annotator.annotated(trees, source)
        gene_tree = None
        if source.companions.gene_tree:
            trees, gene_tree = simulated.with_gene_tree(trees, source.companions.gene_tree)
        return Family(
            name=name,
            trees=tuple(trees),
            species_tree=trees[0].species_tree,
            gene_tree=gene_tree,
            program=source.conventions.program,
        )
