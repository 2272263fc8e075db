"""From what a user names to the list of its families."""

import os
import re
from collections import Counter
from collections.abc import Collection, Iterator
from pathlib import Path

from reconbench.errors import InputError, collected_notices, counted, notice, remark, some_of
from reconbench.families.layouts import LAYOUTS, file_names, fit_of, layout_of
from reconbench.families.names import FAMILY, stem_of, without_known_extensions
from reconbench.families.plain_folders import in_plain_folder, is_species_tree, trees_by_pattern
from reconbench.families.program_folders import in_program_folder
from reconbench.families.sheet import is_sheet, read_sheet
from reconbench.families.sources import FAMILIES, Listing, PassedOver, Source, TreesAre
from reconbench.families.splitting import own_name, split
from reconbench.families.tree_files import TreeFiles
from reconbench.files import is_folder, printable
from reconbench.formats.detect import glance_at
from reconbench.formats.text import source_name
from reconbench.output_folder import written_by_us

_WORD_END = re.compile(r"(?<=[^\W_])[\W_]")


def list_input(place: str, files: TreeFiles, besides: Collection[str] = ()) -> Listing:
    """A file stays whole; see `expanded`. `besides` are files that the user gave for other ends."""
    if is_folder(place):
        listing = _in_folder(place, files, besides)
    elif FAMILY in place:
        listing = trees_by_pattern(place)
    elif is_sheet(place):
        listing = _in_sheet(place)
    else:
        listing = file_listing(place)
    return _with_distinct_names(listing)


def file_listing(path: str) -> Listing:
    name = Path(source_name(path)).name
    return Listing(
        path, [Source(_family_of_file(name), (path,), alias=stem_of(name), is_input=True)]
    )


def _family_of_file(name: str) -> str:
    """Its stem, less what a known program adds to the name of a reconciliation."""
    for layout in LAYOUTS:
        is_telling = layout.reconciles and not (layout.by_folder_name or layout.is_numbered)
        if is_telling and (fit := fit_of(name, layout)) and fit.family:
            return without_known_extensions(fit.family)
    return stem_of(name)


def _with_distinct_names(listing: Listing) -> Listing:
    for name, count in Counter(source.name for source in listing.sources).most_common(1):
        if count > 1:
            paths = [source.files[0] for source in listing.sources if source.name == name]
            raise InputError(
                f"{some_of(paths)} are all of the family {name!r}.",
                f"Say which files to read with a pattern that holds {FAMILY}.",
                place=listing.place,
            )
    return listing


def _in_sheet(path: str) -> Listing:
    sources = [source_in_sheet(*row) for row in read_sheet(path, []).families.items()]
    return Listing(path, sources)


def source_in_sheet(family: str, row: dict[str, str], column: str = "reference_tree") -> Source:
    """The tree that a column of the sheet names, with what the row gives beside it."""
    source = Source(family, (row[column],), alias=stem_of(Path(row[column]).name))
    if column != "reference_tree":
        return source._replace(events=row.get(f"{column}_events", ""))
    return source._replace(
        species_tree=row.get("species_tree", ""),
        events=row.get("events", ""),
        gene_tree=row.get("true_gene_tree", ""),
        species_map=row.get("map", ""),
    )


def _in_folder(place: str, files: TreeFiles, besides: Collection[str]) -> Listing:
    folder = Path(place)
    given = {Path(path).resolve() for path in besides}
    given_names, ours = {path.name for path in given}, written_by_us(folder)
    names, passed, species_trees = [], [], []
    for name in file_names(folder):
        if name in given_names and (folder / name).resolve() in given:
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
    if len(species_trees) == 1 and not listing.sources[0].species_tree:
        notice("species_tree_in_folder", "was taken as the species tree.", place=species_trees[0])
        listing = listing.changed(species_tree=species_trees.pop())
    passed += [PassedOver(path, "a species tree") for path in species_trees]
    known = {*(one.file for one in passed), *listing.sources[0].paths}
    passed += [one for one in listing.passed_over if one.file not in known]
    return listing._replace(passed_over=tuple(passed))


def _tell_of_passed_files(listing: Listing) -> None:
    by_reason: dict[str, list[str]] = {}
    for file, reason in listing.passed_over:
        by_reason.setdefault(reason, []).append(printable(Path(file).name))
    for reason, names in by_reason.items():
        said = f"passed over {counted(len(names), 'file')} ({reason}): {some_of(names, 3)}."
        remark(said, place=listing.place)


def _tell_of_program(listing: Listing, own_files: list[str]) -> None:
    """Trees that belong to none of its families are named, as they may be meant to count."""
    if not listing.sources:
        raise InputError("no family in this folder has a living gene.", place=listing.place)
    first, count = listing.sources[0], counted(len(listing.sources), "family", "families")
    remark(
        f"was read as a folder of {first.program}, with {count} in files such as "
        f"{printable(Path(first.files[0]).name)}.",
        place=listing.place,
    )
    families = {source.name for source in listing.sources}
    passed = {os.path.basename(one.file) for one in listing.passed_over}  # noqa: PTH119, for speed
    strangers = [
        printable(name)
        for name in own_files
        if name in passed
        and not _names_a_family(name, families)
        and glance_at(Path(listing.place, name)).might_hold_trees
    ]
    if strangers:
        remark(
            f"passed over trees that are not results of {first.program}: {some_of(strangers, 3)}.",
            place=listing.place,
        )


def _names_a_family(file_name: str, families: Collection[str]) -> bool:
    ends = [*(found.start() for found in _WORD_END.finditer(file_name)), len(file_name)]
    starts = [0, *(end + 1 for end in ends)]
    return any(file_name[start:end] in families for start in starts for end in ends)


def expanded(listing: Listing, files: TreeFiles, trees_are: TreesAre) -> Listing:
    """With a source for each family of a file that was named by itself, or is alone in a folder.

    Other files of a folder are opened only if the user says that each tree is a family.
    """
    is_alone = len(listing.sources) == 1 and FAMILY not in listing.place
    sources: list[Source] = []
    for source in listing.sources:
        is_settled = source.positions or source.is_sample or len(source.files) > 1
        if not is_settled and (source.is_input or is_alone or trees_are == FAMILIES):
            sources += _families_in(source, files, trees_are)
        else:
            sources.append(source)
    return listing._replace(sources=sources)


def _families_in(source: Source, files: TreeFiles, trees_are: TreesAre) -> Iterator[Source]:
    with collected_notices():  # each family gives them when it is read
        trees = files.kept(source.files[0])
    source = source._replace(is_input=False)
    groups = split(trees, trees_are)
    if len(groups) == 1:
        yield source._replace(alias=own_name(trees[0]) or source.alias, is_sample=True)
        return
    for number, group in enumerate(groups, 1):
        yield source._replace(
            name=group.called(source.name, number),
            alias="",
            positions=tuple(group.positions),
            is_unnamed=not group.name,
            is_sample=True,
        )
