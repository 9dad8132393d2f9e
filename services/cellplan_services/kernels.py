"""Compiles inner loops with numba, and gives them random numbers.

Kernels release the GIL and allocate nothing: the caller owns every array. That lets reference
counting be compiled out, which would otherwise cost more than the arithmetic. There is no
fast-math, so sums keep their order and every processor gets the same answer.
"""

import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

Function = TypeVar("Function", bound=Callable[..., Any])
Dice = NDArray[np.uint64]
"""The state of a random number generator: one word."""

# Kernels of one request run on this many threads, however many cores there are.
THREADS = 2

_jit: Any = numba.njit
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep the machine code on disk."""
    # Numba notices edits to a kernel's own file only, but it files the code under this name.
    function.__qualname__ += f"_{_fingerprint(Path(function.__code__.co_filename).parent):x}"
    try:
        return cast(Function, _jit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # No folder can be written, so each process compiles for itself.
        return cast(Function, _jit(**_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """Compile a function that only kernels call."""
    return cast(Function, _jit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function))


@cache
def _fingerprint(folder: Path) -> int:
    """Changes with any compiled code that a kernel in the folder might call."""
    sources = (path.read_bytes() for path in [Path(__file__), *sorted(folder.glob("*.py"))])
    marks = b"@inlined", b"@_intrinsic", b"NamedTuple"
    return zlib.crc32(b"".join(text for text in sources if any(mark in text for mark in marks)))


def new_dice(*seeds: int) -> Dice:
    return np.random.SeedSequence(seeds).generate_state(1, np.uint64).astype(np.uint64)


@inlined
def uniform(dice: Dice) -> float:
    """A number above 0 and below 1, by the SplitMix64 generator."""
    dice[0] += np.uint64(0x9E3779B97F4A7C15)
    word = dice[0]
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return (float(np.int64(word >> np.uint64(12))) + 0.5) / 2**52


@inlined
def below(dice: Dice, count: int) -> int:
    """A whole number from 0 to count - 1."""
    return int(uniform(dice) * count)


@inlined
def other_than(dice: Dice, count: int, taken: int) -> int:
    """A whole number from 0 to count - 1, but not `taken`."""
    drawn = below(dice, count - 1)
    return drawn + (drawn >= taken)
