"""The decorators of all compiled code."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first use, release the GIL, and keep the machine code on disk.

    Numba tries NUMBA_CACHE_DIR, the package's folder and the user's cache folder, in that order.
    """
    try:
        return cast(Function, numba.njit(cache=True, nogil=True)(function))
    except RuntimeError:  # none of the three is writable: compile in each process
        return cast(Function, numba.njit(nogil=True)(function))


def inline(function: Function) -> Function:
    """A step of a kernel's inner loop, merged into its callers so that a call costs nothing."""
    return cast(Function, numba.njit(inline="always")(function))
