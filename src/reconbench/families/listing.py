"""From what a user names to the list of its families."""

import os
import re
from collections import Counter
from collections.abc import Collection, Iterator
from pathlib import Path

from reconbench.base.errors import InputError, collected_notices, counted, notice, remark, some_of
from reconbench.base.files import is_folder, printable
from reconbench.base.output_folder import written_by_us
from reconbench.families.layouts import LAYOUTS
from reconbench.families.markings import marking_of_file, with_marking
from reconbench.families.names import FAMILY, stem_of, without_known_extensions
from reconbench.families.patterns import is_pattern
from reconbench.families.plain_folders import in_plain_folder, is_species_tree, trees_by_pattern
from reconbench.families.program_folders import in_program_folder
from reconbench.families.recognition import file_names, fit_of, layout_of
from reconbench.families.sheet import is_sheet, read_sheet
from reconbench.families.sources import (
    DIED_OUT,
    FAMILIES,
    Companions,
    EventRows,
    Listing,
    PassedOver,
    Source,
    Splitting,
    TreesAre,
)
from reconbench.families.splitting import own_name, split
from reconbench.families.stored.finding import method_places
from reconbench.families.stored.method_listing import in_method_folder
from reconbench.families.stored.run_folder import (
    in_run_folder,
    is_run_folder,
    refuse_folder_near_a_run,
)
from reconbench.families.stored.scenarios import first_place, places_of
from reconbench.families.tree_files import TreeFiles
from reconbench.formats.glance import glance_at
from reconbench.formats.text import source_name

_WORD_END = re.compile(r"(?<=[^\W_])[\W_]")


def list_input(place: str, files: TreeFiles, besides: Collection[str] = ()) -> Listing:
    """The families of a folder, a pattern, a sheet or a file.

    A single file is listed as one family until `expanded` splits it. `besides` are files that the
    user gave for another purpose, such as a map, so they are not families.
    """
    if places := method_places(place):
        listing = in_method_folder(first_place(places))
    elif places := places_of(place, is_run_folder):
        listing = in_run_folder(first_place(places))
    elif is_folder(place):
        refuse_folder_near_a_run(Path(place))
        listing = _in_folder(place, files, besides)
    elif is_pattern(place):
        listing = trees_by_pattern(place)
        _tell_of_passed_files(listing)
    elif is_sheet(place):
        listing = _in_sheet(place)
    else:
        listing = file_listing(place)
    _require_distinct_names(listing)
    return listing


def file_listing(path: str) -> Listing:
    name = Path(source_name(path)).name
    source = Source(_family_of_file(name), (path,), stem_of(name), Splitting.NAMED_FILE)
    return Listing(path, [source])


def _family_of_file(name: str) -> str:
    """The file's stem, without what a known program adds to the name of a reconciliation."""
    for layout in LAYOUTS:
        has_distinctive_names = layout.reconciles and not (
            layout.by_folder_name or layout.is_numbered
        )
        if has_distinctive_names and (fit := fit_of(name, layout)) and fit.family:
            return without_known_extensions(fit.family)
    return stem_of(name)


def named_apart(sources: list[Source]) -> list[Source]:
    """Where files that were named one by one would share a family's name, use their stems."""
    counts = Counter(source.name for source in sources if source.splitting is Splitting.NAMED_FILE)
    return [
        source._replace(name=source.alias)
        if source.splitting is Splitting.NAMED_FILE and counts[source.name] > 1
        else source
        for source in sources
    ]


def _require_distinct_names(listing: Listing) -> None:
    counts = Counter(listing.names)
    if len(counts) == len(listing.sources):
        return
    name, _ = counts.most_common(1)[0]
    paths = [source.files[0] for source in listing.sources if source.name == name]
    raise InputError(
        f"the files {some_of(paths)} all belong to the family {name!r}.",
        f"Say which files to read with a pattern that holds {FAMILY}.",
        place=listing.place,
    )


def _in_sheet(path: str) -> Listing:
    families = read_sheet(path, []).families
    sources = [source_in_sheet(family, row) for family, row in families.items()]
    return with_marking(Listing(path, sources))


def source_in_sheet(family: str, row: dict[str, str], column: str = "reference_tree") -> Source:
    """The tree that a column of the sheet names, with what the row gives beside it."""
    if column == "reference_tree":
        companions = Companions(
            species_tree=row.get("species_tree", ""),
            events=EventRows(row.get("events", "")),
            gene_tree=row.get("true_gene_tree", ""),
            species_map=row.get("map", ""),
            sequences=row.get("sequences") or row.get("alignment", ""),
        )
    else:
        companions = Companions(events=EventRows(row.get(f"{column}_events", "")))
    return Source(family, (row[column],), stem_of(Path(row[column]).name), companions=companions)


def _in_folder(place: str, files: TreeFiles, besides: Collection[str]) -> Listing:
    folder = Path(place)
    # Unlike Path.resolve, realpath accepts a link that leads to itself.
    given = set(map(os.path.realpath, besides))
    given_names = {Path(path).name for path in (*given, *besides)}
    ours = written_by_us(folder)
    names: list[str] = []
    passed: list[PassedOver] = []
    species_trees: list[str] = []
    for name in file_names(folder):
        if name in given_names and os.path.realpath(folder / name) in given:
            passed.append(PassedOver(str(folder / name), "given for another purpose"))
        elif name in ours:
            passed.append(PassedOver(str(folder / name), "written by an earlier run"))
        elif is_species_tree(name) and glance_at(folder / name).might_hold_trees:
            species_trees.append(str(folder / name))
        else:
            names.append(name)
    if match := layout_of(folder):
        listing = in_program_folder(place, match, files)
        _tell_of_program(listing, names)
    else:
        listing = in_plain_folder(place, names)
        _tell_of_passed_files(listing)
    if len(species_trees) == 1 and not listing.sources[0].companions.species_tree:
        notice(
            "species_tree_in_folder",
            "a file in the folder was used as the species tree, because of its name.",
            place=species_trees[0],
        )
        listing = listing.with_companions(species_tree=species_trees.pop())
    passed += [PassedOver(path, "a species tree") for path in species_trees]
    known = {one.file for one in passed}.union(listing.sources[0].paths)
    passed += [one for one in listing.passed_over if one.file not in known]
    return listing._replace(passed_over=tuple(passed))


def _tell_of_passed_files(listing: Listing) -> None:
    by_reason: dict[str, list[str]] = {}
    for file, reason in listing.passed_over:
        by_reason.setdefault(reason, []).append(printable(Path(file).name))
    for reason, names in by_reason.items():
        count = counted(len(names), "file was", "files were")
        remark(f"{count} skipped ({reason}): {some_of(names, 3)}.", place=listing.place)


def _tell_of_program(listing: Listing, own_files: list[str]) -> None:
    """Say which program wrote the folder, and name other trees that the user may expect read."""
    if not listing.sources:
        raise InputError("no family in this folder has a living gene.", place=listing.place)
    first = listing.sources[0]
    program = first.conventions.program
    count = counted(len(listing.sources), "family", "families")
    remark(
        f"this was read as a folder of {program}, with {count} in files such as "
        f"{printable(Path(first.files[0]).name)}.",
        place=listing.place,
    )
    families = set(listing.names)
    others = (one.file for one in listing.passed_over if one.reason != DIED_OUT)
    passed = set(map(os.path.basename, others))
    unrelated = [
        printable(name)
        for name in own_files
        if name in passed
        and not _names_a_family(name, families)
        and glance_at(Path(listing.place, name)).might_hold_trees
    ]
    if unrelated:
        remark(
            f"some trees were skipped, since they are not results of {program}: "
            f"{some_of(unrelated, 3)}.",
            place=listing.place,
        )


def _names_a_family(file_name: str, families: Collection[str]) -> bool:
    """Whether some run of whole words in the file's name is the name of a family."""
    ends = [found.start() for found in _WORD_END.finditer(file_name)] + [len(file_name)]
    starts = [0] + [end + 1 for end in ends]
    return any(file_name[start:end] in families for start in starts for end in ends)


def expanded(
    listing: Listing, files: TreeFiles, trees_are: TreesAre, method: str | None = None
) -> Listing:
    """Split the files that may hold several families, so that each family has its own source.

    A file is opened for this if it was named by itself or is alone in its folder. The other files
    of a folder are opened only if the user says that each tree is a family. Of a table with
    several methods, only the rows of `method` are kept, if one is given.
    """
    is_alone = len(listing.sources) == 1 and not is_pattern(listing.place)
    sources: list[Source] = []
    for source in listing.sources:
        is_opened = source.splitting is Splitting.NAMED_FILE or is_alone or trees_are == FAMILIES
        if is_opened and not source.splitting.is_settled:
            sources += _families_in(source, files, trees_are, method)
        else:
            sources.append(source)
    return listing._replace(sources=sources)


def _families_in(
    source: Source, files: TreeFiles, trees_are: TreesAre, method: str | None
) -> Iterator[Source]:
    with collected_notices() as notices:  # They are given later, when each family is read.
        trees = files.kept(source.files[0])
    chosen = None if method is None else files.positions_of(method, source.files[0])
    if chosen:
        trees = [trees[at] for at in chosen]
    elif not all(tree.has_events for tree in trees):
        source = source.with_conventions(
            marking=marking_of_file(trees, notices) or source.conventions.marking
        )
    source = source._replace(splitting=Splitting.ONE_FAMILY)
    groups = split(trees, trees_are)
    if len(groups) == 1:
        alias = own_name(trees[0]) or source.alias
        yield source._replace(alias=alias, positions=tuple(chosen or ()))
        return
    for number, group in enumerate(groups, 1):
        yield source._replace(
            name=group.called(source.name, number),
            alias="",
            positions=tuple(chosen[at] if chosen else at for at in group.positions),
            splitting=Splitting.ONE_FAMILY if group.name else Splitting.BY_PLACE,
        )
