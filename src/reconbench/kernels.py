"""The decorators of all compiled code.

A kernel is plain Python. Importing Numba takes longer than small trees do, and compiling far
longer, so a process interprets its kernels until one gets a large input or the time adds up.
RECONBENCH_KERNELS=compiled, or interpreted, settles it from the start.
"""

import os
import sys
import threading
import time
from collections.abc import Callable
from functools import cache, cached_property, update_wrapper
from typing import Any, TypeVar, cast

import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])

# A kernel is compiled anew for each type of integer, and for each literal, that it is called with.
# Interpreted, NumPy's small integers stay small, so a kernel widens what could overflow.
to_int = cast(Callable[[Any], int], np.int64)

_MOST_SECONDS, _MOST_NUMBERS, _MOST_BYTES, _MOST_STEPS = 0.4, 3000, 30_000, 50_000


class _Mode:
    fixed = os.environ.get("RECONBENCH_KERNELS", "")
    compiled = fixed == "compiled"
    seconds = 0.0  # spent interpreting


class _Thread(threading.local):
    interpreting = False


mode, _thread = _Mode(), _Thread()


def expect_steps(steps: float) -> None:
    """Say how much work is coming, where the size of a kernel's input does not show it."""
    mode.compiled |= steps > _MOST_STEPS and not mode.fixed


def use_compiled() -> None:
    expect_steps(np.inf)


def _is_large(value: object) -> bool:
    if isinstance(value, np.ndarray):
        return value.size > (_MOST_BYTES if value.itemsize == 1 else _MOST_NUMBERS)
    return isinstance(value, tuple) and any(map(_is_large, value))


def bit_length(number: int) -> int:
    return int(number).bit_length()


def bit_count(word: Any) -> int:
    return int(word).bit_count()


def lesser(x: float, y: float) -> float:
    """Of two floats that are not NaN. Unlike `min`, it lets a loop take several at once."""
    return min(x, y)


@cache
def _numba() -> Any:
    import numba
    from llvmlite import ir
    from numba.core import event
    from numba.cpython.unsafe.numbers import leading_zeros
    from numba.extending import intrinsic, overload

    def counting(context: Any, word: Any) -> Any:
        signature = numba.types.int64(numba.types.uint64)
        return signature, lambda _, builder, __, arguments: builder.ctpop(arguments[0])

    def choosing(context: Any, x: Any, y: Any) -> Any:
        def emit(_: Any, builder: Any, __: Any, pair: Any) -> Any:
            kind = pair[0].type
            shape = ir.FunctionType(kind, [kind, kind])
            least = builder.module.declare_intrinsic("llvm.minnum", [kind], shape)
            return builder.call(least, pair, fastmath=("fast",))

        return numba.float64(numba.float64, numba.float64), emit

    count: Any = intrinsic(counting)
    choose: Any = intrinsic(choosing)
    zeros: Any = leading_zeros
    overload(lesser)(lambda x, y: lambda x, y: choose(x, y))
    overload(bit_count)(lambda word: lambda word: count(word))
    overload(bit_length)(lambda number: lambda number: 64 - zeros(to_int(number)))

    class Announcer(event.Listener):
        def on_start(self, started: Any) -> None:
            if started.data["dispatcher"].py_func.__module__.startswith("reconbench."):
                _announce()

        def on_end(self, ended: Any) -> None:
            pass

    event.register("numba:compile", Announcer())
    return numba


@cache
def _announce() -> None:
    print(
        "reconbench is compiling for this machine, once; that may take a few minutes.",
        file=sys.stderr,
    )


class _Kernel:
    def __init__(self, function: Callable[..., Any], **options: Any) -> None:
        update_wrapper(self, function)
        self._function, self._options = function, options

    @cached_property
    def _compiled(self) -> Any:
        # Numba caches in NUMBA_CACHE_DIR, else the package's folder, else the user's cache folder.
        options = {"cache": True, "nogil": True} | self._options
        try:
            return _numba().njit(**options)(self._function)
        except RuntimeError:  # none of the three is writable: compile in each process
            return _numba().njit(**options | {"cache": False})(self._function)

    @property
    def _numba_type_(self) -> Any:
        """What another kernel sees of this one, as it is compiled."""
        return self._compiled._numba_type_

    def __call__(self, *arguments: Any) -> Any:
        if _thread.interpreting:
            return self._function(*arguments)
        if not mode.compiled and (mode.seconds > _MOST_SECONDS or _is_large(arguments)):
            use_compiled()
        if mode.compiled:
            return self._compiled(*arguments)
        started, _thread.interpreting = time.perf_counter(), True
        try:
            with np.errstate(over="ignore"):  # hashes wrap around
                return self._function(*arguments)
        finally:
            _thread.interpreting = False
            mode.seconds += time.perf_counter() - started


def kernel(function: Function) -> Function:
    """Compiled, it releases the GIL, and its machine code is kept on disk."""
    return cast(Function, _Kernel(function))


def step(function: Function) -> Function:
    """A kernel that neither allocates nor returns an array.

    That lets Numba drop its reference counts, whose atomic updates would otherwise take most of
    the time in an inner loop, and keep threads waiting for each other.
    """
    return cast(Function, _Kernel(function, _nrt=False))


def summing(function: Function) -> Function:
    """A `step` that may add its floats in any order, and so several at once."""
    return cast(Function, _Kernel(function, _nrt=False, fastmath={"reassoc"}))


def inline(function: Function) -> Function:
    """A small `step`, merged into the kernels that call it."""
    options = {"_nrt": False, "forceinline": True, "cache": False, "error_model": "numpy"}
    return cast(Function, _Kernel(function, **options))
