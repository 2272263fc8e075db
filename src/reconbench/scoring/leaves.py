"""How two sets of genes differ."""

from collections import Counter
from collections.abc import Sequence

from reconbench.errors import some_of


def leaf_difference(found: Sequence[str], expected: Sequence[str]) -> str:
    """In words, or "" if both hold the same names equally often."""
    missing, extra = Counter(expected) - Counter(found), Counter(found) - Counter(expected)
    parts = {"lacks": missing, "adds": extra}
    return " and ".join(
        f"{verb} {some_of(sorted(names))}" for verb, names in parts.items() if names
    )
