"""The least that any Numba program costs: the import, and one call of a cached kernel."""

import numba


@numba.njit(cache=True)
def successor(number: int) -> int:
    return number + 1


successor(1)
