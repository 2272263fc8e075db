"""The species tree that a program repeats in each of its files is read once, and then shared."""

import os
from collections.abc import Callable
from typing import Any, TypeVar

Read = TypeVar("Read")

_last: tuple[object, Any] = None, None  # the key and the result of the last call


def shared_species_tree(text: object, source: str, read: Callable[[str], Read]) -> Read:
    """Call `read`, unless the last call had the same `text` from a file in the same folder.

    `read` is given the name that messages use for the tree, which is that of its first file.
    """
    global _last
    key = text, os.path.dirname(source)  # noqa: PTH120, which is faster
    last_key, tree = _last
    if key != last_key:
        tree = read(f"{source} (its species tree)")
        _last = key, tree
    found: Read = tree
    return found
