"""Compiles inner loops with numba, and gives them random numbers.

Kernels release the GIL and allocate nothing: the caller owns every array. That lets reference
counting be compiled out, which would otherwise cost more than the arithmetic. There is no
fast-math, so sums keep their order and every processor gets the same answer.

A kernel is compiled when it is first called. Call it from the operation's own thread or from
`kernel_threads()`, so that the wait is announced to that call alone and kept off its time limit.
"""

from cellplan_services.kernels.compiling import called, inlined, kernel
from cellplan_services.kernels.dice import Dice, below, new_dice, other_than, uniform
from cellplan_services.kernels.waiting import THREADS, kernel_threads

__all__ = [
    "THREADS",
    "Dice",
    "below",
    "called",
    "inlined",
    "kernel",
    "kernel_threads",
    "new_dice",
    "other_than",
    "uniform",
]
