"""The files of trees that users mean when they name folders."""

import os
import re
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path

from reconbench.errors import InputError, NoTreeError, counted, remark, some_of
from reconbench.formats import read_trees
from reconbench.formats.text import StrPath
from reconbench.trees.tree import Tree

# Of programs that write each family in several forms: the one that says most.
FULLEST_FORMS = ("_reconciliated.xml", "_recs.recphylo.xml", ".ale.uml_rec", ".ale.ml_rec")
_EXTENSION = re.compile(r"\.[^\W\d]\w*\Z")


def files_in(folder: StrPath) -> list[str]:
    """Its own, by name; not hidden ones, nor those of folders in it."""
    try:
        with os.scandir(folder) as entries:
            return sorted(e.path for e in entries if e.name[0] != "." and not e.is_dir())
    except OSError as error:
        raise InputError(f"{folder}: cannot be read: {error.strerror}.") from None


def is_folder(path: StrPath) -> bool:
    return path != "-" and os.path.isdir(path)  # noqa: PTH112, which never raises


def stem_of(name: str) -> str:
    """A file's name without its extension, and without what a known program adds."""
    name = name.removesuffix(".gz")
    ending = next(filter(name.endswith, FULLEST_FORMS), "")
    return (name.removesuffix(ending) if ending else _EXTENSION.sub("", name)) or name


def fullest_form(files: list[str]) -> str:
    """The ending to choose among these files, or "" if they are no known program's."""
    names = [file.removesuffix(".gz") for file in files]
    return next((end for end in FULLEST_FORMS if any(name.endswith(end) for name in names)), "")


def others_than(files: list[str], besides: Collection[StrPath]) -> list[str]:
    """Such as the species tree, which may lie among the gene trees."""
    names, paths = {Path(p).name for p in besides}, {Path(p).resolve() for p in besides}
    return [f for f in files if f.rpartition("/")[2] not in names or Path(f).resolve() not in paths]


def samples_in(trees: list[Tree]) -> dict[str, list[Tree]]:
    """A file's families, by name. Trees that have the same leaves are samples of one."""
    groups: dict[frozenset[str], list[Tree]] = {}
    for tree in trees:
        groups.setdefault(frozenset(tree.leaf_names), []).append(tree)
    stem = stem_of(Path(trees[0].source).name)
    names = [samples[0].name for samples in groups.values()]
    if len(groups) == 1:
        names = [stem]
    elif "" in names or len(set(names)) < len(names):
        names = [f"{stem}:{number}" for number in range(1, len(groups) + 1)]
    return dict(zip(names, groups.values(), strict=True))


def trees_by_file(
    paths: Iterable[str], besides: Collection[StrPath] = (), *, one_form: bool = False
) -> Iterator[list[Tree]]:
    """The trees of each file. In a folder, the files that hold none are passed over.

    With `one_form`, so are the other forms in which a known program writes the same families.
    """
    for path in paths:
        if not is_folder(path):
            yield read_trees(path)
            continue
        files, passed = others_than(files_in(path), besides), []
        if one_form and (ending := fullest_form(files)):
            count, files = len(files), [f for f in files if f.removesuffix(".gz").endswith(ending)]
            if len(files) < count:
                remark(f"{path}: only the files that end in {ending} were read.")
        for file in files:
            try:
                yield read_trees(file)
            except NoTreeError:
                passed.append(Path(file).name)
        if len(passed) == len(files):
            raise InputError(f"{path}: no file in this folder holds a tree. Name one that has.")
        if passed:
            skipped = counted(len(passed), "file")
            remark(f"{path}: passed over {skipped} with no tree: {some_of(passed, 3)}.")
