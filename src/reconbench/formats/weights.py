"""The weight of a tree in a sample."""

import math

from reconbench.errors import InputError


def checked_weight(text: str, source: str) -> float:
    """A number, or a fraction such as 1/3."""
    above, _, below = text.partition("/")
    try:
        weight = float(above) / float(below or 1)
    except (ValueError, ZeroDivisionError):
        weight = math.nan
    if not 0 <= weight < math.inf:
        raise InputError(
            f"a tree has the weight {text.strip()[:40]!r}.",
            "Give a number from 0 up.",
            place=source,
        )
    return weight
