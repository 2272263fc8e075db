"""The files of trees that users mean when they name folders."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from reconbench.errors import InputError, NoTreeError, counted, notice, some_of
from reconbench.formats import read_trees
from reconbench.formats.text import StrPath
from reconbench.trees.tree import Tree


def files_in(folder: StrPath) -> list[str]:
    """Its own, by name; not hidden ones, nor those of folders in it."""
    try:
        with os.scandir(folder) as entries:
            return sorted(e.path for e in entries if e.name[0] != "." and not e.is_dir())
    except OSError as error:
        raise InputError(f"{folder}: cannot be read: {error.strerror}.") from None


def trees_by_file(paths: Iterable[str]) -> Iterator[list[Tree]]:
    """The trees of each file. In a folder, the files that hold none are passed over."""
    for path in paths:
        if path == "-" or not os.path.isdir(path):  # noqa: PTH112, which never raises
            yield read_trees(path)
            continue
        files, passed = files_in(path), []
        for file in files:
            try:
                yield read_trees(file)
            except NoTreeError:
                passed.append(Path(file).name)
        if len(passed) == len(files):
            raise InputError(f"{path}: no file in this folder holds a tree. Name one that has.")
        if passed:
            skipped = counted(len(passed), "file")
            notice(f"{path}: passed over {skipped} with no tree: {some_of(passed, 3)}.")
