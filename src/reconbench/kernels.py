"""The decorators of all compiled code."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])

# A kernel is compiled anew for each type of integer, and for each literal, that it is called with.
to_int = cast(Callable[[Any], int], np.int64)


def _compiled(function: Function, **options: Any) -> Function:
    # For its cache Numba tries NUMBA_CACHE_DIR, the package's folder, then the user's cache folder.
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, **options)(function))
    except RuntimeError:  # none of the three is writable: compile in each process
        return cast(Function, numba.njit(nogil=True, **options)(function))


def kernel(function: Function) -> Function:
    """Compile on first use, release the GIL, and keep the machine code on disk."""
    return _compiled(function)


def step(function: Function) -> Function:
    """A kernel that neither allocates nor returns an array.

    That lets Numba drop its reference counts, whose atomic updates would otherwise take most of
    the time in an inner loop, and keep threads waiting for each other.
    """
    return _compiled(function, _nrt=False)


def inline(function: Function) -> Function:
    """A small `step`, merged into the kernels that call it."""
    options: dict[str, Any] = {"_nrt": False, "forceinline": True}
    return cast(Function, numba.njit(**options)(function))
