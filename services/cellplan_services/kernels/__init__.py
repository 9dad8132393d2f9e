"""Runs inner loops as machine code, and gives them random numbers.

Mark a function that Python calls with `@kernel`, and one that only kernels call with `@inlined` or
`@called`. They are written in the Python that numba understands, with these rules:

- A kernel is compiled for its annotations. It takes numbers, contiguous arrays whose axes are
  counted (`Floats2D`), and named tuples of those. It gives a number or nothing.
- It allocates nothing, as the caller owns every array, and it releases the GIL.
- There is no fast-math, so sums keep their order and every processor gets the same answer.
- Call it from the operation's own thread or from `kernel_threads()`, so that a wait for the
  compiler is announced to that call alone and kept off its time limit.

On its first call a kernel is read from the `cache`. If it is not there, a child process compiles it
(`compiling`, `compiler/`). So numba, which takes longer to import than a small plant takes to plan,
is imported here only if any of that fails (`fallback`). NUMBA_DISABLE_JIT=1 runs kernels as plain
Python, for a debugger.
"""

from cellplan_services.kernels.arguments import by_reference
from cellplan_services.kernels.declaring import kernel, large_kernel, load_all
from cellplan_services.kernels.dice import Dice, below, new_dice, other_than, uniform
from cellplan_services.kernels.inner import called, inlined
from cellplan_services.kernels.waiting import THREADS, kernel_threads

__all__ = [
    "THREADS",
    "Dice",
    "below",
    "by_reference",
    "called",
    "inlined",
    "kernel",
    "kernel_threads",
    "large_kernel",
    "load_all",
    "new_dice",
    "other_than",
    "uniform",
]
