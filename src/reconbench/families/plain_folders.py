"""The families of a pattern, or of a folder that no known program wrote. Each file is a family."""

import glob
import re
from collections import Counter
from collections.abc import Collection, Sequence
from pathlib import Path

from reconbench.errors import InputError, collected_notices
from reconbench.families.names import FAMILY, extension_of, stem_of
from reconbench.families.pairing import several_forms_error
from reconbench.families.sources import Listing, PassedOver, Source
from reconbench.families.splitting import have_same_leaves
from reconbench.files import printable
from reconbench.formats import read_tree_file
from reconbench.formats.detect import Glance, glance_at
from reconbench.formats.programs import astral_pro
from reconbench.trees.keys import clade_keys
from reconbench.trees.tree import Tree

_SPECIES_TREE = re.compile(r"(?i)sp(ecies)?[_. -]?tree|species")


def is_species_tree(file_name: str) -> bool:
    return bool(_SPECIES_TREE.fullmatch(stem_of(file_name)))


def _with_conventions(listing: Listing, glances: Collection[Glance]) -> Listing:
    """Apply ASTRAL-Pro's convention to every file, since a tree with no duplication hides it."""
    if astral_pro.is_its_folder([glance.inner_labels for glance in glances]):
        return listing.changed(bare_speciations=True)
    return listing


def by_pattern(pattern: str) -> Listing:
    """The files that match a pattern. Each {family} in it must stand for the same text."""
    first, *parts = pattern.split(FAMILY)
    regex = re.compile(f"{re.escape(first)}([^/]+)" + r"(?:\1)".join(map(re.escape, parts)))
    files = sorted(glob.glob("*".join(map(glob.escape, (first, *parts)))))  # noqa: PTH207
    fits = filter(None, map(regex.fullmatch, files))
    sources = [Source(printable(fit[1]), (fit[0],)) for fit in fits]
    if not sources:
        raise InputError("no file matches this pattern.", "Check the path.", place=pattern)
    return Listing(pattern, sources)


def trees_by_pattern(pattern: str) -> Listing:
    listing = by_pattern(pattern)
    return _with_conventions(listing, [glance_at(source.files[0]) for source in listing.sources])


def _fullness(trees: list[Tree]) -> tuple[bool, ...]:
    """A sort key for how much of a reconciliation a file holds."""
    tree = trees[0]
    has_species = bool(tree.species.given[~tree.is_leaf].any())
    return tree.has_events, has_species, not tree.partial, tree.species_tree is not None


def _fullest(place: str, paths: Sequence[str]) -> str:
    """The most informative of the files that share a stem.

    If they are not the same result in different formats, the user must choose.
    """
    with collected_notices():
        read = {path: read_tree_file(path) for path in paths}
    best = max(paths, key=lambda path: _fullness(read[path]))
    shapes = [set(clade_keys(tree)) for tree in read[best]]
    for path, trees in read.items():
        is_as_full = _fullness(trees) == _fullness(read[best])
        is_same = [set(clade_keys(tree)) for tree in trees] == shapes
        if not have_same_leaves([trees[0], read[best][0]]) or (is_as_full and not is_same):
            names = [Path(one).name for one in sorted((best, path))]
            forms = [name.replace(stem_of(name), FAMILY, 1) for name in names]
            raise several_forms_error(place, forms)
    return best


def in_plain_folder(place: str, file_names: list[str]) -> Listing:
    glances = {name: glance_at(Path(place, name)) for name in file_names}
    # A file with no tree counts as a broken family if most files with its extension hold trees,
    # unless another file has that family's tree.
    votes: Counter[str] = Counter()
    for name, glance in glances.items():
        votes[extension_of(name)] += 1 if glance.might_hold_trees else -1
    with_trees = {stem_of(name) for name, glance in glances.items() if glance.might_hold_trees}
    stems: dict[str, list[str]] = {}
    passed = []
    for name, glance in glances.items():
        path = str(Path(place, name))
        stem = stem_of(name)
        if glance.might_hold_trees or (votes[extension_of(name)] > 0 and stem not in with_trees):
            stems.setdefault(stem, []).append(path)
        else:
            passed.append(PassedOver(path, "no tree"))
    if not stems:
        raise InputError(
            "no file in this folder holds a tree.", "Give a folder of trees.", place=place
        )
    sources = []
    for stem, paths in stems.items():
        best = _fullest(place, paths) if len(paths) > 1 else paths[0]
        passed += [PassedOver(p, "another form of its family") for p in paths if p != best]
        sources.append(Source(stem, (best,)))
    taken = [glances[Path(source.files[0]).name] for source in sources]
    return _with_conventions(Listing(place, sources, tuple(passed)), taken)
