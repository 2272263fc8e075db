"""The species tree that a program repeats in each of its files is read once, and then shared."""

import os
from collections.abc import Callable
from typing import Any, TypeVar

Read = TypeVar("Read")

_last: tuple[object, Any] = None, None


def shared_species_tree(text: object, source: str, read: Callable[[str], Read]) -> Read:
    """`read` takes the name that messages give the tree. That is after the first of its files."""
    global _last
    key, (known, tree) = (text, os.path.dirname(source)), _last  # noqa: PTH120, which is faster
    if key != known:
        tree = read(f"{source} (its species tree)")
        _last = key, tree
    found: Read = tree
    return found
