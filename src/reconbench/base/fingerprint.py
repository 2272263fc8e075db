"""A hash of Python values, which tells whether work has to be done again."""

import hashlib


def fingerprint(*facts: object) -> str:
    """The `repr` of each fact must show all that matters, and be the same in every process."""
    return hashlib.sha256(", ".join(map(repr, facts)).encode()).hexdigest()
