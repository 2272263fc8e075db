"""Which file, or which named tree, belongs to which family."""

import glob
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cache, lru_cache
from itertools import combinations_with_replacement, islice
from pathlib import Path
from typing import NamedTuple

from reconbench.errors import InputError, counted, remark, some_of
from reconbench.files import file_hash
from reconbench.formats import read_trees
from reconbench.formats.detect import might_hold_trees
from reconbench.formats.folders import files_in, fullest_form, is_folder, others_than, stem_of
from reconbench.trees.tree import Tree

FAMILY = "{family}"

_WORD = re.compile(r"[^\W_]+")
_FIRST_WORD, _LAST_WORD = re.compile(r"\A[^\W_]+[\W_]+"), re.compile(r"[\W_][^\W\d_]+\Z")
_PROBED = 5  # files of a kind; if none holds a tree, none of that kind is taken to


class Source(NamedTuple):
    """A file's trees, or only those of one name."""

    path: str
    name: str = ""

    def trees(self) -> list[Tree]:
        if not self.name:
            return read_trees(self.path)
        return _by_name(self.path, file_hash(self.path)).get(self.name, [])


@lru_cache(32)
def _by_name(path: str, content: str) -> dict[str, list[Tree]]:
    found = defaultdict(list)
    for tree in read_trees(path):
        found[tree.name].append(tree)
    return dict(found)


def _ask_for_pattern(place: str, forms: Sequence[str]) -> InputError:
    return InputError(
        f"{place}: a family has several files of trees, such as {some_of(forms)}. Say which with a "
        f"pattern, as in '{Path(place, forms[0])}'."
    )


def family_names(files: Sequence[str], place: str) -> dict[str, str]:
    """Family -> file name. Extensions go, and then the words that most of the names end in."""
    stems = list(map(stem_of, files))
    for stem, count in Counter(stems).most_common(1):
        if count > 1:
            twins = (file for file, own in zip(files, stems, strict=True) if own == stem)
            raise _ask_for_pattern(place, [file.replace(stem, FAMILY, 1) for file in twins])
    while True:
        endings = Counter(found[0] for found in map(_LAST_WORD.search, stems) if found)
        ending, count = max(endings.items(), key=lambda entry: entry[1], default=("", 0))
        shorter = [stem.removesuffix(ending) or stem for stem in stems]
        if (
            count < 2
            or 2 * count <= len(stems)
            or len(set(shorter)) < len(stems)
            or shorter == stems
        ):
            return dict(zip(stems, files, strict=True))
        stems = shorter


def _keys(families: Sequence[str]) -> Iterator[dict[str, str]]:
    """What a family may be called elsewhere: its name, or that less a word that all begin with."""
    keys = list(families)
    while len(set(keys)) == len(keys):
        yield dict(zip(keys, families, strict=True))
        starts = {found and found[0] for found in map(_FIRST_WORD.match, keys)}
        if len(starts) > 1 or not (start := starts.pop()):
            return
        keys = [key.removeprefix(start) for key in keys]


def _forms(keys: dict[str, str], labels: Sequence[str]) -> list[tuple[str, dict[str, str]]]:
    """Each way that labels have a key as whole words, such as `{family}.nwk`; commonest first."""
    forms: dict[str, dict[str, str]] = defaultdict(dict)
    for label in labels:
        words = [found.span() for found in _WORD.finditer(label)]
        starts = {0, *(start for start, _ in words)}
        ends = {len(label), len(stem_of(label)), *(end for _, end in words)}
        for start, end in combinations_with_replacement(sorted(starts | ends), 2):
            if start in starts and end in ends and (family := keys.get(label[start:end])):
                forms[label[:start] + FAMILY + label[end:]][family] = label
    return sorted(forms.items(), key=lambda form: (-len(form[1]), len(form[0]), form[0]))


def _partners(
    keys: dict[str, str], labels: Sequence[str], place: str, holds_trees: Callable[[str], bool]
) -> tuple[dict[str, str], list[str]]:
    """By the form that fits the most families; then by those that differ from it in extension."""
    partners: dict[str, str] = {}
    used: list[str] = []
    taken: set[str] = set()
    for form, found in _forms(keys, labels):
        free = {family: label for family, label in found.items() if label not in taken}
        is_kin = not used or stem_of(form) == stem_of(used[0])
        twice = free.keys() & partners.keys()
        is_rival = bool(twice) and (is_kin or 2 * len(twice) > len(partners))
        if (is_kin or is_rival) and any(map(holds_trees, islice(free.values(), _PROBED))):
            if is_rival:
                raise _ask_for_pattern(place, [used[0], form])
            partners |= free
            taken.update(free.values())
            used.append(form)
    return partners, used


def paired_labels(
    families: Sequence[str],
    labels: Sequence[str],
    place: str,
    holds_trees: Callable[[str], bool] = lambda label: True,
) -> dict[str, str]:
    """Family -> label, in the families' order. Says what it paired, and what it could not."""
    tries = (_partners(keys, labels, place, holds_trees) for keys in _keys(families))
    partners, forms = max(tries, key=lambda found: len(found[0]))
    if not partners and len(families) == 1 and len(only := [*filter(holds_trees, labels)]) == 1:
        partners, forms = {families[0]: only[0]}, only
    if not partners:
        raise InputError(
            f"{place}: nothing here has a tree and the name of a family, such as "
            f"{some_of(families, 3)}. Give a pattern with {FAMILY}, or check the names."
        )
    said = f"{place}: paired {len(partners):,} of {counted(len(families), 'family', 'families')}"
    said += f", as {' and '.join(forms)}." if forms != [FAMILY] else "."
    if missing := [family for family in families if family not in partners]:
        said += f" It has no tree for {some_of(missing, 3)}."
    if spare := list(filter(holds_trees, sorted(set(labels).difference(partners.values())))):
        said += f" No family is left for {some_of(spare, 3)}."
    remark(said)
    return {family: partners[family] for family in families if family in partners}


def _by_pattern(pattern: str) -> dict[str, Source]:
    first, *parts = pattern.split(FAMILY)
    regex = re.compile(f"{re.escape(first)}([^/]+)" + r"(?:\1)".join(map(re.escape, parts)))
    files = sorted(glob.glob("*".join(map(glob.escape, (first, *parts)))))  # noqa: PTH207
    found = {fit[1]: Source(fit[0]) for fit in map(regex.fullmatch, files) if fit}
    if not found:
        raise InputError(f"{pattern}: no file fits this pattern. Check the path.")
    return found


def _in_folder(folder: str, besides: Collection[str]) -> dict[str, Source]:
    files = others_than(files_in(folder), besides)
    if ending := fullest_form(files):
        files = [file for file in files if file.removesuffix(".gz").endswith(ending)]
    return {file.rpartition("/")[2]: Source(file) for file in files}


def _in_file(path: str) -> dict[str, Source]:
    """Its named trees; nothing if it has one name or none."""
    names = _by_name(path, file_hash(path)).keys()
    return {} if len(names) == 1 or "" in names else {name: Source(path, name) for name in names}


def reference_sources(side: str, besides: Collection[str] = ()) -> dict[str, Source]:
    """The families of a folder, a pattern or a file. `besides` are files that are none."""
    if FAMILY in side:
        return _by_pattern(side)
    if not is_folder(side):
        return _in_file(side) or {stem_of(Path(side).name): Source(side)}
    sources = _in_folder(side, besides)
    kinds: dict[str, dict[str, bool]] = defaultdict(dict)
    for name, source in sources.items():
        kinds[name.removeprefix(stem_of(name))][name] = might_hold_trees(source.path)
    # Among trees, a file of their kind that holds none is a broken one.
    broken = {kind: 2 * sum(files.values()) > len(files) for kind, files in kinds.items()}
    names = [
        n for kind, files in kinds.items() for n, holds in files.items() if holds or broken[kind]
    ]
    if not names:
        raise InputError(f"{side}: no file in this folder holds a tree. Name one that has.")
    return {family: sources[name] for family, name in family_names(sorted(names), side).items()}


def method_sources(
    side: str, families: Sequence[str], besides: Collection[str] = ()
) -> dict[str, Source]:
    """A method's trees for those of the families that it has."""
    if is_folder(side):
        sources = _in_folder(side, besides)
        holds_trees = cache(lambda label: might_hold_trees(sources[label].path))
        partners = paired_labels(families, list(sources), side, holds_trees)
    else:
        sources = _by_pattern(side) if FAMILY in side else _in_file(side)
        if FAMILY not in side and len(families) == 1 and families[0] not in sources:
            return {families[0]: Source(side)}  # perhaps a sample, whose trees have names
        if not sources:
            raise InputError(
                f"{side}: its trees have no names that tell their families. Give a folder, a "
                f"pattern with {FAMILY}, or a file in which each tree has its family's name."
            )
        partners = paired_labels(families, list(sources), side)
    return {family: sources[label] for family, label in partners.items()}
